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

// margin returns two standard errors, in dB, of the ratio of two powers that each have this relative variance.
func margin(variance float64) float64 { return max(Tie, 2*math.Sqrt(2*variance)*10/math.Ln10) }

// assignVerdicts sets the verdict of each method that ran. The best is one of those that
// keep the signal and need no truth. A user's weights can be the best only on exact
// scores, since they may have been trained on the held-out snapshots. Among estimates
// auto, which is the safest on other data, is the best unless another leads it by the margin.
func assignVerdicts(scores []results.Score, margin results.Number) {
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
		// Among equals, rounding must not decide: the earlier and simpler method wins.
		if s.Merit() >= top-Tie && (best == nil || tieBreak(s) > tieBreak(best)+1e-6) {
			best = s
		}
	}
	for _, s := range candidates {
		if s.Method == "auto" && top-s.Merit() <= margin.Float() {
			best = s
		}
	}
	for _, s := range candidates {
		if s == best {
			s.Verdict = results.Best
		} else if s.Merit() >= min(top-Tie, best.Merit()) {
			s.Verdict = results.AsGood
		}
	}
}

// tieBreak ranks the methods whose merits are within Tie of the highest: by the mean SINR of the test signals, if there are any.
func tieBreak(s *results.Score) float64 {
	if !s.TestStrong.Known() {
		return s.Merit()
	}
	return (s.TestOn.Float() + s.TestOff.Float() + s.TestStrong.Float() + s.TestUnseen.Float()) / 4
}
