package main

import (
	"cmp"
	"os"
	"strings"

	"bfkit/internal/command"
	"bfkit/internal/options"
	"bfkit/internal/sidefile"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/output"
	"bfkit/internal/sys/spool"
	"bfkit/io/input"
)

// The formats of each kind of output. The first is what goes down a pipe.
var (
	stageFormats  = []string{"npz", "parquet", "npy"}
	seriesFormats = []string{"npy", "npz", "parquet", "wav"}
)

// target is a file to write, and the formats that it may have.
type target struct {
	path    string
	formats []string
}

// flag returns the -o that sets the target's path.
func (t *target) flag() option {
	return option{
		name: "output", short: "o", value: "FILE", repeat: refused, set: into(&t.path, verbatim),
		usage: "write FILE, ending in ." + strings.Join(t.formats, ", .") + " (default: " + t.formats[0] + " on standard output)",
	}
}

// group returns the flags about the output: -o, and any others.
func (t *target) group(others ...option) group {
	return group{title: "Output", options: append([]option{t.flag()}, others...)}
}

// write has fill make the one output of a command.
func (t target) write(inputs []string, fill func(command.Output) error) error {
	return writeAll([]target{t}, inputs, func(all []command.Output) error { return fill(all[0]) })
}

// writeAll has fill make the targets, which appear only if it succeeds. Names
// are checked first, so that a slip costs no work. What would go to a terminal
// is summarised in its place, unless it is text.
func writeAll(targets []target, inputs []string, fill func([]command.Output) error) error {
	outputs, paths := make([]command.Output, len(targets)), make([]string, len(targets))
	for i, t := range targets {
		var err error
		if outputs[i].Format, err = output.Format(t.path, t.formats...); err != nil {
			return err
		}
		paths[i] = cmp.Or(t.path, "-")
	}
	var files []string
	for _, name := range inputs {
		path, _ := sidefile.Split(name)
		files = append(files, path)
	}
	if err := output.Guard(paths, files); err != nil {
		return err
	}
	var finish []func() error
	for i, path := range paths {
		file, err := output.Create(path)
		if err != nil {
			return err
		}
		defer file.Discard()
		outputs[i].Writer = file.Writer()
		if !file.IsTerminal() || outputs[i].Format == "csv" {
			finish = append(finish, file.Commit)
			continue
		}
		var held spool.Buffer
		defer held.Close()
		outputs[i].Writer = &held
		finish = append(finish, func() error { return summarise(&held) })
	}
	if err := fill(outputs); err != nil {
		return err
	}
	for _, step := range finish {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func summarise(held *spool.Buffer) error {
	in := input.FromReader("the output", held.Reader())
	defer in.Close()
	d, err := command.DescribeInput(in, options.CaptureFlags{})
	if err != nil {
		return err
	}
	if err := d.AddArray(in.Name, options.ArrayFlags{}); err != nil {
		return err
	}
	defer console.Hint("this is a summary; give -o FILE, or a pipe, to keep the data")
	return d.WriteText(os.Stdout)
}

// inputPath returns the one file that a command reads: "-" for standard input,
// unless that is a terminal, where nobody will type a capture.
func inputPath(name string, files []string) (string, error) {
	path := cmp.Or(cmp.Or(files...), "-")
	if path == "-" && console.IsTerminal(os.Stdin) {
		return "", fault.WithHint(fault.Usagef("%s has no input", name), "name a file or pipe one in; see `bfkit %s --help`", name)
	}
	return path, nil
}

// stageFunc is a command that reads one input and writes one output.
type stageFunc func(path string, f options.Flags, out command.Output) error

// runStage returns the run function of such a command.
func runStage(name string, r *options.Flags, out *target, stage stageFunc) func([]string) error {
	return func(files []string) error {
		path, err := inputPath(name, files)
		if err != nil {
			return err
		}
		r.Capture.Outputs = []string{out.path}
		return out.write(append(r.Files(), path), func(to command.Output) error { return stage(path, *r, to) })
	}
}

// runDesign is runStage for a command that designs beams. It checks their flags before it reads anything.
func runDesign(name string, r *options.Flags, out *target, stage stageFunc) func([]string) error {
	return func(files []string) error {
		if err := r.CheckWeights(); err != nil {
			return err
		}
		return runStage(name, r, out, stage)(files)
	}
}
