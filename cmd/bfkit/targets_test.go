package main

import (
	"encoding/csv"
	"math"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// targets [-among] GOT WANT COLUMN=TOL… checks that the table GOT has a row for each of
// WANT's, of the same frame and as near as that in each column; and unless -among, no others.
func cmdTargets(ts *testscript.TestScript, negated bool, args []string) {
	among := args[0] == "-among"
	if among {
		args = args[1:]
	}
	var tables [2][][]string
	for i := range tables {
		var err error
		tables[i], err = csv.NewReader(strings.NewReader(ts.ReadFile(args[i]))).ReadAll()
		ts.Check(err)
	}
	got, want := tables[0], tables[1]
	missing := slices.IndexFunc(want[1:], func(w []string) bool {
		return !slices.ContainsFunc(got[1:], func(g []string) bool {
			return !slices.ContainsFunc(append(args[2:], "frame=0"), func(limit string) bool {
				column, tol, _ := strings.Cut(limit, "=")
				return math.Abs(float(ts, g[slices.Index(got[0], column)])-float(ts, w[slices.Index(want[0], column)])) > float(ts, tol)
			})
		})
	})
	if same := len(want) > 1 && missing < 0 && (among || len(got) == len(want)); same == negated {
		ts.Fatalf("got\n%swant\n%s", ts.ReadFile(args[0]), ts.ReadFile(args[1]))
	}
}
