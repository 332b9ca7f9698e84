package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/output"
)

// conventions holds for every command. The man page and the command reference both open with it.
const conventions = "With no file name, or `-`, a command reads standard input; with no `-o` it writes standard output. " +
	"Flags work before and after file names, and `--` ends them. Input is recognised by its content, and output by its extension. " +
	"An output appears whole or not at all. Messages go to standard error.\n" +
	"The exit status is 0 for success, 1 for bad data or I/O, and 2 for bad usage. " +
	"`bfkit COMMAND --help` lists a command's flags, and `bfkit --version` gives the version, the commit and the kernel in use."

var environment = []struct{ name, meaning string }{
	{"BFKIT_THREADS", "the cores to use; `--threads` overrides it"},
	{"SLURM_CPUS_PER_TASK", "the most cores to use, unless `BFKIT_THREADS` or `--threads` says otherwise"},
	{"BFKIT_KERNEL", "the kernel for linear algebra, such as `portable` or `avx2` (default: the best that the processor has)"},
	{"BFKIT_DEBUG", "if set, an internal error prints a stack trace"},
	{"TMPDIR", "where a large piped input is held while it is needed"},
}

func manualCommand() *subcommand {
	var folder string
	return &subcommand{
		name: "manual", operands: "[COMMAND]",
		summary:     "print a man page",
		description: "Prints the man page of a command, or of bfkit as a whole, for `man -l -` to show. `make install` puts them all where man looks.",
		examples:    []string{"bfkit manual scatter > bfkit-scatter.1", "bfkit manual --all man/man1"},
		groups: []group{{title: "Output", options: []option{
			{name: "all", value: "DIR", usage: "write every page into this folder", set: into(&folder, verbatim)},
		}}},
		run: func(names []string) error {
			all := commands()
			pages := map[string]string{"bfkit": mainPage(all)}
			for _, c := range all {
				pages["bfkit-"+c.name] = c.page()
			}
			name := cmp.Or(names...)
			page, known := pages[strings.TrimSuffix("bfkit-"+name, "-")]
			switch {
			case !known:
				return fault.WithHint(fault.Usagef("there is no command %q", name), "the commands are %s", strings.Join(commandNames(all), ", "))
			case folder == "":
				return show(page)
			case name != "":
				return fault.WithHint(fault.Usagef("--all writes every page, not only that of %s", name), "leave out one or the other")
			}
			return writePages(folder, pages)
		},
	}
}

func writePages(folder string, pages map[string]string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for name, page := range pages {
		err := output.Write(filepath.Join(folder, name+".1"), func(w io.Writer) error {
			_, err := io.WriteString(w, page)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// mainPage returns bfkit(1).
func mainPage(all []*subcommand) string {
	p := newManPage("bfkit", tagline, "bfkit COMMAND [FILE] [FLAGS]")
	p.prose(conventions)
	p.section("Commands")
	for _, c := range all {
		p.entry("bfkit-"+c.name+"(1)", c.summary)
	}
	p.examples([]string{
		"bfkit simulate -o capture.npy",
		"bfkit scatter capture.npy | bfkit spikes | bfkit weights --look 0 | bfkit apply capture.npy -o beam.npy",
	})
	p.section("Environment")
	for _, v := range environment {
		p.entry(v.name, v.meaning)
	}
	return p.String()
}

// page returns the command's man page.
func (c *subcommand) page() string {
	p := newManPage("bfkit-"+c.name, c.summary, c.synopsis())
	p.prose(c.description)
	p.examples(c.examples)
	p.section("Options")
	for _, g := range c.listed() {
		if len(g.options) > 0 {
			fmt.Fprintf(p, ".SS %s\n", roff(g.title))
		}
		for _, o := range g.options {
			p.entry(o.spelling(), o.usage)
		}
	}
	p.WriteString(".SS Help\n")
	p.entry("-h, --help", "print this as plain text")
	p.section("See also")
	p.WriteString(".BR bfkit (1)\n")
	return p.String()
}

// paragraph is a run of prose, or one entry of a list if it has a term.
type paragraph struct{ term, text string }

// paragraphs undoes the layout of a description. A line indented by two starts
// an entry, whose first word is its term; one indented further carries it on.
func paragraphs(description string) (all []paragraph) {
	for line := range strings.Lines(description) {
		text := strings.TrimSpace(line)
		switch {
		case text == "":
		case strings.HasPrefix(line, "   ") && len(all) > 0:
			all[len(all)-1].text += " " + text
		case strings.HasPrefix(line, "  "):
			term, rest, _ := strings.Cut(text, " ")
			all = append(all, paragraph{term, strings.TrimSpace(rest)})
		default:
			all = append(all, paragraph{text: text})
		}
	}
	return all
}

// manPage gathers a page in the macros of man(7).
type manPage struct{ strings.Builder }

// newManPage returns a page that is ready for its description.
func newManPage(name, summary, synopsis string) *manPage {
	p := new(manPage)
	// No hyphenation, which would break flags, and no stretched lines.
	fmt.Fprintf(p, ".TH %s 1 \"\" \"bfkit %s\" \"bfkit manual\"\n.nh\n.ad l\n", roff(strings.ToUpper(name)), release)
	fmt.Fprintf(p, ".SH NAME\n%s \\- %s\n.SH SYNOPSIS\n%s\n.SH DESCRIPTION\n", roff(name), roff(summary), roff(synopsis))
	return p
}

func (p *manPage) section(title string) { fmt.Fprintf(p, ".SH %s\n", strings.ToUpper(title)) }

func (p *manPage) entry(term, text string) {
	fmt.Fprintf(p, ".TP\n\\fB%s\\fR\n%s\n", roff(term), roff(text))
}

func (p *manPage) prose(description string) {
	for _, part := range paragraphs(description) {
		if part.term != "" {
			p.entry(part.term, part.text)
		} else {
			fmt.Fprintf(p, ".PP\n%s\n", roff(part.text))
		}
	}
}

// examples hang, so that a long one wraps and is still seen to be one.
func (p *manPage) examples(lines []string) {
	p.section("Examples")
	for _, line := range lines {
		fmt.Fprintf(p, ".PP\n.in +4n\n.ti -4n\n%s\n.in\n", roff(line))
	}
}

var quotedCode = regexp.MustCompile("`([^`]*)`")

// roff escapes a line of text, and sets what stands between backquotes in bold.
func roff(text string) string {
	var b strings.Builder
	for i, r := range text {
		switch {
		case r == '-':
			b.WriteString(`\-`)
		case r == '\\':
			b.WriteString(`\e`)
		case r == '\'':
			b.WriteString(`\(aq`)
		case r == '.' && i == 0:
			b.WriteString(`\&.`)
		case r > unicode.MaxASCII:
			fmt.Fprintf(&b, `\[u%04X]`, r)
		default:
			b.WriteRune(r)
		}
	}
	return quotedCode.ReplaceAllString(b.String(), `\fB$1\fR`)
}
