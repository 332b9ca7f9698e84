package scatter

import (
	"math"

	"bfkit/internal/linalg"
)

// schedule runs the early steps of a held iteration in single precision, which
// is twice as fast, and the last in double. A small problem, held as columns, has no such steps.
type schedule struct {
	*held
	single   *linalg.Block[complex64] // nil once its time is over
	previous float64                  // the change before the last
}

func newSchedule(h *held) *schedule {
	s := &schedule{held: h, previous: math.Inf(1)}
	// With fewer sensors, the padding to twice as wide a vector eats the gain.
	if h.columns == nil && h.view.dim >= 24 {
		s.single = linalg.Narrow(h.block)
	}
	return s
}

// finish ends the steps in single precision.
func (s *schedule) finish() {
	if s.single != nil {
		s.single.Release()
		s.single = nil
	}
}

// whiten whitens the rows with their current shares, given the change in the
// last step, and reports whether it used double precision.
func (s *schedule) whiten(change float64) (precise bool, err error) {
	const (
		noise     = 1e-7 // about the error that single precision leaves in the weights
		mostSteps = 20
		// Rounding errors grow with the stretch that follows them.
		mostSpread = 1e6
	)
	if s.columns != nil {
		return true, s.columns.Whiten(s.shares, s.norms)
	}
	rate := change / s.previous
	s.previous = change
	// The coming step will see a change of about rate·change, and leave rate times that.
	coarse := change > 1e-2 || rate < 0.9 && change*rate*rate > noise && change*rate > s.options.Tol
	if s.single != nil && coarse && change > s.options.Tol && s.Iterations < mostSteps {
		if s.single.Whiten(s.shares, s.norms) == nil && s.spread() < mostSpread {
			return false, nil
		}
	}
	s.finish()
	return true, s.block.Whiten(s.shares, s.norms)
}
