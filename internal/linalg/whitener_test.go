package linalg

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestWhitener(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range sizes {
			x := random(rng, 2*n+3, n)
			a := Gram(x, nil)
			lower, whitener, err := Whitener(a)
			if err != nil {
				t.Fatal(err)
			}
			for what, pair := range map[string][2]*mat.CDense{
				"L·Lᴴ":  {Mul(lower, Plain, lower, Adjoint), a},
				"L⁻¹·L": {Mul(whitener, Transpose, lower, Plain), diagonal(slices.Repeat([]float64{1}, n))},
			} {
				if !cmplxs.EqualApprox(pair[0].RawCMatrix().Data, pair[1].RawCMatrix().Data, 1e-11) {
					t.Errorf("N = %d: %s is wrong", n, what)
				}
			}
			// The leverages of the rows that made the matrix add up to its rank.
			if sum := floats.Sum(RowEnergies(x, whitener, Plain)); !(math.Abs(sum-float64(n)) < 1e-10) {
				t.Errorf("N = %d: the whitened rows have the energy %g", n, sum)
			}
			a.Set(n-1, n-1, 0)
			if _, _, err := Whitener(a); !errors.Is(err, ErrNotPositive) {
				t.Errorf("N = %d: an indefinite matrix gave %v", n, err)
			}
		}
	})
}
