package evaluation

import (
	"math"

	"bfkit/beam"
	"bfkit/internal/evaluation/results"
)

// Thresholds of the verdicts, in dB.
const (
	// Tie is how near the best a method must be to count as good.
	Tie = 0.5
	// TestKept and SourceKept are the levels under which a signal counts as
	// cancelled. The second is measured more roughly, so it allows more.
	TestKept   = -3.0
	SourceKept = -6.0
)

// assignVerdicts sets the verdict of each method that ran. The best has the highest merit
// of those that keep the signal and need no truth. A user's weights can be the best only
// on exact scores, since they may have been trained on the held-out snapshots.
func assignVerdicts(scores []results.Score) {
	var best *results.Score
	var candidates []*results.Score
	for i := range scores {
		s := &scores[i]
		switch m, known := beam.Lookup(s.Method); {
		case s.Verdict == results.CannotRun || math.IsNaN(s.Merit()):
		case known && m.NeedsTruth:
			s.Verdict = results.Bound
		case s.TestKept.Float() < TestKept || s.SourceKept.Float() < SourceKept:
			s.Verdict = results.Cancels
		case !s.Own || s.SINR.Known():
			// Among equals, rounding must not decide: the earlier and simpler method wins.
			if candidates = append(candidates, s); best == nil || s.Merit() > best.Merit()+1e-6 {
				best = s
			}
		}
	}
	for _, s := range candidates {
		if s == best {
			s.Verdict = results.Best
		} else if s.Merit() >= best.Merit()-Tie {
			s.Verdict = results.AsGood
		}
	}
}
