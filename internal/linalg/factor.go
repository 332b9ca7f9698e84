package linalg

import (
	"errors"
	"math"
	"sync/atomic"

	"bfkit/internal/linalg/kernel"
)

// ErrNotPositive reports a matrix that is not positive definite.
var ErrNotPositive = errors.New("matrix is not positive definite")

// Factor overwrites A with L such that A = L·Lᴴ, or returns ErrNotPositive.
func (t *Triangle[C]) Factor() error {
	f := newFactoring(t)
	run(t.panels(), t.n*t.n*t.n/6, f.factorPanel)
	return f.err()
}

// factoring is a Cholesky factorisation in progress, from left to right. Each
// panel needs those before it, but its upper rows need only the earliest.
type factoring[C kernel.Complex] struct {
	*Triangle[C]
	gates  []gate // by panel: it is factorised
	failed atomic.Bool
}

func newFactoring[C kernel.Complex](t *Triangle[C]) *factoring[C] {
	return &factoring[C]{Triangle: t, gates: make([]gate, t.panels())}
}

func (f *factoring[C]) err() error {
	if f.failed.Load() {
		return ErrNotPositive
	}
	return nil
}

func (f *factoring[C]) factorPanel(p int) {
	defer f.gates[p].open()
	width, step, tile := f.shape.Width, f.shape.Step, f.shape.Rows
	panel, from, to := f.panel(p)
	for i := 0; i < to && !f.failed.Load(); i += step {
		if i < from {
			f.gates[i/width].wait()
		}
		skip := max(0, i-from)
		rows := panel[i*width:]
		kernel.Product(kernel.Sub|kernel.Conj, step, to-from-skip, i, rows[skip:], width, f.column(i), 1, width, panel[skip:], width)
		if i >= from {
			f.factorBlock(i)
			skip += step
		}
		// Multiply by the block's inverse in place: upwards, as it is triangular.
		for r := step - tile; r >= 0; r -= tile {
			kernel.Product(kernel.Conj, tile, to-from-skip, r+tile, rows[r*width+skip:], width, f.inverse(i)[r:], 1, width, rows[skip:], width)
		}
	}
	f.invertPanel(p)
}

// maxStep is the largest Step of any kernel.
const maxStep = 8

// factorBlock factorises and inverts the Step×Step diagonal block that starts at row first.
func (f *factoring[C]) factorBlock(first int) {
	width, n := f.shape.Width, min(f.shape.Step, f.n-first)
	block := f.column(first)[first*width:]
	var r [maxStep][maxStep]complex128
	for i := range n {
		var reciprocal float64
		for j := i; j < n; j++ {
			s := complex128(block[i*width+j])
			for k := range i {
				s -= conj(r[k][i]) * r[k][j]
			}
			if j == i {
				if !(real(s) > 0 && real(s) <= math.MaxFloat64) {
					f.failed.Store(true)
					return
				}
				s, reciprocal = complex(real(s), 0), 1/math.Sqrt(real(s))
			}
			r[i][j] = scaled(reciprocal, s)
			block[i*width+j] = C(r[i][j])
		}
	}
	f.invertBlock(first)
}

// invertBlock stores the inverse of the Step×Step diagonal block of R that starts at row first.
func (t *Triangle[C]) invertBlock(first int) {
	width, n := t.shape.Width, min(t.shape.Step, t.n-first)
	block, out := t.column(first)[first*width:], t.inverse(first)
	var inverse [maxStep][maxStep]complex128
	for j := range n {
		reciprocal := 1 / real(complex128(block[j*width+j]))
		for i := range j {
			var s complex128
			for k := i; k < j; k++ {
				s += inverse[i][k] * complex128(block[k*width+j])
			}
			inverse[i][j] = scaled(-reciprocal, s)
			out[i*width+j] = C(inverse[i][j])
		}
		inverse[j][j] = complex(reciprocal, 0)
		out[j*width+j] = C(inverse[j][j])
	}
}

// invertPanel completes the inverse of the diagonal block of panel p, given
// those of its steps. With it, a solve needs only products of the full width.
func (t *Triangle[C]) invertPanel(p int) {
	width, step := t.shape.Width, t.shape.Step
	panel, from, to := t.panel(p)
	inverse := t.inverse(from)
	for i := step; i < to-from; i += step {
		kernel.Product(kernel.Sub, i, step, i, inverse[i:], width, inverse, width, 1, panel[from*width+i:], width)
		kernel.Product(kernel.Set, i, step, step, inverse[i:], width, inverse[i:], width, 1, t.inverse(from+i), width)
	}
}
