package scatter

import (
	"math"
	"slices"

	"bfkit/internal/linalg"

	"gonum.org/v1/gonum/floats"
)

// alwaysHeldRatio is the n/N up to which the snapshots are always held in
// memory. They then take no more room than a few copies of the result.
const alwaysHeldRatio = 3

// worthHolding reports whether to iterate on the weights, with a copy of the
// snapshots in memory. With many snapshots a sensor, passes converge as fast.
func (p *problem) worthHolding() bool {
	n, dim := p.Snapshots, p.view.dim
	if dim == 1 {
		return false // two snapshots would swap their weights for ever
	}
	return n <= alwaysHeldRatio*dim || n <= 32*dim && n*dim <= 1<<20
}

// held is an iteration on the weights of snapshots that are kept in memory.
//
// It updates u_j from the leave-one-out form q_j, not from d_j. The solution is
// the same, but d_j depends strongly on u_j itself, and that feedback is what
// makes the usual iteration slow unless n ≫ N. Without it, each step gains about a digit.
//
// The rows y_j begin with unit norm, and each step whitens them again in place.
type held struct {
	*problem
	used   []int // the rows' numbers in the capture
	block  *linalg.Block[complex128]
	sizes  []float64 // what each row's power was divided by, up to a common factor
	u, q   []float64
	shares []float64 // u_j·size_j: the weight of y_j
	norms  []float64 // ‖y_j‖², when Σ share_j·y_j·y_jᴴ = I
	steps  []float64 // about the last change of log u_j
	mixer  *anderson
}

// hold gathers the used snapshots, whitened by factor unless it is nil, with their rough weights.
func (p *problem) hold(factor *triangle) (*held, error) {
	n := p.Snapshots
	h := &held{problem: p, used: make([]int, 0, n), block: linalg.NewBlock[complex128](n, p.view.dim), mixer: newAnderson(n)}
	for _, v := range []*[]float64{&h.sizes, &h.u, &h.q, &h.shares, &h.norms, &h.steps} {
		*v = make([]float64, n)
	}
	for j, w := range p.U {
		if w > 0 {
			h.used = append(h.used, j)
		}
	}
	if err := p.pass(p.view, func(part *part) error { h.gather(part, factor); return nil }); err != nil {
		return nil, err
	}
	unit := typical(h.sizes)
	for k, j := range h.used {
		h.sizes[k] /= unit
		h.u[k], h.norms[k] = p.U[j]*unit, 1
		h.shares[k] = h.u[k] * h.sizes[k]
	}
	return h, nil
}

// gather copies the used rows of a part, scaled to unit norm.
func (h *held) gather(part *part, factor *triangle) {
	from, _ := slices.BinarySearch(h.used, part.first)
	to, _ := slices.BinarySearch(h.used, part.first+len(part.weights))
	if from == to {
		return
	}
	if factor != nil {
		part.block.Solve(factor)
	}
	scales := part.weights
	part.block.Norms(scales)
	for k := from; k < to; k++ {
		j := h.used[k] - part.first
		h.sizes[k] = max(scales[j], 1e-300)
		scales[j] = 1 / math.Sqrt(h.sizes[k])
	}
	part.block.Scale(scales)
	for k := from; k < to; k++ {
		copy(h.block.Fill(k), part.block.Row(h.used[k]-part.first))
	}
}

// leastRoom bounds 1 − c·u_j·d_j. Only rounding, or a weight far from its solution, makes it less.
const leastRoom = 1e-13

// leaveOut finds q_j from the leverage c·u_j·d_j = share_j·‖y_j‖².
func (h *held) leaveOut(c float64) {
	for j := range h.q {
		room := max(1-h.shares[j]*h.norms[j], leastRoom)
		h.q[j] = h.sizes[j] * h.norms[j] / (c * room)
	}
}

// reweigh sets u_j from scale·q_j, and returns the largest change, as a share of the lesser weight.
func (h *held) reweigh(w *weight, scale float64) float64 {
	for j, q := range h.q {
		old, next := h.u[j], w.at(scale*q)
		h.u[j], h.steps[j] = next, 2*(next-old)/(next+old)
	}
	step := largest(h.steps)
	return step / max(1-step/2, 1e-16)
}

// advance moves to the weights that the next step starts from.
func (h *held) advance(mix bool) {
	plain := h.shares[:copy(h.shares, h.u)]
	if mix {
		h.mixer.mix(h.u, h.steps)
	}
	for j, size := range h.sizes {
		// Mixing is linear, and could overshoot to a negative weight.
		h.u[j] = max(h.u[j], plain[j]/4)
		h.shares[j] = h.u[j] * size
	}
}

// store leaves u_j and scale·q_j in the problem.
func (h *held) store(scale float64) {
	for k, j := range h.used {
		h.U[j], h.Tau[j] = h.u[k], scale*h.q[k]
	}
}

// spread returns how unevenly the rows have been stretched since the start.
func (h *held) spread() float64 { return floats.Max(h.norms) / floats.Min(h.norms) }

// solveHeld solves the equation in memory, given the factor from chooseBasis.
func (p *problem) solveHeld(factor *triangle) error {
	h, err := p.hold(factor)
	if err != nil {
		return err
	}
	defer h.block.Release()
	c := float64(p.view.dim) / float64(p.Snapshots)
	w, m, s := newWeight(p.options, p.view.dim, c), p.newMonitor(true), newSchedule(h)
	defer s.finish()
	for precise := true; ; {
		h.leaveOut(c)
		scale := w.balance(h.q, 1)
		change := h.reweigh(&w, scale)
		if done, err := m.step(change, precise); done {
			if err == nil {
				h.store(scale)
			}
			return err
		}
		h.advance(true)
		if precise, err = s.whiten(change); err != nil || h.spread() > collapsed {
			return m.breakdown()
		}
	}
}
