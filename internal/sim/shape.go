package sim

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
)

// Shape is a layout of sensors half a wavelength apart.
type Shape int

// The shapes. All lie in the horizontal plane.
const (
	Line Shape = iota
	Circle
	Plane // a nearly square grid
)

// Shapes lists every Shape.
var Shapes = []Shape{Line, Circle, Plane}

func (s Shape) String() string { return [...]string{"line", "circle", "plane"}[s] }

// Array returns that many sensors in the shape.
func (s Shape) Array(sensors int) *array.Array {
	if s == Line {
		return array.Line(sensors, 0.5)
	}
	a, side := new(array.Array), int(math.Sqrt(float64(sensors)))
	for i := range sensors {
		if s == Circle {
			p := cmplx.Rect(float64(sensors)/(4*math.Pi), 2*math.Pi*float64(i)/float64(sensors))
			a.Positions = append(a.Positions, r3.Vec{X: real(p), Y: imag(p)})
		} else {
			a.Positions = append(a.Positions, r3.Vec{X: float64(i/side) / 2, Y: float64(i%side) / 2})
		}
	}
	return a
}
