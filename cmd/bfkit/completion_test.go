package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// completers print what each shell offers at the end of the line $1, one word a line.
var completers = map[string]string{
	// Bash leaves file names to readline, so show only that it was asked to.
	"bash": `source ./script; offered=capture.npy; compopt() { offered=; }
		read -ra COMP_WORDS <<<"${1//=/ = }"; [[ $1 != *' ' ]] || COMP_WORDS+=('')
		COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _bfkit; printf '%s\n' "${COMPREPLY[@]}" $offered`,
	"fish": `source ./script; complete -C $argv[2] | string replace -r '\t.*' '' | string replace -r '^--.*=' ''; true`,
}

func TestCompletion(t *testing.T) {
	cases := []struct{ line, offered, withheld string }{
		{"bfkit sc", "scatter scan", "spikes"},
		{"bfkit help wei", "weights", ""},
		{"bfkit scatter --est", "--estimator", ""},
		{"bfkit scatter --l", "", "--look"},
		{"bfkit scatter ", "capture.npy", "scatter"},
		{"bfkit scatter capture.npy --estimator ", "tyler huber", "capture.npy"},
		{"bfkit scatter --estimator=t", "tyler", "huber"},
		{"bfkit scatter --alpha ", "", "capture.npy"},
		{"bfkit scan --method ", "music", "smi"},
		{"bfkit spikes --sources ", "auto", "M"},
		{"bfkit apply -o ", "capture.npy", ""},
		{"bfkit evaluate --methods das,sm", "das,smi", ""},
		{"bfkit completion ", "bash zsh fish", "capture.npy"},
	}
	for shell, completer := range completers {
		t.Run(shell, func(t *testing.T) {
			program, folder := needProgram(t, shell), completionFolder(t, shell)
			for _, c := range cases {
				complete := exec.Command(program, "-c", completer, shell, c.line)
				complete.Dir, complete.Env = folder, append(os.Environ(), "HOME="+t.TempDir())
				out, err := complete.Output()
				if err != nil {
					t.Fatalf("%q: %v", c.line, err)
				}
				got := strings.Fields(string(out))
				lacks := func(word string) bool { return !slices.Contains(got, word) }
				if slices.ContainsFunc(strings.Fields(c.offered), lacks) || !lacks(c.withheld) {
					t.Errorf("%q offers %q, want %q and not %q", c.line, got, c.offered, c.withheld)
				}
			}
		})
	}
}

// Zsh completes only at a terminal, so this checks that its script loads and registers.
func TestZshCompletionLoads(t *testing.T) {
	load := exec.Command(needProgram(t, "zsh"), "-fc", `autoload compinit; compinit -u -D; source ./script; echo $_comps[bfkit]`)
	load.Dir = completionFolder(t, "zsh")
	if out, err := load.CombinedOutput(); err != nil || string(out) != "_bfkit\n" {
		t.Errorf("%v: %s", err, out)
	}
}

// completionFolder returns a folder that holds capture.npy, and the shell's completion as script.
func completionFolder(t *testing.T, shell string) string {
	script, err := exec.Command("bfkit", "completion", shell).Output()
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	for name, content := range map[string][]byte{"script": script, "capture.npy": nil} {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}
