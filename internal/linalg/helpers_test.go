package linalg

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"
)

// sizes straddle every tile, step and panel.
var sizes = []int{1, 2, 3, 4, 5, 7, 8, 9, 12, 13, 23, 24, 25, 32, 49, 67}

// eachKernel runs a seeded test on every kernel that this processor has.
func eachKernel(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	kernel.Each(func(name string) {
		t.Run(name, func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	})
}

// random returns a Gaussian matrix, as a view whose surroundings are NaN.
func random(rng *rand.Rand, rows, cols int) *mat.CDense {
	stride := cols + rng.IntN(4)
	data := make([]complex128, rows*stride)
	for i := range data {
		data[i] = cmplx.NaN()
		if i%stride < cols {
			data[i] = complex(rng.NormFloat64(), rng.NormFloat64())
		}
	}
	return mat.NewCDense(rows, stride, data).Slice(0, rows, 0, cols).(*mat.CDense)
}

func build(rows, cols int, element func(i, j int) complex128) *mat.CDense {
	out := mat.NewCDense(rows, cols, nil)
	for i := range rows {
		for j := range cols {
			out.Set(i, j, element(i, j))
		}
	}
	return out
}

func diagonal(d []float64) *mat.CDense {
	out := mat.NewCDense(len(d), len(d), nil)
	for i, v := range d {
		out.Set(i, i, complex(v, 0))
	}
	return out
}

func formed(a *mat.CDense, op Op) *mat.CDense {
	rows, cols := a.Dims()
	switch op {
	case Transpose:
		return build(cols, rows, a.T().At)
	case Adjoint:
		return build(cols, rows, a.H().At)
	case Conjugate:
		return build(rows, cols, a.H().T().At)
	}
	return build(rows, cols, a.At)
}

// product is the oracle: gonum's product of the factors.
func product(first *mat.CDense, rest ...*mat.CDense) *mat.CDense {
	for _, next := range rest {
		out := mat.NewCDense(first.RawCMatrix().Rows, next.RawCMatrix().Cols, nil)
		cblas128.Gemm(blas.NoTrans, blas.NoTrans, 1, first.RawCMatrix(), next.RawCMatrix(), 0, out.RawCMatrix())
		first = out
	}
	return first
}

// near fails unless got is want, to tol times the largest element of want.
func near(t *testing.T, what string, got, want *mat.CDense, tol float64) {
	t.Helper()
	rows, cols := want.Dims()
	if r, c := got.Dims(); r != rows || c != cols {
		t.Fatalf("%s: got %d×%d, want %d×%d", what, r, c, rows, cols)
	}
	var worst, largest float64
	for i := range rows {
		for j := range cols {
			worst = math.Max(worst, cmplx.Abs(got.At(i, j)-want.At(i, j)))
			largest = max(largest, cmplx.Abs(want.At(i, j)))
		}
	}
	if !(worst <= tol*largest) {
		t.Errorf("%s, %d×%d: error %.3g in elements up to %.3g", what, rows, cols, worst, largest)
	}
}

// Whiten returns the matrix whose row j is L⁻¹x_j, for the rows x_j of x.
func (c *Cholesky) Whiten(x *mat.CDense) *mat.CDense {
	rows, cols := x.Dims()
	out := make([]complex128, rows*cols)
	run(ceilDiv(rows, stripRows), rows*cols*cols/2, func(i int) {
		first := i * stripRows
		b := NewBlock[complex128](min(stripRows, rows-first), cols)
		defer b.Release()
		load(b, x, first)
		b.Solve(c.l)
		for j := range b.rows {
			copy(out[(first+j)*cols:], b.Row(j))
		}
	})
	return mat.NewCDense(rows, cols, out)
}
