package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xrash/smetrics"

	"bfkit/internal/sys/fault"
)

// commandFirst moves a --threads that stands before the command to after it.
func commandFirst(args []string) []string {
	lead := 0
	if len(args) > 2 && args[0] == "--threads" {
		lead = 2
	} else if len(args) > 1 && strings.HasPrefix(args[0], "--threads=") {
		lead = 1
	}
	if lead == 0 {
		return args
	}
	return slices.Concat(args[lead:lead+1], args[:lead], args[lead+1:])
}

// tidy rewrites args as --name=value flags, then "--", then file names, since
// the library ignores a flag after a file name. It reports whether help was asked for.
func (c *subcommand) tidy(args []string) (tidied []string, help bool, err error) {
	options, files := c.flags(), []string{"--"}
	find := func(arg string) int {
		name, _, _ := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		return slices.IndexFunc(options, func(o option) bool { return name == o.name || name == o.short && name != "" })
	}
	if end := slices.Index(args, "--"); end >= 0 {
		args, files = args[:end], args[end:]
	}
	if slices.Contains(args, "--help") || slices.Contains(args, "-h") {
		return nil, true, nil
	}
	var named []string
	for ; len(args) > 0; args = args[1:] {
		arg := args[0]
		if !isFlag(arg) {
			named = append(named, arg)
			continue
		}
		flag, value, attached := strings.Cut(arg, "=")
		at := find(arg)
		if at < 0 {
			return nil, false, c.unknownFlag(flag, options)
		}
		o := options[at]
		switch {
		case o.value == "" && !attached:
			value = "true"
		case o.value == "" && value != "true" && value != "false":
			return nil, false, fmt.Errorf("%s takes no value", flag)
		case !attached && len(args) > 1 && !strings.HasPrefix(args[1], "--") && !(isFlag(args[1]) && find(args[1]) >= 0):
			args = args[1:]
			value = args[0]
		}
		if value == "" {
			return nil, false, fmt.Errorf("%s needs a value: %s", flag, o.value)
		}
		tidied = append(tidied, "--"+o.name+"="+value)
	}
	return slices.Concat(tidied, files[:1], named, files[1:]), false, nil
}

func isFlag(arg string) bool { return len(arg) > 1 && arg[0] == '-' }

// unknownFlag points at a flag of a like name, or at the commands that have this one.
func (c *subcommand) unknownFlag(flag string, options []option) error {
	name := strings.TrimLeft(flag, "-")
	err := fmt.Errorf("%s has no flag %s", c.name, flag)
	var owners, names []string
	for _, other := range commands() {
		if slices.ContainsFunc(other.flags(), func(o option) bool { return o.name == name }) {
			owners = append(owners, other.name)
		}
	}
	if owners != nil {
		return fault.WithHint(err, "it is a flag of %s", strings.Join(owners, ", "))
	}
	for _, o := range options {
		names = append(names, o.name)
	}
	return fault.WithHint(err, "%ssee `bfkit %s --help`", suggest(name, "--", names), c.name)
}

// suggest returns a question that offers the word most like typed, or "" if none is close.
func suggest(typed, prefix string, words []string) string {
	question, best := "", 0.85
	for _, word := range words {
		if likeness := smetrics.JaroWinkler(typed, word, 0.7, 4); likeness > best {
			question, best = fmt.Sprintf("did you mean %s%s? If not, ", prefix, word), likeness
		}
	}
	return question
}
