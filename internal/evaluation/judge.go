package evaluation

import (
	"math"
	"slices"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/method"
)

// Thresholds of the verdicts, in dB.
const (
	// Tie is how near the best a method must be to count as good.
	Tie = 0.5
	// TestKept and SourceKept are the levels under which a signal counts as
	// cancelled. The second is measured more roughly, so it allows more.
	TestKept   = -3.0
	SourceKept = -6.0
	// Handicap is the lead that a method needs to be the best although it cancels.
	Handicap = 1.0
)

// judge gives each score that ran its verdict. The best is the method of highest merit,
// less the handicap if it cancels, among those that need no truth. Without the truth a
// user's weights cannot be it, since they may have seen the snapshots that score them.
func judge(scores []results.Score) {
	standing := func(s *results.Score) float64 {
		if s.Verdict == results.Cancels {
			return s.Merit() - Handicap
		}
		return s.Merit()
	}
	var best *results.Score
	var rivals []*results.Score
	for i := range scores {
		s := &scores[i]
		if s.Verdict == results.CannotRun || math.IsNaN(s.Merit()) {
			continue
		}
		if m, known := method.Lookup(s.Method); known && m.NeedsTruth {
			s.Verdict = results.Bound
			continue
		}
		if s.TestKept.Float() < TestKept || s.SourceKept.Float() < SourceKept {
			s.Verdict = results.Cancels
		}
		if !s.Own || s.SINR.Known() {
			// Among equals, rounding must not decide: the earlier and simpler method wins.
			if rivals = append(rivals, s); best == nil || standing(s) > standing(best)+1e-6 {
				best = s
			}
		}
	}
	// A method that cancels is the best only by beating one that does not.
	if !slices.ContainsFunc(rivals, func(s *results.Score) bool { return s.Verdict != results.Cancels }) {
		return
	}
	for _, s := range rivals {
		if s == best {
			s.Verdict = results.Best
		} else if s.Verdict != results.Cancels && s.Merit() >= best.Merit()-Tie {
			s.Verdict = results.AsGood
		}
	}
}
