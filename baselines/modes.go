// Package baselines holds the classical adaptive beamformers.
//
// All are MVDR beams h ∝ R⁻¹a for some model R of the covariance, which [Modes]
// holds by its eigenvectors, so that another look or loading costs O(N²) or less.
//
//	delay-and-sum             Modes{Floor: 1}.Weights(a, 0)
//	sample matrix inversion   modes.Weights(a, 0)
//	diagonal loading          modes.Weights(a, loading)
//	dominant mode rejection   modes.Dominant(m).Weights(a, 0)
//	eigenspace                modes.Weights(modes.Project(a, m), 0)
//	robust Capon              modes.Weights(a, modes.RobustLoading(a, ε))
//
// [Modes.OracleLoading] and [CrossValidation] choose a loading. Every sensor must
// be live: package beam leaves dead ones out before it comes here.
package baselines

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// resolution is the smallest eigenvalue, relative to the largest, that stands
// clear of rounding.
const resolution = 1e-14

// Modes is the positive definite matrix R = Σ λ_i e_i e_iᴴ + Floor·(I − Σ e_i e_iᴴ).
type Modes struct {
	Values  []float64   // the m eigenvalues λ_i
	Vectors *mat.CDense // N×m with orthonormal columns e_i; nil for m = 0
	Floor   float64     // the eigenvalue in every other direction; unused for m = N
}

// Decompose returns the modes of the Hermitian matrix z, in falling order. If z
// is singular, they span its range, and Floor is a tiny positive number.
func Decompose(z *mat.CDense) (Modes, error) {
	eigen, err := linalg.NewEigen(z)
	if err != nil {
		return Modes{}, fmt.Errorf("eigenvalues of the scatter: %w", err)
	}
	floor, rank := resolution*eigen.Values[0], 0
	if !(floor > 0) {
		return Modes{}, linalg.ErrNotPositive
	}
	for rank < len(eigen.Values) && eigen.Values[rank] > floor {
		rank++
	}
	return Modes{eigen.Values[:rank], eigen.Vectors(rank), floor}, nil
}

// split returns the coordinates e_iᴴv, and the rest of v, which is nil for m = N.
func (r Modes) split(v []complex128) (parts, rest []complex128) {
	if len(r.Values) == 0 {
		return nil, slices.Clone(v)
	}
	parts = linalg.MulVec(r.Vectors, linalg.Adjoint, v)
	if len(parts) == len(v) {
		return parts, nil
	}
	rest = cmplxs.SubTo(make([]complex128, len(v)), v, linalg.MulVec(r.Vectors, linalg.Plain, parts))
	// A second pass removes rounding, which a tiny floor would magnify.
	cmplxs.Sub(rest, linalg.MulVec(r.Vectors, linalg.Plain, linalg.MulVec(r.Vectors, linalg.Adjoint, rest)))
	return parts, rest
}

// Solve returns (R + loading·I)⁻¹v.
func (r Modes) Solve(v []complex128, loading float64) []complex128 {
	parts, rest := r.split(v)
	if rest != nil {
		cmplxs.ScaleReal(1/(r.Floor+loading), rest)
	}
	if parts == nil {
		return rest
	}
	for i, value := range r.Values {
		parts[i] *= complex(1/(value+loading), 0)
	}
	solution := linalg.MulVec(r.Vectors, linalg.Plain, parts)
	if rest != nil {
		cmplxs.Add(solution, rest)
	}
	return solution
}

// Weights returns the beam h ∝ (R + loading·I)⁻¹a, scaled so that hᴴa = 1.
func (r Modes) Weights(a []complex128, loading float64) []complex128 {
	h := r.Solve(a, loading)
	cmplxs.Scale(1/cmplxs.Dot(a, h), h)
	return h
}

// leading returns a view of the first m modes, or of all if there are fewer.
func (r Modes) leading(m int) Modes {
	if m = min(m, len(r.Values)); m == 0 {
		return Modes{Floor: r.Floor}
	}
	sensors, _ := r.Vectors.Dims()
	return Modes{r.Values[:m], r.Vectors.Slice(0, sensors, 0, m).(*mat.CDense), r.Floor}
}

// Dominant keeps the first m modes, and replaces the other eigenvalues by their mean.
func (r Modes) Dominant(m int) Modes {
	d := r.leading(m)
	if r.Vectors == nil {
		return d
	}
	sensors, all := r.Vectors.Dims()
	if m = len(d.Values); m < sensors {
		d.Floor = (floats.Sum(r.Values[m:]) + float64(sensors-all)*r.Floor) / float64(sensors-m)
	}
	return d
}

// Project returns the part of a in the span of the first m modes.
func (r Modes) Project(a []complex128, m int) []complex128 {
	d := r.leading(m)
	if d.Vectors == nil {
		return make([]complex128, len(a))
	}
	return linalg.MulVec(d.Vectors, linalg.Plain, linalg.MulVec(d.Vectors, linalg.Adjoint, a))
}
