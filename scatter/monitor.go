package scatter

import (
	"errors"
	"fmt"
	"math"
)

// errNoSolution reports an iteration that is heading for a singular matrix. It
// does when a subspace holds more than its share of the snapshots.
var errNoSolution = errors.New("the equation has no solution")

const (
	// collapsed is how much more the scatter may shrink in one direction than in
	// another before the iteration is given up.
	collapsed = 1e12
	// An iteration is also given up if its change is far above rounding error,
	// and has not halved in patience steps.
	patience, farAbove = 25, 1e-9
)

// monitor applies the stopping rule to one run of an iteration.
type monitor struct {
	*problem
	mayDiverge bool    // there is another run to fall back on
	best       float64 // the change when it last halved
	since      int     // iterations since then
}

func (p *problem) newMonitor(mayDiverge bool) *monitor {
	return &monitor{problem: p, mayDiverge: mayDiverge, best: math.Inf(1)}
}

// step records an iteration, and reports whether it is the last. Only one that
// was computed in full precision can end in success.
func (m *monitor) step(change float64, precise bool) (done bool, err error) {
	m.Iterations++
	m.Residual = change
	if m.options.Progress != nil {
		m.options.Progress(m.Iterations, change)
	}
	if m.since++; change < m.best/2 {
		m.best, m.since = change, 0
	}
	switch {
	case change < m.options.Tol && precise:
		return true, nil
	case math.IsNaN(change):
		return true, m.breakdown()
	case m.Iterations >= m.options.MaxIter:
		return true, m.unconverged()
	case m.since < patience || m.best <= farAbove:
		return false, nil
	case m.mayDiverge:
		return true, errNoSolution
	}
	// This run is the last resort, and its weights are bounded and usable.
	m.note("they still drifted by %.1g a step", change)
	return true, nil
}

func (m *monitor) unconverged() error {
	return fmt.Errorf("%w: the weights still changed by %.2g in iteration %d, and the tolerance is %g",
		ErrNoConvergence, m.Residual, m.Iterations, m.options.Tol)
}

// breakdown returns the error for an iteration that cannot go on.
func (m *monitor) breakdown() error {
	switch {
	case !m.mayDiverge:
		return errRange
	case m.Iterations >= m.options.MaxIter:
		return m.unconverged()
	}
	return errNoSolution
}
