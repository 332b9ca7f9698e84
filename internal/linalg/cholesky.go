package linalg

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Cholesky is the factorisation A = L·Lᴴ. It is safe for concurrent use.
type Cholesky struct{ l *Triangle[complex128] }

// NewCholesky factorises the Hermitian matrix whose lower triangle is that of
// a, or returns ErrNotPositive.
func NewCholesky(a *mat.CDense) (*Cholesky, error) {
	l := triangleOf(a)
	if err := l.Factor(); err != nil {
		l.Release()
		return nil, err
	}
	return &Cholesky{l}, nil
}

// PackFactor packs a lower triangular matrix with a real diagonal for Block.Solve.
func PackFactor(lower *mat.CDense) *Triangle[complex128] {
	l := triangleOf(lower)
	for i := 0; i < l.n; i += l.shape.Step {
		l.invertBlock(i)
	}
	for p := range l.panels() {
		l.invertPanel(p)
	}
	return l
}

// Lower returns a copy of L.
func (c *Cholesky) Lower() *mat.CDense { return c.l.Lower() }

// SolveVec returns A⁻¹b.
func (c *Cholesky) SolveVec(b []complex128) []complex128 {
	if len(b) != c.l.n {
		panic(mat.ErrShape)
	}
	x, width := slices.Clone(b), c.l.shape.Width
	for i, s := range x {
		row := c.l.column(i)
		for j, v := range x[:i] {
			s -= row[j*width] * v
		}
		x[i] = scaled(1/real(row[i*width]), s)
	}
	for i := len(x) - 1; i >= 0; i-- {
		row := c.l.column(i)
		s := scaled(1/real(row[i*width]), x[i])
		x[i] = s
		for j := range x[:i] {
			x[j] -= conj(row[j*width]) * s
		}
	}
	return x
}

// Release gives the factor's memory up for reuse.
func (c *Cholesky) Release() { c.l.Release() }
