package locate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// Normalise scales v to unit norm, and returns the norm it had.
func Normalise(v []complex128) float64 {
	norm := math.Sqrt(linalg.Energy(v))
	cmplxs.ScaleReal(1/norm, v)
	return norm
}

// Span is an orthonormal basis.
type Span [][]complex128

// Split returns the coordinates of v in s, and the part of v outside it.
func (s Span) Split(v []complex128) (inside, outside []complex128) {
	inside, outside = make([]complex128, len(s), len(s)+1), slices.Clone(v)
	for k, b := range s {
		inside[k] = cmplxs.Dot(b, outside)
		cmplxs.AddScaled(outside, -inside[k], b)
	}
	return inside, outside
}

// Outside returns the part of v outside s.
func (s Span) Outside(v []complex128) []complex128 {
	outside := slices.Clone(v)
	for _, b := range s {
		cmplxs.AddScaled(outside, -cmplxs.Dot(b, outside), b)
	}
	return outside
}

// Extend adds v to s, and returns its coordinates, unless its energy outside s
// is under least. Then it returns nil.
func (s *Span) Extend(v []complex128, least float64) []complex128 {
	inside, outside := s.Split(v)
	left := linalg.Energy(outside)
	if !(left > least) {
		return nil
	}
	if left < 1e-2*linalg.Energy(v) {
		outside = s.Outside(outside) // what is left is partly rounding
	}
	norm := Normalise(outside)
	*s = append(slices.Clip(*s), outside)
	return append(inside, complex(norm, 0))
}

// Combine returns Σ weights_k·vectors_k, which has the given length.
func Combine(length int, vectors [][]complex128, weights []complex128) []complex128 {
	sum := make([]complex128, length)
	for k, v := range vectors {
		cmplxs.AddScaled(sum, weights[k], v)
	}
	return sum
}

// Columns returns a copy of the first m columns of a.
func Columns(a *mat.CDense, m int) [][]complex128 {
	columns := make([][]complex128, m)
	for k := range columns {
		rows, _ := a.Dims()
		columns[k] = make([]complex128, rows)
		for i := range rows {
			columns[k][i] = a.At(i, k)
		}
	}
	return columns
}

// Matrix returns the matrix with the given columns, or nil if there are none.
func Matrix(columns [][]complex128) *mat.CDense {
	if len(columns) == 0 {
		return nil
	}
	a := mat.NewCDense(len(columns[0]), len(columns), nil)
	for k, column := range columns {
		for i, v := range column {
			a.Set(i, k, v)
		}
	}
	return a
}

// Products returns the matrix of the inner products v_iᴴv_j.
func Products(vectors [][]complex128) *mat.CDense {
	g := mat.NewCDense(len(vectors), len(vectors), nil)
	for i, u := range vectors {
		for j, v := range vectors[:i+1] {
			product := cmplxs.Dot(v, u)
			g.Set(i, j, complex(real(product), -imag(product)))
			g.Set(j, i, product)
		}
		g.Set(i, i, complex(real(g.At(i, i)), 0))
	}
	return g
}

// descent returns the Gauss-Newton step h⁻¹g, in which no coordinate moves by more
// than longestStep, or nil if h is not positive definite. It overwrites h.
func descent(h *mat.SymDense, g []float64) []float64 {
	for k := range g {
		// Damping keeps a coordinate that the data hardly tell from running off.
		h.SetSym(k, k, h.At(k, k)*(1+1e-8)+1e-3*math.Abs(g[k])+1e-300)
	}
	factor, ok := lapack64.Potrf(h.RawSymmetric())
	if !ok {
		return nil
	}
	step := slices.Clone(g)
	lapack64.Potrs(factor, blas64.General{Rows: len(g), Cols: 1, Stride: 1, Data: step})
	floats.Scale(min(1, longestStep/floats.Norm(step, math.Inf(1))), step)
	return step
}

// longestStep is about a third of a beamwidth.
const longestStep = 0.5
