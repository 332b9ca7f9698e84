package baselines

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// CrossValidation scores loadings by leaving out one snapshot at a time.
//
// Leaving x_j out of R = Σ w_j x_j x_jᴴ is a change of rank one. With P the inverse
// of the loaded R, p = aᴴPx_j and d = w_j x_jᴴPx_j, the beam toward a that never
// saw x_j puts out
//
//	y_j = p / ((1 − d)·aᴴPa + w_j|p|²).
type CrossValidation struct {
	Loadings []float64 // those tried, rising

	modes   Modes
	weights []float64
	rotated *mat.CDense // row j holds the e_iᴴx_j
	spare   [][]float64 // 1 − d, by loading and snapshot
}

// NewCrossValidation prepares to try the loadings, which must be positive, on the
// rows x_j of x. They are some or all of the snapshots in r = Σ w_j x_j x_jᴴ,
// whose modes come from [Decompose].
func NewCrossValidation(r Modes, x *mat.CDense, w, loadings []float64) *CrossValidation {
	c := &CrossValidation{Loadings: loadings, modes: r, weights: w, rotated: linalg.Mul(x, linalg.Plain, r.Vectors, linalg.Conjugate)}
	inverses := make([][]float64, len(loadings))
	for l, loading := range loadings {
		c.spare = append(c.spare, make([]float64, len(w)))
		for _, value := range r.Values {
			inverses[l] = append(inverses[l], 1/(value+loading))
		}
	}
	squares := make([]float64, len(r.Values))
	for j, weight := range w {
		for i, part := range linalg.Row(c.rotated, j) {
			squares[i] = linalg.AbsSquared(part)
		}
		for l, inverse := range inverses {
			c.spare[l][j] = max(1-weight*floats.Dot(squares, inverse), 1e-12)
		}
	}
	return c
}

// Powers returns |y_j|² for the beam toward a, by loading and snapshot.
func (c *CrossValidation) Powers(a []complex128) [][]float64 {
	values, shares := c.modes.shares(a)
	parts, _ := c.modes.split(a)
	beams, gains := mat.NewCDense(len(c.Loadings), len(parts), nil), make([]float64, len(c.Loadings))
	for l, loading := range c.Loadings {
		for i, value := range values {
			gains[l] += shares[i] / (value + loading)
		}
		for i, part := range parts {
			beams.Set(l, i, cmplx.Conj(part)*complex(1/((values[i]+loading)*gains[l]), 0))
		}
	}
	outputs := linalg.Mul(beams, linalg.Plain, c.rotated, linalg.Transpose)
	powers := make([][]float64, len(c.Loadings))
	for l := range powers {
		powers[l] = make([]float64, len(c.weights))
		for j, y := range linalg.Row(outputs, l) {
			seen := linalg.AbsSquared(y)
			divisor := c.spare[l][j] + c.weights[j]*seen*gains[l]
			powers[l][j] = seen / (divisor * divisor)
		}
	}
	return powers
}

// Best returns the loading whose beam toward a has the least held-back output power.
func (c *CrossValidation) Best(a []complex128) float64 {
	best, least := 0, math.Inf(1)
	for l, powers := range c.Powers(a) {
		if sum := floats.Sum(powers); sum < least {
			best, least = l, sum
		}
	}
	return c.Loadings[best]
}
