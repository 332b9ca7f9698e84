package released

import (
	"math/cmplx"
	"slices"
	"strings"
	"testing"
)

// These tests need no binary: they show that the comparison can fail, and when it must not.

func TestDifferences(t *testing.T) {
	array := func(values ...complex128) string { return string(arrayFile(values, len(values))) }
	help := func(flags string) string { return "bfkit x\n\nUsage: bfkit x\n\nFlags:\n" + flags }
	const tol = "  -t, --tol T    stop (default\n                 0.2)\n"
	for _, c := range []struct {
		name, file, old, today string
		mayImprove             bool
		want                   string // the members that differ
	}{
		{"rounding", "a", array(1, 2), array(1+1e-7, 2), false, ""},
		{"a value", "a", array(1, 2), array(1+1e-5i, 2), false, "a/array"},
		{"a small value", "a", array(1e-9), array(2e-9), false, "a/array"},
		{"a shape", "a", array(1, 2), array(1, 2, 3), true, "a/array"},
		{"a better beam", "a", array(1, 2), array(3, 4), true, ""},
		{"a beam of NaN", "a", array(1, 2), array(1, cmplx.NaN()), true, "a/array"},
		{"a new key", "a", `{"x":1}`, `{"x":1,"y":2}`, false, ""},
		{"a lost key", "a", `{"x":1,"y":null}`, `{"x":1}`, true, "a/y"},
		{"a word", "a", `{"x":"p"}`, `{"x":"q"}`, true, "a/x"},
		{"a lost warning", "a", `{"warnings":[{"key":"k"}]}`, `{}`, false, "a/warnings/k a/warnings/k/key"},
		{"a new row", "a.csv", "method,rho\ndas,1\n", "method,rho\nnew,5\ndas,1\n", false, ""},
		{"exact scores", "a.csv", "method,rho\ndas,1\nauto,1\n", "method,rho\ndas,2\nauto,2\n", true, "a.csv/das/rho"},
		{"a better estimate", "a.csv", "method,test_kept_db\ndas,1\n", "method,test_kept_db\ndas,2\n", true, ""},
		{"a lost estimate", "a.csv", "method,test_kept_db\nauto,1\n", "method\nauto\n", true, "a.csv/auto/test_kept_db"},
		{"a new flag", "a", help(tol), help("  --new    on\n" + tol), false, ""},
		{"an alias", "a", help(tol), help(strings.Replace(tol, "-t, ", "", 1)), false, "a/--tol/-t"},
		{"a default", "a", help(tol), help(strings.Replace(tol, "0.2", "0.25", 1)), false, "a/--tol/default"},
	} {
		var got []string
		old, today := outcome{Files: files{c.file: []byte(c.old)}}, outcome{Files: files{c.file: []byte(c.today)}}
		for _, d := range differences(old, today, c.mayImprove) {
			got = append(got, d.member)
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: %q differ, want %q", c.name, got, c.want)
		}
		if byteDifferences(old, today) == nil || byteDifferences(old, old) != nil {
			t.Errorf("%s: the exact comparison is wrong", c.name)
		}
	}
}

func TestCorrections(t *testing.T) {
	lines, err := parseLines("c", "bfkit scan\n\tcorrected 1234567 a/p* a/q: it was wrong\n")
	check(t, err)
	found := []difference{{"a/power", "moved"}, {"a/angles", "moved"}}
	for release, want := range map[string][]string{
		"1234567": {"a/q is marked as corrected, but has not changed", "a/angles: moved"},
		"89abcde": {"a/power: moved", "a/angles: moved"},
	} {
		if got := lines[0].unexcused(release, found); !slices.Equal(got, want) {
			t.Errorf("against %s: got %q, want %q", release, got, want)
		}
	}
	if _, err := parseLines("c", "bfkit scan\n\tcorrected 1234567 a/power:\n"); err == nil {
		t.Error("a correction with no reason was accepted")
	}
}
