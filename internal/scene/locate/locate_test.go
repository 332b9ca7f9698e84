package locate

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
)

// arrays returns a line, a plane and a volume, in the far field and the near.
func arrays() (all []*array.Array) {
	for _, focus := range []float64{0, 12} {
		for axes := range 3 {
			geometry := array.Line(20, 0.5)
			geometry.Focus, geometry.Conjugate = focus, axes == 1
			for i := range geometry.Positions[:20*min(axes, 1)] {
				k := float64(i)
				geometry.Positions[i] = r3.Vec{X: 1 + 2*math.Sin(k*k), Y: 2 * math.Cos(2.4*k), Z: float64(axes-1) * math.Sin(1.7*k)}
				geometry.Gains = append(geometry.Gains, cmplx.Rect(1+k/40, k))
			}
			all = append(all, geometry)
		}
	}
	return all
}

func TestVectorIsTheSteeringVector(t *testing.T) {
	d := array.Direction{Azimuth: 25, Elevation: 35}
	for i, geometry := range arrays() {
		m := NewManifold(geometry, nil)
		if miss := linalg.Energy(Span{geometry.Steering(d)}.Outside(m.Vector(m.At(d)))); miss > 1e-20 {
			t.Errorf("array %d: %g of it is not", i, miss)
		}
	}
}

func TestSlopesMatchDifferences(t *testing.T) {
	for i, geometry := range arrays() {
		m := NewManifold(geometry, nil)
		p := m.At(array.Direction{Azimuth: -40, Elevation: 10})
		_, slopes := m.slopes(p)
		for k, coordinate := range m.free {
			low, high := p, p
			low[coordinate], high[coordinate] = p[coordinate]-1e-5, p[coordinate]+1e-5
			want := cmplxs.SubTo(make([]complex128, 20), m.raw(high), m.raw(low))
			cmplxs.ScaleReal(1/(2e-5*math.Sqrt(linalg.Energy(m.raw(p)))), want)
			if !cmplxs.EqualApprox(slopes[k], want, 1e-7) {
				t.Errorf("array %d, coordinate %d: off by %g", i, coordinate, cmplxs.Distance(slopes[k], want, 2))
			}
		}
	}
}

func TestFitFindsCloseAndCoherentSources(t *testing.T) {
	directions := []array.Direction{{Azimuth: 10}, {Azimuth: 13}, {Azimuth: -35, Elevation: 30}, {Azimuth: 55}}
	for i, geometry := range arrays() {
		pair := geometry.Steering(directions[2])
		cmplxs.AddScaled(pair, 0.7i, geometry.Steering(directions[3]))
		var span Span
		for _, v := range [][]complex128{pair, geometry.Steering(directions[0]), geometry.Steering(directions[1])} {
			span.Extend(v, 0)
		}
		m := NewManifold(geometry, nil)
		fit := m.Fit(span, []float64{1e-8, 1e-8, 1e-8})
		if len(fit.Points) != 4 || len(fit.Misfit) > 0 {
			t.Errorf("array %d: %d points and %d misfits", i, len(fit.Points), len(fit.Misfit))
		}
		for _, d := range directions {
			if !slices.ContainsFunc(fit.Points, func(p Point) bool { return p.Distance(m.At(d)) < 1e-3 }) {
				t.Errorf("array %d: %v was not found", i, d)
			}
		}
	}
}
