package scatter

import (
	"errors"

	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
)

// isSmall reports whether so many snapshots are best worked on as linalg.Columns.
func isSmall(rows, dim int) bool { return dim <= 32 && rows*dim <= 1<<13 }

// errUnusual sends a small capture the general way, which can tell what is the matter with it.
var errUnusual = errors.New("the capture needs more care")

// small is the whole estimate for a small capture, from one copy of it in place of
// three passes. It returns errUnusual for all-zero snapshots, too few of them, a rank
// under N, or an equation with no solution.
func (p *problem) small() error {
	raw, err := p.slab(0)
	if err != nil {
		return err
	}
	x, powers := linalg.NewColumns(raw), p.Tau
	defer x.Release()
	x.Norms(powers)
	if sum, least, _ := kernel.Range(p.rows, powers); !(least >= leastPower && sum <= mostPower) {
		return errUnusual
	}
	p.Snapshots = p.rows
	if p.options.Estimator == SCM {
		for j := range p.U {
			p.U[j], p.Tau[j] = 1, 1
		}
		p.Gamma = 1
	} else if err := p.smallWeights(x, powers); err != nil {
		return err
	}
	p.Scatter = x.Mean(p.U)
	for i := range p.sensors {
		if p.Scatter.At(i, i) == 0 {
			p.Dead = append(p.Dead, i)
		}
	}
	return nil
}

// smallWeights does what surveyLive, chooseBasis and solveHeld do.
func (p *problem) smallWeights(x *linalg.Columns, powers []float64) error {
	if p.short() || p.sensors == 1 {
		return errUnusual
	}
	h, y := p.newHeld(), x.Clone()
	defer h.release()
	roughWeights(h.u, powers)
	if h.columns = y; y.Whiten(h.u, h.sizes) != nil || y.Independence(x) < suspectPivot(p.sensors) {
		return errUnusual
	}
	if _, least, _ := kernel.Range(p.rows, h.sizes); least < leastSize {
		return errUnusual
	}
	y.Divide(h.sizes)
	h.start()
	if err := h.solve(); errors.Is(err, errNoSolution) {
		return errUnusual
	} else if err != nil {
		return err
	}
	return p.normalise()
}
