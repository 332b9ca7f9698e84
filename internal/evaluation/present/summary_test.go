package present

import (
	"strings"
	"testing"

	"bfkit/internal/evaluation/results"
)

func TestCampaignAdvice(t *testing.T) {
	score := func(name string, sinr float64, v results.Verdict) results.Score {
		return results.Score{Method: name, Estimate: results.Of(sinr), Verdict: v}
	}
	usual := []results.Score{score("das", 4, ""), score("auto", 10, results.Best)}
	for name, c := range map[string]struct {
		lapse  []results.Score
		lapses int
		want   string
	}{
		"a few flags":     {[]results.Score{score("das", 4, results.Best), score("auto", -40, results.Cancels)}, 2, "use auto."},
		"a third flagged": {[]results.Score{score("das", 4, results.Best), score("auto", -40, results.Cancels)}, 4, "The safest is das"},
		"a few runs less": {[]results.Score{score("das", 4, results.Best)}, 2, "use auto."},
		"many flags":      {[]results.Score{score("das", 4, results.Best), score("auto", -40, results.Cancels)}, 5, "use das."},
	} {
		r := new(results.Results)
		for i := range 12 {
			scores := usual
			if i < c.lapses {
				scores = c.lapse
			}
			r.Captures = append(r.Captures, results.Capture{Basis: results.Estimate, Looks: []results.Look{{Scores: scores}}})
		}
		if got := strings.Join(Campaign(r).Conclusion, " "); !strings.Contains(got, c.want) {
			t.Errorf("%s: %s", name, got)
		}
	}
}
