package main

import (
	"embed"
	"os"
	"slices"
	"strings"
	"text/template"

	"bfkit/internal/sys/fault"
)

// The scripts hold the whole table of commands, so that TAB never runs one.
//
//go:embed completion
var completionTemplates embed.FS

var shells = []string{"bash", "zsh", "fish"}

func completionCommand() *subcommand {
	return &subcommand{
		name: "completion", operands: strings.Join(shells, "|"),
		summary:     "print a shell's completion script",
		description: "Prints a script that completes commands, flags, their values and file names. `make install` puts all three where the shells look.",
		examples: []string{
			"source <(bfkit completion bash)",
			"bfkit completion zsh > _bfkit",
			"bfkit completion fish > bfkit.fish",
		},
		run: func(words []string) error {
			if len(words) == 0 || !slices.Contains(shells, words[0]) {
				return fault.WithHint(fault.Usagef("completion needs the name of a shell"), "give one of %s", strings.Join(shells, ", "))
			}
			script, err := template.New(words[0]+".tmpl").Funcs(template.FuncMap{
				"zsh":  strings.NewReplacer(`'`, `'\''`, `\`, `\\`, `[`, `\[`, `]`, `\]`, `:`, `\:`).Replace,
				"fish": strings.NewReplacer(`'`, `\'`, `\`, `\\`).Replace,
			}).ParseFS(completionTemplates, "completion/"+words[0]+".tmpl")
			if err != nil {
				return err
			}
			return script.Execute(os.Stdout, completions(commands()))
		},
	}
}

// offer is what may stand as a flag's value or a command's operand.
type offer struct {
	Words          string // separated by spaces
	Files, Folders bool
}

type commandCompletion struct {
	Name, Summary string
	Flags         []flagCompletion
	offer
}

type flagCompletion struct {
	Name, Short, Value, Usage string
	List, Repeats             bool
	offer
}

// completions returns the commands as the templates read them.
func completions(all []*subcommand) (table []commandCompletion) {
	for _, c := range all {
		entry := commandCompletion{Name: c.name, Summary: c.summary}
		switch {
		case c.operands == "[COMMAND]":
			entry.Words = strings.Join(commandNames(all), " ")
		case strings.Contains(c.operands, "|"):
			entry.Words = literalWords(c.operands)
		default:
			entry.Files = c.operands != ""
		}
		for _, o := range append(c.flags(), option{name: "help", short: "h", usage: "show this command's help"}) {
			entry.Flags = append(entry.Flags, o.completion())
		}
		table = append(table, entry)
	}
	return table
}

func (o option) completion() flagCompletion {
	words := strings.Join(o.choices, " ")
	if words == "" {
		words = literalWords(o.value)
	}
	// A menu has room only for the first clause.
	usage, _, _ := strings.Cut(o.usage, " (default")
	usage, _, _ = strings.Cut(usage, "; ")
	usage, _, _ = strings.Cut(usage, ": ")
	usage = strings.TrimSuffix(usage, ", from "+strings.Join(o.choices, ", "))
	return flagCompletion{
		Name: o.name, Short: o.short, Value: o.value, Usage: usage,
		List: o.repeat == joined, Repeats: o.repeat == joined || o.repeat == eachOne,
		offer: offer{Words: words, Files: o.value == "FILE", Folders: o.value == "DIR"},
	}
}

// literalWords returns the alternatives that are typed as they stand: auto, of "auto|M".
func literalWords(alternatives string) string {
	if !strings.Contains(alternatives, "|") {
		return ""
	}
	words := slices.DeleteFunc(strings.Split(alternatives, "|"), func(word string) bool { return word != strings.ToLower(word) })
	return strings.Join(words, " ")
}

func commandNames(all []*subcommand) (names []string) {
	for _, c := range all {
		names = append(names, c.name)
	}
	return names
}
