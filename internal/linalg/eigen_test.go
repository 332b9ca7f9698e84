package linalg

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// withSpectrum returns a dense Hermitian matrix with the given eigenvalues.
func withSpectrum(rng *rand.Rand, values []float64) *mat.CDense {
	n := len(values)
	q := random(rng, n, n)
	for range 2 {
		c, err := NewCholesky(Gram(q, nil))
		if err != nil {
			panic(err)
		}
		q = c.Whiten(q)
	}
	return Gram(q, values)
}

// checkEigen checks A·V = V·Λ and VᴴV = I, and returns the eigenvalues.
func checkEigen(t *testing.T, name string, a *mat.CDense) []float64 {
	t.Helper()
	e, err := NewEigen(a)
	if err != nil {
		t.Fatal(name, err)
	}
	n := len(e.Values)
	v := e.Vectors(n)
	near(t, name+": A·V", Mul(a, Plain, v, Plain), Mul(v, Plain, diagonal(e.Values), Plain), 1e-11)
	near(t, name+": VᴴV", Mul(v, Adjoint, v, Plain), diagonal(slices.Repeat([]float64{1}, n)), 1e-12)
	m := (n + 2) / 3
	near(t, name+": leading vectors", e.Vectors(m), v.Slice(0, n, 0, m).(*mat.CDense), 0)
	return e.Values
}

var spectra = map[string]func(i, n int) float64{
	"even":     func(i, n int) float64 { return float64(n - 2*i) },
	"equal":    func(_, _ int) float64 { return 3 },
	"zero":     func(_, _ int) float64 { return 0 },
	"clusters": func(i, _ int) float64 { return float64(2 - i/9) },
	"close":    func(i, _ int) float64 { return 1 - float64(i)*3e-16 },
	"nearby":   func(i, _ int) float64 { return 1 - float64(i)*1e-13 },
	"graded":   func(i, _ int) float64 { return math.Pow(0.3, float64(i)) },
	"low rank": func(i, _ int) float64 { return float64(max(0, 3-i)) },
	"spiked":   func(i, n int) float64 { return 1e12*float64(max(0, 3-i)) + float64(n-i)/float64(n) },
	"huge":     func(i, n int) float64 { return 1e280 * float64(n-i) },
	"tiny":     func(i, n int) float64 { return 1e-280 * float64(n-i) },
}

func TestEigenSpectra(t *testing.T) {
	eachKernel(t, func(t *testing.T, _ *rand.Rand) {
		for name, value := range spectra {
			rng := rand.New(rand.NewPCG(5, 6))
			for _, n := range append([]int{110}, sizes...) {
				want := make([]float64, n)
				for i := range want {
					want[i] = value(i, n)
				}
				near(t, name, diagonal(checkEigen(t, name, withSpectrum(rng, want))), diagonal(want), 1e-13)
				near(t, name, diagonal(checkEigen(t, name+", diagonal", diagonal(want))), diagonal(want), 1e-15)
			}
		}
	})
}

func TestEigenStructured(t *testing.T) {
	// Wilkinson's matrices, glued weakly, have clusters that defeat naive inverse iteration.
	glued := build(105, 105, func(i, j int) complex128 {
		switch {
		case i == j:
			return complex(math.Abs(float64(i%21-10)), 0)
		case i-j != 1 && j-i != 1:
			return 0
		case i/21 != j/21:
			return 1e-12
		}
		return 1
	})
	checkEigen(t, "glued", glued)
	checkEigen(t, "ones", build(64, 64, func(_, _ int) complex128 { return 1 }))
	checkEigen(t, "large", Gram(random(rand.New(rand.NewPCG(7, 8)), 200, 401), nil))
}

func TestEigenPhase(t *testing.T) {
	const n = 16
	steering := build(1, n, func(_, i int) complex128 { return cmplx.Rect(0.25, 0.7*float64(i)) })
	e, err := NewEigen(Gram(steering, nil))
	if err != nil {
		t.Fatal(err)
	}
	near(t, "steering vector", e.Vectors(1), formed(steering, Transpose), 1e-14)
	if e.Vectors(0) != nil {
		t.Error("Vectors(0) is not nil")
	}
}

func TestEigenRefusesNonFinite(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		if _, err := NewEigen(diagonal([]float64{1, bad, 2})); err == nil {
			t.Errorf("no error for %v", bad)
		}
	}
}
