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

// assignVerdicts sets the verdict of each method that ran. The best is one of those that
// keep the signal and need no truth. A user's weights can be the best only on exact
// scores, since they may have been trained on the held-out snapshots.
func assignVerdicts(scores []results.Score) {
	var candidates []*results.Score
	top := math.Inf(-1)
	for i := range scores {
		s := &scores[i]
		switch m, known := beam.Lookup(s.Method); {
		case s.Verdict == results.CannotRun || math.IsNaN(s.Merit()):
		case known && m.NeedsTruth:
			s.Verdict = results.Bound
		case s.TestKept.Float() < TestKept || s.SourceKept.Float() < SourceKept:
			s.Verdict = results.Cancels
		case !s.Own || s.SINR.Known():
			candidates, top = append(candidates, s), max(top, s.Merit())
		}
	}
	var best *results.Score
	for _, s := range candidates {
		if s.Merit() < top-Tie {
			continue
		}
		// Among equals, rounding must not decide: the earlier and simpler method wins.
		if s.Verdict = results.AsGood; best == nil || tieBreak(s) > tieBreak(best)+1e-6 {
			best = s
		}
	}
	if best != nil {
		best.Verdict = results.Best
	}
}

// tieBreak ranks the methods whose merits are within Tie of the highest. Estimates that
// close cannot be told apart, so there auto, which is the safest on other data, comes
// first, and then the mean SINR of the test signals decides.
func tieBreak(s *results.Score) float64 {
	switch {
	case !s.TestStrong.Known():
		return s.Merit()
	case s.Method == "auto":
		return math.Inf(1)
	}
	return (s.TestOn.Float() + s.TestOff.Float() + s.TestStrong.Float() + s.TestUnseen.Float()) / 4
}
