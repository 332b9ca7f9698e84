package released

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

var (
	oldBinary = flag.String("old", "", "the released `binary`, by its absolute path")
	newBinary = flag.String("new", "", "today's `binary`, by its absolute path")
	release   = flag.String("release", "", "the `commit` of -old, as in releases.txt (default: the latest)")
	exact     = flag.Bool("exact", false, "demand the same bytes, messages and exit status")
	cache     = flag.String("cache", "", "keep the results of -old in this `folder`")
)

// releaseUnderTest returns the commit of the old binary, and whether it is the latest.
// An earlier release may lack a flag that the corpus uses.
func releaseUnderTest(t *testing.T) (commit string, latest bool) {
	if *oldBinary == "" && *newBinary == "" {
		t.Skip("needs two binaries; run `make test-released`")
	}
	text, err := os.ReadFile("releases.txt")
	check(t, err)
	commits := strings.Fields(string(text))
	last := commits[len(commits)-1]
	if *release == "" || *release == last {
		return last, true
	}
	return *release, false
}

func TestCorpus(t *testing.T) {
	commit, latest := releaseUnderTest(t)
	old, today := install(t, *oldBinary), install(t, *newBinary)
	inputs := makeInputs(t, old)
	lines := readLines(t, "testdata/corpus/*.txt")
	promised := len(lines)
	if *exact {
		lines = append(lines, readLines(t, "testdata/messages/*.txt")...)
	}
	for i, l := range lines {
		t.Run(l.place, func(t *testing.T) {
			t.Parallel()
			want := old.runCached(t, l.command, inputs, *cache)
			if i < promised && want.Status != 0 {
				if !latest {
					t.Skipf("%s does not run this", commit)
				}
				t.Fatalf("%s\nfails in the release itself: %s", l.command, want.Stderr)
			}
			got := today.run(t, l.command, inputs)
			var problems []string
			if *exact {
				problems = byteDifferences(want, got)
			} else {
				problems = l.unexcused(commit, differences(want, got, l.mayImprove))
			}
			if extra := len(problems) - 8; extra > 0 {
				problems = append(problems[:8], fmt.Sprintf("and %d more", extra))
			}
			if len(problems) > 0 {
				t.Errorf("%s\n%s", l.command, strings.Join(problems, "\n"))
			}
		})
	}
}

// The corpus guards only what it uses, so it must use all that the release offers.
func TestCorpusUsesEveryCommandAndFlag(t *testing.T) {
	releaseUnderTest(t)
	old := install(t, *oldBinary)
	var commands, words []string
	for _, l := range readLines(t, "testdata/corpus/*.txt") {
		commands, words = append(commands, l.command), append(words, strings.Fields(l.command)...)
	}
	names := helpCommands(string(old.run(t, "bfkit --help", nil).Files[stdout]))
	if len(names) == 0 {
		t.Fatal("the help lists no commands")
	}
	for _, name := range names {
		help := "bfkit " + name + " --help"
		if !slices.Contains(commands, help) {
			t.Errorf("the corpus lacks %q", help)
		}
		flags := helpFlags(string(old.run(t, help, nil).Files[stdout]))
		if len(flags) == 0 && name != "completion" {
			t.Errorf("%q lists no flags", help)
		}
		for _, f := range flags {
			if !slices.Contains(words, f.name) {
				t.Errorf("no line of the corpus uses %s, a flag of %s", f.name, name)
			}
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
