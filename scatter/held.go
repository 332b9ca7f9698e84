package scatter

import (
	"math"
	"slices"

	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"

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
	used    []int // the rows' numbers in the capture; nil if it has no others
	block   *linalg.Block[complex128]
	columns *linalg.Columns // in place of block, if the problem is small
	sizes   []float64       // what each row's power was divided by, up to a common factor
	u, q    []float64
	shares  []float64 // u_j·size_j: the weight of y_j
	norms   []float64 // ‖y_j‖², when Σ share_j·y_j·y_jᴴ = I
	steps   []float64 // about the last change of log u_j
	next    []float64 // the weights before they are mixed
	mixer   *anderson
	memory  kernel.Buffer[float64]
}

func (p *problem) newHeld() *held {
	n := p.Snapshots
	h := &held{problem: p, mixer: newAnderson(n)}
	vectors := [...]*[]float64{&h.sizes, &h.u, &h.q, &h.shares, &h.norms, &h.steps, &h.next}
	h.memory = kernel.NewDirtyBuffer[float64](len(vectors) * n)
	for i, v := range vectors {
		*v = h.memory.Data[i*n:][:n:n]
	}
	return h
}

func (h *held) release() {
	if h.block != nil {
		h.block.Release()
	}
	if h.columns != nil {
		h.columns.Release()
	}
	h.mixer.release()
	h.memory.Release()
}

// hold gathers the used snapshots, whitened by factor unless it is nil, with their rough weights.
func (p *problem) hold(factor *triangle) (*held, error) {
	h := p.newHeld()
	h.used, h.block = make([]int, 0, p.Snapshots), linalg.NewBlock[complex128](p.Snapshots, p.view.dim)
	for j, w := range p.U {
		if w > 0 {
			h.u[len(h.used)], h.used = w, append(h.used, j)
		}
	}
	if err := p.pass(p.view, func(part *part) error { h.gather(part, factor); return nil }); err != nil {
		return nil, err
	}
	h.start()
	return h, nil
}

// start sets out from the rows' sizes and rough weights, in units of a typical size.
func (h *held) start() {
	unit := typical(h.sizes)
	floats.Scale(1/unit, h.sizes)
	floats.Scale(unit, h.u)
	floats.MulTo(h.shares, h.u, h.sizes)
	for k := range h.norms {
		h.norms[k] = 1
	}
}

// leastSize keeps a row's power, and its reciprocal, in range.
const leastSize = 1e-300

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
		h.sizes[k] = max(scales[j], leastSize)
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
	kernel.LeaveOut(len(h.q), h.q, h.sizes, h.shares, h.norms, c, leastRoom)
}

// reweigh finds the next weights from scale·q_j, and returns the largest change, as a share of the lesser weight.
func (h *held) reweigh(w *weight, scale float64) float64 {
	w.all(h.next, h.q, scale)
	kernel.Change(len(h.q), h.steps, h.next, h.u)
	square, step := kernel.Spread(len(h.q), h.steps)
	if math.IsNaN(square) {
		return square
	}
	return step / max(1-step/2, 1e-16)
}

// advance moves to the weights that the next step starts from.
func (h *held) advance(mix bool) {
	if copy(h.u, h.next); mix {
		h.mixer.mix(h.u, h.steps)
	}
	// Mixing is linear, and could overshoot to a negative weight.
	kernel.Share(len(h.u), h.shares, h.u, h.next, h.sizes, 0.25)
}

// store leaves u_j and scale·q_j in the problem.
func (h *held) store(scale float64) {
	if h.used == nil {
		copy(h.U, h.next)
		floats.ScaleTo(h.Tau, scale, h.q)
	}
	for k, j := range h.used {
		h.U[j], h.Tau[j] = h.next[k], scale*h.q[k]
	}
}

// spread returns how unevenly the rows have been stretched since the start.
func (h *held) spread() float64 {
	sum, least, most := kernel.Range(len(h.norms), h.norms)
	return most/least + 0*sum // which is NaN if any norm is
}

// solveHeld solves the equation in memory, given the factor from chooseBasis.
func (p *problem) solveHeld(factor *triangle) error {
	h, err := p.hold(factor)
	if err != nil {
		return err
	}
	defer h.release()
	if isSmall(h.block.Dims()) {
		h.columns = linalg.NewColumns(linalg.View(h.block).RawCMatrix())
	}
	return h.solve()
}

func (h *held) solve() error {
	c := float64(h.view.dim) / float64(h.Snapshots)
	w, m, s := newWeight(h.options, h.view.dim, c), h.newMonitor(true), newSchedule(h)
	defer s.finish()
	for precise := true; ; {
		h.leaveOut(c)
		scale := w.balance(h.q, len(h.q), 1)
		change := h.reweigh(&w, scale)
		if done, err := m.step(change, precise); done {
			if err == nil {
				h.store(scale)
			}
			return err
		}
		h.advance(true)
		var err error
		if precise, err = s.whiten(change); err != nil || h.spread() > collapsed {
			return m.breakdown()
		}
	}
}
