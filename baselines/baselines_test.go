package baselines

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/sim"
)

// draw returns snapshots of 12 sensors, unequal weights, and the modes of their scatter.
func draw(t *testing.T, snapshots int) (*mat.CDense, []float64, Modes, *sim.Truth) {
	t.Helper()
	x, truth := sim.Paper(12, snapshots).Draw(1, 0)
	w := floats.Span(make([]float64, snapshots), 0.5/float64(snapshots), 1.5/float64(snapshots))
	modes, err := Decompose(linalg.Gram(x, w))
	if err != nil {
		t.Fatal(err)
	}
	return x, w, modes, truth
}

// direct returns the loaded MVDR beam by Cholesky's method. It overwrites z.
func direct(t *testing.T, z *mat.CDense, a []complex128, loading float64) []complex128 {
	t.Helper()
	for i := range a {
		z.Set(i, i, z.At(i, i)+complex(loading, 0))
	}
	factor, err := linalg.NewCholesky(z)
	if err != nil {
		t.Fatal(err)
	}
	h := factor.SolveVec(a)
	cmplxs.Scale(1/cmplxs.Dot(a, h), h)
	return h
}

func TestLoadedWeights(t *testing.T) {
	for _, snapshots := range []int{7, 40} {
		x, w, modes, truth := draw(t, snapshots)
		if got, want := modes.Weights(truth.Signal, 2), direct(t, linalg.Gram(x, w), truth.Signal, 2); !cmplxs.EqualApprox(got, want, 1e-9) {
			t.Errorf("n = %d: got %v, want %v", snapshots, got, want)
		}
	}
}

func TestDominantModeRejection(t *testing.T) {
	_, _, modes, truth := draw(t, 40)
	// h ∝ a − Σ (1 − floor/λ_i)·e_i e_iᴴa
	want, floor := slices.Clone(truth.Signal), floats.Sum(modes.Values[4:])/8
	for i, part := range linalg.MulVec(modes.Vectors, linalg.Adjoint, truth.Signal)[:4] {
		for k := range want {
			want[k] -= complex(1-floor/modes.Values[i], 0) * part * modes.Vectors.At(k, i)
		}
	}
	cmplxs.Scale(1/cmplxs.Dot(truth.Signal, want), want)
	if got := modes.Dominant(4).Weights(truth.Signal, 0); !cmplxs.EqualApprox(got, want, 1e-10) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRobustCaponSteersAtTheEdgeOfItsBall(t *testing.T) {
	x, w, modes, truth := draw(t, 40)
	a, z := cmplxs.ScaleTo(make([]complex128, 12), 3, truth.Signal), linalg.Gram(x, w)
	for _, epsilon := range []float64{0.01, 0.3, 0.9} {
		// The Lagrange condition of min bᴴR⁻¹b on the ball is b = R(R + γI)⁻¹a.
		b := linalg.MulVec(z, linalg.Plain, modes.Solve(a, modes.RobustLoading(a, epsilon)))
		if moved := math.Pow(cmplxs.Distance(a, b, 2)/3, 2); !scalar.EqualWithinRel(moved, epsilon, 1e-8) {
			t.Errorf("‖b − a‖²/‖a‖² = %g, want %g", moved, epsilon)
		}
	}
}

func TestOracleLoadingBeatsAFineSearch(t *testing.T) {
	_, _, modes, truth := draw(t, 20)
	best := truth.Rho(modes.Weights(truth.Signal, modes.OracleLoading(truth.Signal, truth.Rho)))
	for phi := 0.0; phi < 1; phi += 1e-3 {
		if rho := truth.Rho(modes.Weights(truth.Signal, phi/(1-phi))); rho < best*(1-1e-7) {
			t.Fatalf("φ = %g gives ρ = %g, under %g", phi, rho, best)
		}
	}
}

func TestLeaveOneOutMatchesItsDirectForm(t *testing.T) {
	for _, snapshots := range []int{7, 30} {
		x, w, modes, truth := draw(t, snapshots)
		c := NewCrossValidation(modes, x, w, []float64{0.1, 10, 1e5})
		var sums []float64
		for l, powers := range c.Powers(truth.Signal) {
			sums = append(sums, floats.Sum(powers))
			for j, got := range powers {
				without := slices.Clone(w)
				without[j] = 0
				h := direct(t, linalg.Gram(x, without), truth.Signal, c.Loadings[l])
				if want := math.Pow(cmplx.Abs(cmplxs.Dot(h, x.RawCMatrix().Data[12*j:][:12])), 2); !scalar.EqualWithinRel(got, want, 1e-7) {
					t.Errorf("n = %d, loading %g, snapshot %d: got %g, want %g", snapshots, c.Loadings[l], j, got, want)
				}
			}
		}
		if got := c.Best(truth.Signal); got != c.Loadings[floats.MinIdx(sums)] {
			t.Errorf("chose %g, though the powers are %v", got, sums)
		}
	}
}
