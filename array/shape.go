package array

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Centre returns the mean of the positions.
func (a *Array) Centre() r3.Vec {
	var sum r3.Vec
	for _, p := range a.Positions {
		sum = r3.Add(sum, p)
	}
	return r3.Scale(1/float64(len(a.Positions)), sum)
}

// Radius returns the largest distance of a sensor from the centre.
func (a *Array) Radius() float64 {
	centre, radius := a.Centre(), 0.0
	for _, p := range a.Positions {
		radius = max(radius, r3.Norm(r3.Sub(p, centre)))
	}
	return radius
}

// Axes returns the unit vectors along which the sensors spread, widest first:
// one for a line, two for a plane, three for a volume. An axis with under a
// thousandth of the widest spread does not count.
func (a *Array) Axes() []r3.Vec {
	centre := a.Centre()
	moments := mat.NewSymDense(3, nil)
	for _, p := range a.Positions {
		q := r3.Sub(p, centre)
		moments.SymRankOne(moments, 1, mat.NewVecDense(3, []float64{q.X, q.Y, q.Z}))
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(moments, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	var axes []r3.Vec
	for spread, k := eigen.RawValues(), 2; k >= 0 && spread[k] > 1e-6*spread[2]; k-- {
		axes = append(axes, r3.Vec{X: vectors.At(0, k), Y: vectors.At(1, k), Z: vectors.At(2, k)})
	}
	return axes
}

// AzimuthRange returns the azimuths that the array can tell apart: the half
// turn about broadside for a line, whose two sides mirror each other, and
// otherwise the whole turn.
func (a *Array) AzimuthRange() (from, to float64) {
	axes := a.Axes()
	if len(axes) != 1 || math.Abs(axes[0].Z) > 0.999 {
		return -180, 180
	}
	// Of the two broadsides, take the one in (−90°, 90°].
	broadside := 90 - math.Mod(360-math.Round(Toward(axes[0]).Azimuth), 180)
	return broadside - 90, broadside + 90
}

// Beamwidth returns the half-power width in azimuth of the delay-and-sum beam
// toward d, in degrees: 360 if its power never halves.
func (a *Array) Beamwidth(d Direction) float64 {
	look := a.Steering(d)
	within := func(offset float64) bool {
		other := a.Steering(Direction{d.Azimuth + offset, d.Elevation})
		return cmplx.Abs(cmplxs.Dot(look, other)) > math.Sqrt2/2
	}
	// No sensor's phase moves by over a fifth of a radian in one step.
	step := min(5, 0.2/(2*math.Pi*a.Radius())/degree)
	width := 0.0
	for _, side := range []float64{-1, 1} {
		inside := 0.0
		for inside < 180 && within(side*(inside+step)) {
			inside += step
		}
		for half := step / 2; half > step/1000; half /= 2 {
			if within(side * (inside + half)) {
				inside += half
			}
		}
		width += min(inside, 180)
	}
	return width
}

// Spacing returns the median distance from a sensor to its nearest neighbour
// at another place. Above half a wavelength, directions may alias.
func (a *Array) Spacing() float64 {
	nearest := make([]float64, len(a.Positions))
	for i, p := range a.Positions {
		for _, q := range a.Positions {
			if d := r3.Norm(r3.Sub(p, q)); d > 0 && (nearest[i] == 0 || d < nearest[i]) {
				nearest[i] = d
			}
		}
	}
	slices.Sort(nearest)
	return nearest[len(nearest)/2]
}
