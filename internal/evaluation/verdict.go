package evaluation

import (
	"math"
	"slices"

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
	// CancelPenalty is the lead that a method which cancels needs to be the best.
	CancelPenalty = 1.0
)

// assignVerdicts sets the verdict of each method that ran. The best has the highest merit,
// less CancelPenalty if it cancels, of those that need no truth. A user's weights can be
// the best only on exact scores, since they may have been trained on the held-out snapshots.
func assignVerdicts(scores []results.Score) {
	penalised := func(s *results.Score) float64 {
		if s.Verdict == results.Cancels {
			return s.Merit() - CancelPenalty
		}
		return s.Merit()
	}
	var best *results.Score
	var candidates []*results.Score
	for i := range scores {
		s := &scores[i]
		if s.Verdict == results.CannotRun || math.IsNaN(s.Merit()) {
			continue
		}
		if m, known := beam.Lookup(s.Method); known && m.NeedsTruth {
			s.Verdict = results.Bound
			continue
		}
		if s.TestKept.Float() < TestKept || s.SourceKept.Float() < SourceKept {
			s.Verdict = results.Cancels
		}
		if !s.Own || s.SINR.Known() {
			// Among equals, rounding must not decide: the earlier and simpler method wins.
			if candidates = append(candidates, s); best == nil || penalised(s) > penalised(best)+1e-6 {
				best = s
			}
		}
	}
	// A method that cancels is the best only by beating one that does not.
	if !slices.ContainsFunc(candidates, func(s *results.Score) bool { return s.Verdict != results.Cancels }) {
		return
	}
	for _, s := range candidates {
		if s == best {
			s.Verdict = results.Best
		} else if s.Verdict != results.Cancels && s.Merit() >= best.Merit()-Tie {
			s.Verdict = results.AsGood
		}
	}
}
