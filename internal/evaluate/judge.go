package evaluate

import (
	"math"

	"bfkit/internal/method"
	"bfkit/internal/results"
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

// judge gives each score that ran its verdict. The best is the method of highest
// merit among those that need no truth and keep the signal. Without the truth a
// user's weights cannot be it, since they never trained on the test signal.
func judge(scores []results.Score) {
	var best *results.Score
	var rivals []*results.Score
	for i := range scores {
		s := &scores[i]
		m, known := method.Lookup(s.Method)
		switch {
		case s.Verdict == results.CannotRun || math.IsNaN(s.Merit()):
		case known && !s.Own && m.NeedsTruth:
			s.Verdict = results.Bound
		case s.TestKept.Float() < TestKept || s.SourceKept.Float() < SourceKept:
			s.Verdict = results.Cancels
		case !s.Own || s.SINR.Known():
			// Among equals, rounding must not decide: the earlier and simpler method wins.
			if rivals = append(rivals, s); best == nil || s.Merit() > best.Merit()+1e-6 {
				best = s
			}
		}
	}
	for _, s := range rivals {
		if s == best {
			s.Verdict = results.Best
		} else if s.Merit() >= best.Merit()-Tie {
			s.Verdict = results.AsGood
		}
	}
}
