package linalg

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Whitener returns L and L⁻ᵀ, where L·Lᴴ is the Hermitian matrix whose lower triangle is
// that of a, or ErrNotPositive. The product of a row xᵀ with L⁻ᵀ is (L⁻¹x)ᵀ.
func Whitener(a *mat.CDense) (lower, whitener *mat.CDense, err error) {
	// Up to this size, tiles take longer to set up than the sums themselves.
	const mostPlain = 12
	n, _ := a.Dims()
	if n <= mostPlain {
		return plainWhitener(a)
	}
	c, err := NewCholesky(a)
	if err != nil {
		return nil, nil, err
	}
	defer c.Release()
	b := NewBlock[complex128](n, n)
	defer b.Release()
	for i := range n {
		row := b.Fill(i)
		clear(row)
		row[i] = 1
	}
	b.Solve(c.l)
	out := make([]complex128, n*n)
	for i := range n {
		copy(out[i*n:], b.Row(i))
	}
	return c.Lower(), mat.NewCDense(n, n, out), nil
}

// plainWhitener finds each column of L in turn, and the column of L⁻ᵀ that it completes.
func plainWhitener(a *mat.CDense) (lower, whitener *mat.CDense, err error) {
	n, _ := a.Dims()
	both := make([]complex128, 2*n*n)
	l, w := both[:n*n:n*n], both[n*n:]
	for j := range n {
		own := l[j*n:][:j]
		pivot := real(Row(a, j)[j])
		for _, v := range own {
			pivot -= AbsSquared(v)
		}
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return nil, nil, ErrNotPositive
		}
		root := math.Sqrt(pivot)
		inverse := 1 / root
		l[j*n+j], w[j*n+j] = complex(root, 0), complex(inverse, 0)
		for i := j + 1; i < n; i++ {
			sum, other := Row(a, i)[j], l[i*n:][:j]
			for k, v := range own {
				sum -= other[k] * conj(v)
			}
			l[i*n+j] = scaled(inverse, sum)
		}
		for i := range j {
			var sum complex128
			other := w[i*n:][:j]
			for k := i; k < j; k++ {
				sum -= own[k] * other[k]
			}
			w[i*n+j] = scaled(inverse, sum)
		}
	}
	return mat.NewCDense(n, n, l), mat.NewCDense(n, n, w), nil
}
