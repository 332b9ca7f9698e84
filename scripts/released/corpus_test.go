package released

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// line is one command of the corpus.
type line struct {
	place       string // FILE:LINE
	command     string
	mayImprove  bool
	corrections []correction
}

// correction excuses the members that one release got wrong.
type correction struct {
	release string
	members string // * stands for any text
}

var correctionSyntax = regexp.MustCompile(`^\s+corrected ([0-9a-f]{7,40}) (.+?): \S`)

func readLines(t *testing.T, pattern string) (all []line) {
	paths, err := filepath.Glob(pattern)
	check(t, err)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		check(t, err)
		lines, err := parseLines(filepath.Base(path), string(text))
		check(t, err)
		all = append(all, lines...)
	}
	if len(all) == 0 {
		t.Fatalf("%s holds no commands", pattern)
	}
	return all
}

func parseLines(name, text string) (lines []line, err error) {
	for i, row := range strings.Split(text, "\n") {
		place := fmt.Sprintf("%s:%d", name, i+1)
		switch trimmed := strings.TrimSpace(row); {
		case trimmed == "" || trimmed[0] == '#':
		case strings.HasPrefix(row, trimmed):
			command, mayImprove := strings.CutPrefix(trimmed, "~ ")
			lines = append(lines, line{place: place, command: command, mayImprove: mayImprove})
		default:
			mark := correctionSyntax.FindStringSubmatch(row)
			if mark == nil || lines == nil {
				return nil, fmt.Errorf("%s: an indented line follows a command, and reads `corrected RELEASE MEMBER…: REASON`", place)
			}
			last := &lines[len(lines)-1]
			for members := range strings.FieldsSeq(mark[2]) {
				last.corrections = append(last.corrections, correction{mark[1], members})
			}
		}
	}
	return lines, nil
}

// unexcused describes the differences from a release that no correction covers, and
// the corrections that cover none.
func (l line) unexcused(release string, found []difference) (problems []string) {
	left := slices.Clone(found)
	for _, c := range l.corrections {
		if c.release != release {
			continue
		}
		pattern := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(c.members), `\*`, ".*") + "$")
		covered := func(d difference) bool { return pattern.MatchString(d.member) }
		if !slices.ContainsFunc(found, covered) {
			problems = append(problems, c.members+" is marked as corrected, but has not changed")
		}
		left = slices.DeleteFunc(left, covered)
	}
	for _, d := range left {
		problems = append(problems, d.member+": "+d.what)
	}
	return problems
}
