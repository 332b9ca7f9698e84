package locate

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// distinct is the least share of a response that must lie outside the others.
const distinct = 1e-5

// frame is the responses A at some points, factorised as A = Basis·R.
type frame struct {
	points   []Point
	vectors  [][]complex128
	basis    Span
	triangle [][]complex128 // the columns of R
}

// with returns f with one more point, and whether that is distinct from the others.
func (f frame) with(m *Manifold, p Point) (frame, bool) {
	a := m.Vector(p)
	column := f.basis.Extend(a, distinct)
	if column == nil {
		return f, false
	}
	f.points, f.vectors = append(slices.Clip(f.points), p), append(slices.Clip(f.vectors), a)
	f.triangle = append(slices.Clip(f.triangle), column)
	return f, true
}

// newFrame returns the frame of those points that are distinct.
func (m *Manifold) newFrame(points []Point) (f frame) {
	for _, p := range points {
		f, _ = f.with(m, p)
	}
	return f
}

// unmix overwrites coordinates in the basis with the amplitudes of the responses.
func (f frame) unmix(v []complex128) []complex128 {
	for k, column := range slices.Backward(f.triangle) {
		v[k] /= column[k]
		cmplxs.AddScaled(v[:k], -v[k], column[:k])
	}
	return v
}

// explain fits each column as A·amplitudes + residual, and returns Σ‖residual‖² too.
func (f frame) explain(columns [][]complex128) (amplitudes, residuals [][]complex128, cost float64) {
	for _, column := range columns {
		inside, outside := f.basis.Split(column)
		amplitudes, residuals = append(amplitudes, f.unmix(inside)), append(residuals, outside)
		cost += linalg.Energy(outside)
	}
	return amplitudes, residuals, cost
}

// refine moves all points at once so that their responses span the columns as
// nearly as they can: subspace fitting, by Gauss-Newton steps on the variable
// projection. The columns are scaled to errors of unit norm.
func (m *Manifold) refine(f frame, columns [][]complex128) frame {
	amplitudes, residuals, cost := f.explain(columns)
	// Many points make each step dear, and are most often a diffuse patch that no step will fit.
	for range max(3, min(12, 120/len(f.points))) {
		h, g := f.normalEquations(m, amplitudes, residuals)
		step := descent(h, g)
		// An error of one standard deviation in a coordinate costs about 1/(2N).
		enough := 0.1 * float64(len(g)) / float64(len(m.offsets))
		if step == nil || floats.Dot(step, g) < enough {
			break
		}
		before := cost
		for share := 1.0; share > 0.05 && cost == before; share /= 4 {
			points := slices.Clone(f.points)
			for k := range points {
				points[k] = m.moved(points[k], step[k*len(m.free):], share)
			}
			next := m.newFrame(points)
			if a, r, c := next.explain(columns); c < cost && len(next.points) == len(points) {
				f, amplitudes, residuals, cost = next, a, r, c
			}
		}
		if before-cost < enough {
			break
		}
	}
	return f
}

func (f frame) normalEquations(m *Manifold, amplitudes, residuals [][]complex128) (*mat.SymDense, []float64) {
	free := len(m.free)
	size := len(f.points) * free
	h, g := mat.NewSymDense(size, nil), make([]float64, size)
	bySource := make([][]complex128, len(f.points))
	var slopes [][]complex128
	for k := range f.points {
		for _, a := range amplitudes {
			bySource[k] = append(bySource[k], cmplx.Conj(a[k]))
		}
		pull := Combine(len(f.vectors[k]), residuals, bySource[k])
		_, own := m.slopes(f.points[k])
		for _, slope := range own {
			slope = f.basis.Outside(slope)
			i := len(slopes)
			slopes, g[i] = append(slopes, slope), real(cmplxs.Dot(slope, pull))
			for j, other := range slopes {
				h.SetSym(j, i, real(cmplxs.Dot(slope, other)*cmplxs.Dot(bySource[j/free], bySource[k])))
			}
		}
	}
	return h, g
}

// weakest returns the point whose loss would add least to the cost, and how much.
func (f frame) weakest(columns [][]complex128) (index int, loss float64) {
	amplitudes, _, _ := f.explain(columns)
	// The diagonal of (AᴴA)⁻¹ says how well the others could stand in for each point.
	powers, slack := make([]float64, len(f.points)), make([]float64, len(f.points))
	add := func(sums []float64, v []complex128) {
		for k, part := range v {
			sums[k] += real(part)*real(part) + imag(part)*imag(part)
		}
	}
	for _, a := range amplitudes {
		add(powers, a)
	}
	for k := range f.points {
		unit := make([]complex128, len(f.points))
		unit[k] = 1
		add(slack, f.unmix(unit))
	}
	floats.Div(powers, slack)
	index = floats.MinIdx(powers)
	return index, powers[index]
}
