package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"bfkit/internal/frontend/recording"
	"bfkit/internal/sys/fault"
)

// subcommand is one of bfkit's commands. Its options are bound to variables that run reads.
type subcommand struct {
	name, operands string
	summary        string // one line, for the list of commands
	description    string
	examples       []string
	groups         []group
	manyFiles      bool // it takes any number of file names, not one at most
	run            func(files []string) error
}

// group is a titled set of options.
type group struct {
	title   string
	options []option
	given   *string // if not nil, receives the name of an option that was given

	// operands, if not nil, may take some of the file names for the group's own use.
	operands func(files []string) []string
}

// option is a flag. If several of a command's options have one name, the flag sets them all.
type option struct {
	name, short string
	value       string // what the help calls its value; "" for a switch
	usage       string
	choices     []string // its values, if they are few
	set         func(string) error
	repeat      repetition
}

// repetition says what giving an option twice means.
type repetition int

const (
	lastWins repetition = iota
	joined              // the values make one list
	eachOne             // set is called for each
	refused
)

// only returns g with just the named options.
func (g group) only(names ...string) group {
	g.options = slices.DeleteFunc(slices.Clone(g.options), func(o option) bool { return !slices.Contains(names, o.name) })
	return g
}

// without returns g less the named options.
func (g group) without(names ...string) group {
	g.options = slices.DeleteFunc(slices.Clone(g.options), func(o option) bool { return slices.Contains(names, o.name) })
	return g
}

// listed returns the command's groups with each flag in the first that has it.
func (c *subcommand) listed() (groups []group) {
	var seen []string
	for _, g := range c.groups {
		g = g.without(seen...)
		for _, o := range g.options {
			seen = append(seen, o.name)
		}
		groups = append(groups, g)
	}
	return groups
}

// flags returns each of the command's flags once.
func (c *subcommand) flags() (options []option) {
	for _, g := range c.listed() {
		options = append(options, g.options...)
	}
	return options
}

// values gathers what a flag is given, as typed. The library's own types would
// read 010 as 8, accept nan, and split lists at commas.
type values []string

func (v *values) Set(text string) error { *v = append(*v, text); return nil }
func (v *values) String() string        { return "" }

// library returns the command as urfave/cli runs it, on arguments from tidy.
func (c *subcommand) library(args []string) *cli.Command {
	typed := map[string]*values{}
	lib := &cli.Command{Name: c.name, Usage: c.summary, HideHelp: true, HideHelpCommand: true}
	for _, o := range c.flags() {
		typed[o.name] = new(values)
		// The library takes a time that grows as the square of the flags that it knows.
		if slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "--"+o.name+"=") }) {
			lib.Flags = append(lib.Flags, &cli.GenericFlag{Name: o.name, Usage: o.usage, Value: typed[o.name]})
		}
	}
	lib.Action = func(ctx *cli.Context) error {
		for _, g := range c.groups {
			for _, o := range g.options {
				given := *typed[o.name]
				if err := o.apply(given); err != nil {
					return c.misuse(err)
				}
				if len(given) > 0 && g.given != nil {
					*g.given = "--" + o.name
				}
			}
		}
		files := ctx.Args().Slice()
		if slices.Contains(files, "") {
			return c.misuse(errors.New("a file name is empty"))
		}
		files, err := c.ownFiles(files)
		if err != nil {
			return c.misuse(err)
		}
		return c.run(files)
	}
	return lib
}

// ownFiles returns the files that no group takes, if the command takes so many.
func (c *subcommand) ownFiles(files []string) ([]string, error) {
	if c.manyFiles {
		return files, nil
	}
	for _, g := range c.groups {
		if g.operands != nil {
			files = g.operands(files)
		}
	}
	if len(files) <= 1 {
		return files, nil
	}
	given := strings.Join(files, " and ")
	if len(files) > 3 {
		given = fmt.Sprintf("%d, from %s to %s", len(files), files[0], files[len(files)-1])
	}
	err := fmt.Errorf("%s takes one file, but was given %s", c.name, given)
	if slices.ContainsFunc(c.flags(), func(o option) bool { return o.name == "join" }) {
		err = fault.WithHint(err, "%s", recording.JoinRemedy)
	}
	return nil, err
}

// apply sets the option from the values that it was given.
func (o option) apply(given []string) error {
	switch {
	case len(given) > 1 && o.repeat == refused:
		return fmt.Errorf("--%s can be given only once", o.name)
	case len(given) > 1 && o.repeat == joined:
		given = []string{strings.Join(given, ",")}
	case len(given) > 1 && o.repeat == lastWins:
		given = given[len(given)-1:]
	}
	for _, text := range given {
		if o.value == "" && text == "false" {
			continue
		}
		if err := o.set(text); err != nil {
			return fmt.Errorf("--%s %s: %w", o.name, text, err)
		}
	}
	return nil
}

// misuse makes err a usage error that points at the command's help.
func (c *subcommand) misuse(err error) error {
	if fault.Hint(err) != "" {
		return fault.Usagef("%w", err)
	}
	return fault.WithHint(fault.Usagef("%w", err), "see `bfkit %s --help`", c.name)
}

// dispatch runs the command that args name.
func dispatch(all []*subcommand, args []string) error {
	if err := limitThreads(); err != nil {
		return err
	}
	args = commandFirst(args)
	if len(args) == 0 {
		return fault.WithHint(fault.Usagef("no command was given"), "`bfkit --help` lists the commands")
	}
	switch args[0] {
	case "--version", "-version", "-v", "version":
		return show(version() + "\n")
	case "help", "--help", "-help", "-h":
		if len(args) == 1 {
			return show(overview(all))
		}
		args = []string{args[1], "--help"}
	}
	app := &cli.App{Name: "bfkit", HideHelp: true, HideHelpCommand: true, Writer: io.Discard, ExitErrHandler: func(*cli.Context, error) {}}
	var names []string
	for _, c := range all {
		if names = append(names, c.name); c.name != args[0] {
			continue
		}
		tidied, help, err := c.tidy(args[1:])
		if help {
			return show(c.help())
		}
		if err != nil {
			return c.misuse(err)
		}
		app.Commands = []*cli.Command{c.library(tidied)}
		return app.Run(append([]string{"bfkit", c.name}, tidied...))
	}
	return fault.WithHint(fault.Usagef("there is no command %q", args[0]), "%sthe commands are %s", suggest(args[0], "", names), strings.Join(names, ", "))
}
