// Package scan holds spatial spectra over a grid of directions, speeds and ranges:
// their sums over a band, their peaks, and their plots.
package scan

import (
	"math"
	"slices"

	"bfkit/array"
	"bfkit/internal/units"
)

// The axes of a grid, the fastest first.
const (
	Angle     = iota // in degrees: the azimuth, or with a compass the bearing
	Elevation        // in degrees
	Speed            // of the wave, in metres a second; 0 if it is not known
	Range            // of the focus, in metres; 0 is the far field
	axes
)

// AxisName returns what an axis is called.
func AxisName(axis int) string { return [axes]string{"angle", "elevation", "speed", "range"}[axis] }

// Point has a value along each axis.
type Point [axes]float64

// Grid is a set of points. Each axis is evenly spaced, and has one value if it is not scanned.
type Grid struct {
	Axes    [axes][]float64
	Compass *units.Compass
}

// Len returns the number of points.
func (g Grid) Len() int {
	n := 1
	for _, axis := range g.Axes {
		n *= len(axis)
	}
	return n
}

// At returns point i.
func (g Grid) At(i int) (p Point) {
	for axis, place := range g.places(i) {
		p[axis] = g.Axes[axis][place]
	}
	return p
}

// Direction returns that of p.
func (g Grid) Direction(p Point) array.Direction {
	return array.Direction{Azimuth: g.Compass.Azimuth(p[Angle]), Elevation: p[Elevation]}
}

// Shown returns the angle of p as it is reported: a bearing is in [0, 360).
func (g Grid) Shown(p Point) float64 {
	if g.Compass != nil {
		return units.Bearing(p[Angle])
	}
	return p[Angle]
}

// Others returns the axes that are scanned besides the angle.
func (g Grid) Others() (scanned []int) {
	for axis := Angle + 1; axis < axes; axis++ {
		if len(g.Axes[axis]) > 1 {
			scanned = append(scanned, axis)
		}
	}
	return scanned
}

// AtEnd reports whether p lies at an end of a scanned axis, where a peak may be only a slope.
func (g Grid) AtEnd(p Point, axis int) bool {
	low, high := g.bounds(axis)
	return low < high && min(p[axis]-low, high-p[axis]) < math.Abs(g.step(axis))/100
}

// places returns where point i lies along each axis.
func (g Grid) places(i int) (at [axes]int) {
	for axis, values := range g.Axes {
		at[axis], i = i%len(values), i/len(values)
	}
	return at
}

func (g Grid) step(axis int) float64 {
	if values := g.Axes[axis]; len(values) > 1 {
		return values[1] - values[0]
	}
	return 0
}

// bounds returns the ends of an axis. An angle that closes on itself has none.
func (g Grid) bounds(axis int) (low, high float64) {
	if axis == Angle && g.turn() > 0 {
		return math.Inf(-1), math.Inf(1)
	}
	ends := []float64{g.Axes[axis][0], g.Axes[axis][len(g.Axes[axis])-1]}
	return slices.Min(ends), slices.Max(ends)
}

// turn returns the number of steps in a whole turn of the angle, or 0 if the grid
// does not close on itself.
func (g Grid) turn() int {
	steps := 360 / math.Abs(g.step(Angle))
	if whole := math.Round(steps); whole >= 3 && whole <= float64(len(g.Axes[Angle])) && math.Abs(steps-whole) < 1e-6 {
		return int(whole)
	}
	return 0
}

// wrapped returns p with its angle in the turn that the grid covers.
func (g Grid) wrapped(p Point) Point {
	if g.turn() > 0 {
		low := slices.Min(g.Axes[Angle])
		p[Angle] = low + units.Bearing(p[Angle]-low)
	}
	return p
}

// apart returns the most steps between two points along any axis.
func (g Grid) apart(p, q Point) (steps float64) {
	for axis := range axes {
		gap := p[axis] - q[axis]
		if axis == Angle {
			gap = math.Remainder(gap, 360)
		}
		if step := g.step(axis); step != 0 {
			steps = max(steps, math.Abs(gap/step))
		}
	}
	return steps
}
