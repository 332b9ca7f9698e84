package linalg

import (
	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/mat"
)

// Solve overwrites each row x_j of b with L⁻¹x_j.
func (b *Block[C]) Solve(l *Triangle[C]) {
	if l.n != b.cols {
		panic(mat.ErrShape)
	}
	b.strips(b.triangularWork(), func(from, to int) {
		for p := range l.panels() {
			b.solvePanel(l, p, from, to)
		}
	})
}

// solvePanel finds the columns of panel p in rows [first, last), given the earlier columns.
func (b *Block[C]) solvePanel(l *Triangle[C], p, first, last int) {
	width := b.shape.Width
	x, rows := b.buf.Data[first*b.stride:], roundUp(last-first, b.shape.Rows)
	panel, from, to := l.panel(p)
	kernel.Product(kernel.Sub, rows, to-from, from, x[from:], b.stride, x, b.stride, 1, panel, width)
	kernel.Product(kernel.Set, rows, to-from, to-from, x[from:], b.stride, x[from:], b.stride, 1, l.inverse(from), width)
}

// Whiten overwrites each row x_j of b with y_j = L⁻¹x_j, where L·Lᴴ = Σ w_j·x_j·x_jᴴ
// and w ≥ 0, and sets norms[j] = ‖y_j‖². On ErrNotPositive the block is spoilt.
//
// The sum, the factorisation and the solve form one queue of tasks, so that no
// core idles between them and the factorisation is shared out too.
func (b *Block[C]) Whiten(w, norms []float64) error {
	l := NewTriangle[C](b.cols)
	defer l.Release()
	u, f := newUpdate(l, b, w, 1), newFactoring(l)
	defer u.release()
	groups := u.groups()
	run(groups+ceilDiv(b.rows, stripRows), 2*b.triangularWork(), func(task int) {
		if task < groups {
			u.accumulate(task, kernel.Add)
			for p, last := u.group(task); p < last; p++ {
				f.factorPanel(p)
			}
			return
		}
		from := (task - groups) * stripRows
		to := min(from+stripRows, b.rows)
		for p := range l.panels() {
			f.gates[p].wait()
			b.solvePanel(l, p, from, to)
		}
		kernel.Norms(norms[from:to], b.buf.Data[from*b.stride:], b.stride, b.padded)
	})
	return f.err()
}
