package scatter

import (
	"errors"
	"math"

	"bfkit/internal/linalg"

	"gonum.org/v1/gonum/mat"
)

// loadSteps is the number of steps in which ε follows the weights. Each costs
// an eigendecomposition, and by then ε has settled to a small fraction of itself.
const loadSteps = 4

// solveShort finds weights for a capture too short for the equation.
//
// It takes q_j from W + εI, where W is the weighted sum and ε is a tenth of the
// median of its min(N, n) largest eigenvalues, and sets u_j = u(q_j/median(q)).
// The load enters as one more row for each axis, with the share ε, so that it
// is whitened along with the snapshots.
func (p *problem) solveShort() error {
	p.note("too few snapshots (n = %d for N = %d), so their weights come from a loaded scatter", p.Snapshots, p.view.dim)
	err := p.iterateShort(newWeight(p.options, p.view.dim, 0), true)
	if !errors.Is(err, errNoSolution) {
		return err
	}
	p.note("the weights did not settle, and were found again with Maronna's function")
	return p.iterateShort(fallback(p.options), false)
}

func (p *problem) iterateShort(w weight, mayDiverge bool) error {
	h, err := p.hold(nil)
	if err != nil {
		return err
	}
	defer h.release()
	x, err := compact(linalg.View(h.block))
	if err != nil {
		return err
	}
	n, dim := x.Dims()
	loaded := withAxes(x)
	defer loaded.Release()
	h.shares, h.norms = append(h.shares, make([]float64, dim)...), make([]float64, n+dim)

	m := p.newMonitor(mayDiverge)
	for step := 1; ; step++ {
		if step <= loadSteps && setLoad(h.shares[n:], linalg.Gram(x, h.shares[:n])) != nil {
			return m.breakdown()
		}
		if loaded.Whiten(h.shares, h.norms) != nil {
			return m.breakdown()
		}
		h.leaveOut(float64(p.view.dim) / float64(n))
		if done, err := m.step(h.reweigh(&w, 1/median(h.q)), true); done {
			if err == nil {
				h.store(1)
			}
			return err
		}
		h.advance(step >= loadSteps)
	}
}

// compact returns the rows of x in an orthonormal basis of their own span, if
// that has fewer dimensions: x·xᴴ = V·Λ·Vᴴ, so V·√Λ has the same inner products.
func compact(x *mat.CDense) (*mat.CDense, error) {
	n, dim := x.Dims()
	if n >= dim {
		return x, nil
	}
	eigen, err := linalg.NewEigen(linalg.Mul(x, linalg.Plain, x, linalg.Adjoint))
	if err != nil {
		return nil, err
	}
	v := eigen.Vectors(n)
	for k, value := range eigen.Values {
		root := complex(math.Sqrt(max(value, 0)), 0)
		for j := range n {
			v.Set(j, k, root*v.At(j, k))
		}
	}
	return v, nil
}

// withAxes returns the rows of x, followed by those of the identity.
func withAxes(x *mat.CDense) *linalg.Block[complex128] {
	raw := x.RawCMatrix()
	b := linalg.NewBlock[complex128](raw.Rows+raw.Cols, raw.Cols)
	for j := range raw.Rows {
		copy(b.Fill(j), raw.Data[j*raw.Stride:])
	}
	for i := range raw.Cols {
		row := b.Fill(raw.Rows + i)
		clear(row)
		row[i] = 1
	}
	return b
}

// setLoad fills shares with the ε for the weighted sum w.
func setLoad(shares []float64, w *mat.CDense) error {
	eigen, err := linalg.NewEigen(w)
	if err != nil {
		return err
	}
	values := eigen.Values
	middle := (values[len(values)/2] + values[(len(values)-1)/2]) / 2
	load := max(middle/10, 1e-14*values[0])
	if middle < 1e-14*values[0] {
		// The data has no noise. The load must then hide the rounding errors.
		load = 1e-9 * values[0]
	}
	for i := range shares {
		shares[i] = load
	}
	return nil
}
