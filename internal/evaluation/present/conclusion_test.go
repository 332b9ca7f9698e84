package present

import (
	"strings"
	"testing"

	"bfkit/internal/evaluation/results"
)

func TestTwoSourcesInTheMainLobeAreToldApart(t *testing.T) {
	for kept, want := range map[results.Number][]string{
		results.Of(-9): {"taken to be the wanted signal. It is cancelled by mvdr.", "A second strong arrival"},
		results.Of(0):  {"taken to be the wanted signal. If it is an interferer", "A second strong arrival"},
	} {
		got := cautions(results.Look{Neighbour: true, Scores: []results.Score{{Method: "mvdr", SourceKept: kept}}})
		if len(got) != 2 || !strings.Contains(got[0], want[0]) || !strings.HasPrefix(got[1], want[1]) {
			t.Errorf("got %q", got)
		}
	}
	if got := cautions(results.Look{Neighbour: true}); len(got) != 1 || !strings.HasPrefix(got[0], "A strong source") {
		t.Errorf("alone: got %q", got)
	}
}
