// Package scatter estimates the scatter matrix of array snapshots robustly.
//
// For n snapshots x_j of N sensors, an M-estimator solves
//
//	Z = (1/n) Σ u_j x_j x_jᴴ,  u_j = u(d_j),  d_j = x_jᴴ Z⁻¹ x_j / N,
//
// where the weight function u falls with d, so that wild snapshots count for
// little. No mean is removed. The weights do not depend on the units of the
// data or, unless the estimate is regularised, on the gains of the sensors.
//
// Large problems run on all cores, with the same result for any GOMAXPROCS.
package scatter

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Errors that Estimate and EstimateStream wrap.
var (
	// ErrNoConvergence means that Options.MaxIter iterations did not reach Options.Tol.
	ErrNoConvergence = errors.New("no convergence")
	// ErrNoData means that the capture is empty or all zero.
	ErrNoData = errors.New("no data")
)

// Result is an estimate of the scatter.
//
// All-zero snapshots and sensors are left out, and count in neither n nor N.
type Result struct {
	// Scatter is Z = (1/n) Σ u_j x_j x_jᴴ. It is never loaded, so it may be
	// singular. The rows and columns of dead sensors are 0.
	Scatter *mat.CDense
	// U holds the weights u_j, and Tau the textures τ_j = q_j/γ, where q_j is
	// d_j with x_j left out of Z. Both are 0 for an all-zero snapshot.
	U, Tau []float64
	// Gamma is γ, the mean of q_j.
	Gamma float64
	// Snapshots is n.
	Snapshots int
	// Dead lists the all-zero sensors.
	Dead []int
	// Iterations is the number of times that the weights were computed.
	Iterations int
	// Residual is the largest relative change of a weight in the last
	// iteration or, if n ≫ N, a bound on that in the next.
	Residual float64
	// Regularised is empty if the equation was solved as it stands. Otherwise
	// it says in plain words why not, and what was done.
	Regularised string
}

// Source is a capture that can be read many times. Its methods may be called
// from different goroutines, but never from two at once.
type Source interface {
	// Dims returns the size of the capture.
	Dims() (snapshots, sensors int)
	// Rewind goes back to the first snapshot.
	Rewind() error
	// Read fills dst with whole rows, and returns how many, and io.EOF at the end.
	Read(dst []complex128) (rows int, err error)
}

// Estimate returns the scatter of the snapshots in the rows of x, which must be finite.
func Estimate(x *mat.CDense, o Options) (*Result, error) {
	raw := x.RawCMatrix()
	return estimate(&capture{rows: raw.Rows, sensors: raw.Cols, matrix: raw}, o)
}

// EstimateStream returns exactly what Estimate would, for a capture that need
// not fit in memory. It reads the capture once an iteration and at least twice
// more. It holds at most 24 bytes a snapshot, the result included, beside
// buffers whose greatest size depends only on the number of sensors.
func EstimateStream(src Source, o Options) (*Result, error) {
	rows, sensors := src.Dims()
	return estimate(&capture{rows: rows, sensors: sensors, source: src}, o)
}

// problem is an estimate in progress.
type problem struct {
	*capture
	*Result
	options Options
	sample  *sample
	view    view // the sensors, or combinations of them, that the weights are found from
}

func estimate(c *capture, o Options) (*Result, error) {
	o, err := o.complete()
	if err != nil {
		return nil, err
	}
	if c.rows <= 0 || c.sensors <= 0 {
		return nil, fmt.Errorf("%w: the capture is empty", ErrNoData)
	}
	defer c.release()
	p := newProblem(c, o)
	if err = errUnusual; isSmall(c.rows, c.sensors) {
		err = p.small()
	}
	if errors.Is(err, errUnusual) {
		err = p.general()
	}
	if err != nil {
		return nil, err
	}
	return p.Result, nil
}

func newProblem(c *capture, o Options) *problem {
	both := make([]float64, 2*c.rows)
	return &problem{capture: c, options: o, view: view{dim: c.sensors}, Result: &Result{U: both[:c.rows:c.rows], Tau: both[c.rows:]}}
}

// general makes the estimate of any capture.
func (p *problem) general() error {
	if p.Iterations = 0; p.options.Estimator == SCM {
		return p.sampleCovariance()
	}
	return p.robust()
}

// robust finds the weights, and then the scatter from them.
func (p *problem) robust() error {
	if err := p.findWeights(); err != nil {
		return err
	}
	if err := p.normalise(); err != nil {
		return err
	}
	sum, err := p.gram(view{dim: p.sensors}, func(part *part) error {
		for j := range part.weights {
			part.weights[j] = p.U[part.first+j] / float64(p.Snapshots)
		}
		return nil
	})
	if err != nil {
		return err
	}
	defer sum.Release()
	p.Scatter = sum.Hermitian()
	return nil
}

// normalise turns the q_j in p.Tau into textures.
func (p *problem) normalise() error {
	if p.options.Estimator == Tyler {
		// The equation leaves the scale free. This one gives Z the units of the data.
		scale := median(p.U)
		for j := range p.U {
			p.U[j] /= scale
			p.Tau[j] *= scale
		}
	}
	p.Gamma = floats.Sum(p.Tau) / float64(p.Snapshots)
	if !(p.Gamma >= leastSize && p.Gamma <= math.MaxFloat64) {
		return errRange
	}
	floats.Scale(1/p.Gamma, p.Tau)
	return nil
}

// short reports whether there are too few snapshots for the equation.
func (p *problem) short() bool {
	return float64(p.Snapshots) <= p.options.shortRatio()*float64(p.view.dim)
}

// findWeights leaves u_j in p.U and q_j in p.Tau.
func (p *problem) findWeights() error {
	rough, err := p.surveyLive()
	if err != nil {
		return err
	}
	defer rough.Release()
	if p.short() {
		return p.solveShort()
	}
	factor, err := p.chooseBasis(rough)
	if err != nil {
		return err
	}
	defer factor.Release()
	if p.worthHolding() {
		if err := p.solveHeld(factor); !errors.Is(err, errNoSolution) {
			return err
		}
		return p.solveLoaded(p.startingFactor(factor))
	}
	start := p.startingFactor(factor)
	if err := p.solveByPasses(start, newWeight(p.options, p.view.dim, 0), 0); !errors.Is(err, errNoSolution) {
		return err
	}
	return p.solveLoaded(start)
}

// solveLoaded is the way out when the equation has no solution. One always
// exists with Maronna's weights, which are bounded, and a fixed load.
func (p *problem) solveLoaded(start *mat.CDense) error {
	const load = 0.05
	p.note("too many snapshots repeat or lie in one subspace for a solution to exist, so the weights are Maronna's for a loaded scatter")
	return p.solveByPasses(start, fallback(p.options), load)
}

// note records a reason for regularising.
func (p *problem) note(format string, args ...any) {
	if p.Regularised != "" {
		p.Regularised += "; "
	}
	p.Regularised += fmt.Sprintf(format, args...)
}
