package main

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var rewriteReference = flag.Bool("rewrite-reference", false, "rewrite docs/commands.md")

func TestCommandReference(t *testing.T) {
	const path = "../../docs/commands.md"
	want := reference(commands())
	if *rewriteReference {
		if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Error("docs/commands.md does not match the help: run `make docs`")
	}
}

// reference returns the help of every command as Markdown.
func reference(all []*subcommand) string {
	var b strings.Builder
	b.WriteString("# Commands\n\n<!-- Written by `make docs` from the help. Edit cmd/bfkit, not this page. -->\n\n| Command | What it does |\n|---|---|\n")
	for _, c := range all {
		fmt.Fprintf(&b, "| [`%s`](#%[1]s) | %s |\n", c.name, markdown(c.summary))
	}
	writeProse(&b, conventions)
	b.WriteString("\n| Variable | Meaning |\n|---|---|\n")
	for _, v := range environment {
		fmt.Fprintf(&b, "| `%s` | %s |\n", v.name, markdown(v.meaning))
	}
	shared := sharedGroups(all)
	listedBy := map[string]string{}
	for _, c := range all {
		fmt.Fprintf(&b, "\n## %s\n\n`%s`\n", c.name, c.synopsis())
		description, methods, _ := strings.Cut(c.description, "Methods:")
		writeProse(&b, description)
		if first := listedBy[methods]; first != "" {
			fmt.Fprintf(&b, "\nIts methods are those of [`%s`](#%[1]s).\n", first)
		} else if methods != "" {
			writeProse(&b, "Methods:"+methods)
			listedBy[methods] = c.name
		}
		fmt.Fprintf(&b, "\n```console\n%s\n```\n", strings.Join(c.examples, "\n"))
		writeCommandFlags(&b, c, shared)
	}
	b.WriteString("\n## Shared flags\n")
	for _, g := range shared {
		name, note := groupName(g)
		fmt.Fprintf(&b, "\n### Flags: %s\n", name)
		if note != "" {
			fmt.Fprintf(&b, "\nThese are %s.\n", note)
		}
		writeFlags(&b, g.options)
	}
	return b.String()
}

// sharedGroups returns, in its fullest form, each group that several commands have.
func sharedGroups(all []*subcommand) (shared []group) {
	var groups []group
	for _, c := range all {
		groups = append(groups, c.groups...)
	}
	for i, g := range groups {
		if g.title == "Output" || !slices.ContainsFunc(groups[i+1:], func(other group) bool { return other.title == g.title }) {
			continue
		}
		if at := slices.IndexFunc(shared, func(s group) bool { return s.title == g.title }); at < 0 {
			shared = append(shared, g)
		} else if len(g.options) > len(shared[at].options) {
			shared[at] = g
		}
	}
	return shared
}

// writeCommandFlags tabulates the command's own flags, and links to those that it shares.
func writeCommandFlags(b *strings.Builder, c *subcommand, shared []group) {
	own := c.flags()
	var links []string
	for _, g := range shared {
		var has, lacks []string
		for _, o := range g.options {
			at := slices.IndexFunc(own, func(p option) bool { return p.spelling() == o.spelling() && p.usage == o.usage })
			if at < 0 {
				lacks = append(lacks, "`--"+o.name+"`")
				continue
			}
			has, own = append(has, "`--"+o.name+"`"), slices.Delete(own, at, at+1)
		}
		name, _ := groupName(g)
		link := fmt.Sprintf("[%s](#flags-%s)", name, strings.ToLower(strings.ReplaceAll(name, " ", "-")))
		switch {
		case has == nil:
		case lacks == nil:
			links = append(links, link)
		case len(has) <= len(lacks):
			links = append(links, link+" (only "+strings.Join(has, ", ")+")")
		default:
			links = append(links, link+" (but not "+strings.Join(lacks, ", ")+")")
		}
	}
	writeFlags(b, own)
	if links != nil {
		fmt.Fprintf(b, "\nShared flags: %s.\n", strings.Join(links, "; "))
	}
}

// groupName splits a title from the note in brackets that may follow it.
func groupName(g group) (name, note string) {
	name, note, _ = strings.Cut(strings.TrimSuffix(g.title, ")"), " (")
	return name, note
}

func writeFlags(b *strings.Builder, options []option) {
	if len(options) > 0 {
		b.WriteString("\n| Flag | Meaning |\n|---|---|\n")
	}
	for _, o := range options {
		fmt.Fprintf(b, "| `%s` | %s |\n", strings.ReplaceAll(o.spelling(), "|", `\|`), markdown(o.usage))
	}
}

func writeProse(b *strings.Builder, description string) {
	inList := false
	for _, p := range paragraphs(description) {
		if !inList || p.term == "" {
			b.WriteString("\n")
		}
		if inList = p.term != ""; inList {
			fmt.Fprintf(b, "- `%s`: ", p.term)
		}
		b.WriteString(markdown(p.text) + "\n")
	}
}

var markup = regexp.MustCompile("`[^`]*`|--[a-z][a-z-]*|[|*<]")

// markdown sets flags as code, and escapes what would be read as markup.
func markdown(text string) string {
	return markup.ReplaceAllStringFunc(text, func(found string) string {
		switch found[0] {
		case '`':
			return found
		case '-':
			return "`" + found + "`"
		}
		return `\` + found
	})
}
