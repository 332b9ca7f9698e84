package linalg

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/mat"
)

func TestCholesky(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range sizes {
			x := random(rng, 2*n+3, n)
			a := Gram(x, nil)
			c, err := NewCholesky(a)
			if err != nil {
				t.Fatal(err)
			}
			l := c.Lower()
			near(t, "L·Lᴴ", product(l, formed(l, Adjoint)), a, 1e-14)
			near(t, "L·Whiten", product(c.Whiten(x), formed(l, Transpose)), x, 1e-14)
			near(t, "PackFactor", (&Cholesky{PackFactor(l)}).Whiten(x), c.Whiten(x), 0)

			b := formed(random(rng, n, 1), Plain)
			near(t, "A·SolveVec", product(a, mat.NewCDense(n, 1, c.SolveVec(b.RawCMatrix().Data))), b, 1e-13)
		}
	})
}

// The factorisation multiplies by inverses of small blocks, which must not
// cost it the backward stability of substitution.
func TestCholeskyIllConditioned(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, strong := range []int{1, 2, 3, 6} {
			values := slices.Repeat([]float64{1}, 30)
			for i := range strong {
				values[i] = 1e12
			}
			a := withSpectrum(rng, values)
			c, err := NewCholesky(a)
			if err != nil {
				t.Fatal(err)
			}
			near(t, "L·Lᴴ", product(c.Lower(), formed(c.Lower(), Adjoint)), a, 1e-14)
		}
	})
}

func TestCholeskyRefuses(t *testing.T) {
	for _, bad := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		for _, n := range []int{1, 14, 300} {
			d := slices.Repeat([]float64{1}, n)
			d[n/2] = bad
			if _, err := NewCholesky(diagonal(d)); !errors.Is(err, ErrNotPositive) {
				t.Errorf("%v on a diagonal of %d: got %v", bad, n, err)
			}
		}
	}
}

func TestBlockWhiten(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range append([]int{171}, sizes...) {
			x, w := random(rng, 2*n+3, n), make([]float64, 2*n+3)
			for j := range w {
				w[j] = 0.5 + rng.Float64()
			}
			b := NewBlock[complex128](len(w), n)
			load(b, x, 0)
			checkWhiten(t, Narrow(b), x, w, 1e-5)
			checkWhiten(t, b, x, w, 1e-13)
		}
	})
}

func checkWhiten[C kernel.Complex](t *testing.T, b *Block[C], x *mat.CDense, w []float64, tol float64) {
	c, err := NewCholesky(Gram(x, w))
	if err != nil {
		t.Fatal(err)
	}
	want, norms := c.Whiten(x), make([]float64, len(w))
	if err := b.Whiten(w, norms); err != nil {
		t.Fatal(err)
	}
	near(t, "rows", build(b.rows, b.cols, func(j, i int) complex128 { return complex128(b.Row(j)[i]) }), want, tol)
	inner := product(want, formed(want, Adjoint))
	near(t, "norms", build(b.rows, 1, func(j, _ int) complex128 { return complex(norms[j], 0) }),
		build(b.rows, 1, func(j, _ int) complex128 { return inner.At(j, j) }), tol)
}
