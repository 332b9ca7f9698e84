package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"bfkit/internal/sys/console"
)

const (
	tagline   = "robust adaptive beamforming on recorded array captures"
	helpWidth = 96
	// usageColumn is where the text about a flag begins.
	usageColumn = 28
)

func show(text string) error {
	_, err := io.WriteString(os.Stdout, text)
	return err
}

// overview returns the help of bfkit as a whole.
func overview(all []*subcommand) string {
	var b strings.Builder
	fmt.Fprintf(&b, "bfkit: %s\n\nUsage: bfkit COMMAND [FILE] [FLAGS]\n\nCommands:\n", tagline)
	for _, c := range all {
		fmt.Fprintf(&b, "  %-11s %s\n", c.name, c.summary)
	}
	b.WriteString(`
Example:
  bfkit simulate -o capture.npy
  bfkit scatter capture.npy | bfkit spikes | bfkit weights --look 0 | bfkit apply capture.npy -o beam.npy

With no FILE, or -, a command reads standard input; with no -o it writes standard output.
` + "`bfkit COMMAND --help` lists a command's flags, and `bfkit --version` the build.\n")
	return b.String()
}

// synopsis returns the command as it is typed.
func (c *subcommand) synopsis() string {
	return strings.Join(strings.Fields("bfkit "+c.name+" "+c.operands+" [FLAGS]"), " ")
}

// help returns the help of the command.
func (c *subcommand) help() string {
	var b strings.Builder
	fmt.Fprintf(&b, "bfkit %s: %s\n\nUsage: %s\n\n", c.name, c.summary, c.synopsis())
	for line := range strings.Lines(c.description) {
		if line = strings.TrimRight(line, "\n"); strings.HasPrefix(line, "  ") {
			b.WriteString(line + "\n")
		} else {
			b.WriteString(wrap(line, 0) + "\n")
		}
	}
	fmt.Fprintf(&b, "\nExamples:\n  %s\n", strings.Join(c.examples, "\n  "))
	for _, g := range c.listed() {
		if len(g.options) > 0 {
			fmt.Fprintf(&b, "\n%s:\n", g.title)
		}
		for _, o := range g.options {
			head := "  " + o.spelling()
			if utf8.RuneCountInString(head) > usageColumn-2 {
				b.WriteString(head + "\n")
				head = ""
			}
			fmt.Fprintf(&b, "%-*s%s\n", usageColumn, head, wrap(o.usage, usageColumn))
		}
	}
	return b.String()
}

// spelling returns the option as it is typed, such as "-o, --output FILE".
func (o option) spelling() string {
	text := strings.TrimSpace("--" + o.name + " " + o.value)
	if o.short != "" {
		return "-" + o.short + ", " + text
	}
	return text
}

// wrap breaks text, which starts at column indent, into lines that start there too.
func wrap(text string, indent int) string { return console.Wrap(text, helpWidth, indent, indent) }
