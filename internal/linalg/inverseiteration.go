package linalg

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

const epsilon = 0x1p-52

// vectors returns, in consecutive rows, unit eigenvectors of T for the first m
// of its falling eigenvalues. It uses inverse iteration, as LAPACK's dstein does.
func (t *tridiagonal) vectors(values []float64, m int) []float64 {
	n := len(values)
	// T is scaled so that its norm is at least 1/2, unless it is 0.
	norm := max(math.Abs(values[0]), math.Abs(values[n-1]), 0.5)
	out, lu := make([]float64, m*n), make([]pivotRow, n)
	random := rand.NewPCG(1, 1)
	shift, near := math.Inf(1), 0
	for k, value := range values[:m] {
		// Equal shifts would draw every vector of a cluster the same way.
		shift = min(value, shift-2*epsilon*norm)
		// Vectors of distant eigenvalues come out orthogonal by themselves.
		for values[near]-value > 1e-3*norm {
			near++
		}
		t.factorShifted(lu, shift, epsilon*norm)
		z, neighbours := out[k*n:][:n], out[near*n:k*n]
		for i := range z {
			z[i] = float64(int64(random.Uint64())) * 0x1p-63
		}
		// One more step after the first that shows large growth reaches rounding error.
		for step, grown := 0, 0; step < 6 && grown < 2; step++ {
			solveShifted(lu, z)
			if orthonormalise(z, neighbours)*norm > 1e10 {
				grown++
			}
		}
	}
	return out
}

// orthonormalise removes from z its parts along the orthonormal rows of
// others, scales it to unit norm, and returns the norm that was left.
func orthonormalise(z, others []float64) float64 {
	norm := math.Sqrt(floats.Dot(z, z))
	for pass := 0; pass < 3 && len(others) > 0; pass++ {
		for rest := others; len(rest) > 0; rest = rest[len(z):] {
			floats.AddScaled(z, -floats.Dot(z, rest[:len(z)]), rest[:len(z)])
		}
		before := norm
		if norm = math.Sqrt(floats.Dot(z, z)); norm > before/2 {
			break
		}
	}
	floats.Scale(1/norm, z)
	return norm
}

// pivotRow is one step of Gaussian elimination of a tridiagonal matrix.
type pivotRow struct {
	reciprocal, first, second float64 // the row of U: 1/diagonal, and the two elements after it
	multiplier                float64
	swapped                   bool // with the next row
}

// factorShifted factorises T − shift·I with row exchanges, raising pivots to at least tiny.
func (t *tridiagonal) factorShifted(lu []pivotRow, shift, tiny float64) {
	off := func(i int) float64 {
		if i < len(t.off) {
			return t.off[i]
		}
		return 0
	}
	raised := func(pivot float64) float64 { return math.Copysign(max(math.Abs(pivot), tiny), pivot) }
	pivot, next := t.diagonal[0]-shift, off(0)
	for i, below := range t.off {
		diagonal := t.diagonal[i+1] - shift
		if pivot = raised(pivot); math.Abs(pivot) >= below {
			lu[i] = pivotRow{1 / pivot, next, 0, below / pivot, false}
			pivot, next = diagonal-lu[i].multiplier*next, off(i+1)
		} else {
			lu[i] = pivotRow{1 / below, diagonal, off(i + 1), pivot / below, true}
			pivot, next = next-lu[i].multiplier*diagonal, -lu[i].multiplier*off(i+1)
		}
	}
	lu[len(t.off)] = pivotRow{reciprocal: 1 / raised(pivot)}
}

// solveShifted overwrites z with (T − shift·I)⁻¹z.
func solveShifted(lu []pivotRow, z []float64) {
	for i := range len(z) - 1 {
		if lu[i].swapped {
			z[i], z[i+1] = z[i+1], z[i]
		}
		z[i+1] -= lu[i].multiplier * z[i]
	}
	var next, after float64
	for i := len(z) - 1; i >= 0; i-- {
		z[i] = (z[i] - lu[i].second*after - lu[i].first*next) * lu[i].reciprocal
		next, after = z[i], next
	}
}
