package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// sampleFiles makes the files that examples may take for granted.
const sampleFiles = `
bfkit simulate -o capture.npy --truth truth.npz
printf 'x,y,z\n' > array.csv
printf '0,%s,0\n' 0 0.18 0.36 0.54 0.72 0.9 1.08 1.26 >> array.csv
bfkit simulate --array array.csv --speed water --rate 8000 --interferers 40 --look 10 --snapshots 16384 -o sonar.wav
printf '%s\n' 'channelCfg 15 3 0' 'adcCfg 2 1' 'profileCfg 0 77 40 6 60 0 0 30 1 128 5000 0 0 30' \
  'chirpCfg 0 0 0 0 0 0 0 1' 'chirpCfg 1 1 0 0 0 0 0 2' 'frameCfg 0 1 16 0 100 1 0' > profile.cfg
bfkit simulate --radar profile.cfg -o adc.bin
bfkit simulate --pulses 1 --ranges 1024 --chirp 8000:12000:0.01 --rate 48000 -o echoes.npy
`

// shellBlock matches a block fenced as sh. Those that a test cannot run are fenced as console.
var shellBlock = regexp.MustCompile("(?ms)^ *```sh\n(.*?)^ *```$")

// TestDocs runs the shell examples of each page, in order and in one shell.
func TestDocs(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		script := ""
		for _, block := range shellBlock.FindAllStringSubmatch(string(text), -1) {
			script += block[1]
		}
		if script != "" {
			t.Run(filepath.Base(page), func(t *testing.T) { runExamples(t, script) })
		}
	}
}

// TestHelpExamples runs the examples of all commands in one folder, since some use what others made.
func TestHelpExamples(t *testing.T) {
	script := "for name in a b; do bfkit evaluate capture.npy --look 0 --methods das,spiked -o $name.json; done\n"
	study := regexp.MustCompile(`^bfkit evaluate .*--(paper|tables|sweep)`)
	for _, c := range commands() {
		if len(c.examples) == 0 {
			t.Errorf("%s has no example", c.name)
		}
		for _, example := range c.examples {
			if study.MatchString(example) {
				example += " --trials 2"
			}
			script += example + "\n"
		}
	}
	runExamples(t, script)
}

// runExamples runs a script beside the sample files. TestMain has put bfkit on the path.
func runExamples(t *testing.T, script string) {
	t.Parallel()
	const report = `trap 'echo "failed: $BASH_COMMAND" >&2' ERR`
	shell := exec.Command(needProgram(t, "bash"), "-e", "-o", "pipefail", "-c", report+sampleFiles+script)
	shell.Dir = t.TempDir()
	var messages strings.Builder
	shell.Stderr = &messages
	if err := shell.Run(); err != nil {
		t.Errorf("%v\n%s", err, &messages)
	}
}

// needProgram returns the path of a program, and skips the test if there is none.
func needProgram(t *testing.T, name string) string {
	path, err := exec.LookPath(name)
	if err != nil {
		t.Skipf("%s is not installed", name)
	}
	return path
}

// TestLibraryPage holds the page's program to the example that is compiled and run.
func TestLibraryPage(t *testing.T) {
	page, err := os.ReadFile("../../docs/library.md")
	if err != nil {
		t.Fatal(err)
	}
	example, err := os.ReadFile("../../beam/example_test.go")
	if err != nil {
		t.Fatal(err)
	}
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	program := regexp.MustCompile("(?s)```go\n(.*?)```").FindStringSubmatch(string(page))[1]
	if program = strings.Replace(program, "capture.npy", "../testdata/golden/paper.npy", 1); !strings.Contains(words(string(example)), words(program)) {
		t.Error("the program on the page is not that of the example")
	}
}
