// Package array turns sensor positions into steering vectors.
//
// Angles are degrees. Azimuth runs anticlockwise from +x, and elevation up
// from the x-y plane. A line array lies along +y, so that its azimuth is the
// angle from broadside.
package array

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/internal/linalg"
)

const degree = math.Pi / 180

// Direction points from the array at a source. Its angles are in degrees.
type Direction struct {
	Azimuth, Elevation float64
}

// Unit returns the unit vector along d.
func (d Direction) Unit() r3.Vec {
	sinAz, cosAz := math.Sincos(d.Azimuth * degree)
	sinEl, cosEl := math.Sincos(d.Elevation * degree)
	return r3.Vec{X: cosEl * cosAz, Y: cosEl * sinAz, Z: sinEl}
}

// Toward returns the direction of v, which need not have unit length.
func Toward(v r3.Vec) Direction {
	return Direction{math.Atan2(v.Y, v.X) / degree, math.Atan2(v.Z, math.Hypot(v.X, v.Y)) / degree}
}

// Array is a set of sensors at one frequency. It must not change once in use.
type Array struct {
	Positions []r3.Vec     // in wavelengths
	Gains     []complex128 // each sensor's complex response; nil is all ones
	Conjugate bool         // the receiver's phase has the opposite sign
	Focus     float64      // range of a source from the origin, in wavelengths; 0 is the far field
}

// New returns the array of sensors at the positions given, in metres, for a wave
// of the given frequency and speed, in hertz and metres a second. A negative
// frequency, as in the lower half of a complex spectrum, conjugates its phases.
func New(positions []r3.Vec, frequency, speed float64) *Array {
	a := &Array{Positions: make([]r3.Vec, len(positions)), Conjugate: frequency < 0}
	for i, p := range positions {
		a.Positions[i] = r3.Scale(math.Abs(frequency)/speed, p)
	}
	return a
}

// Line returns n sensors along +y, spacing wavelengths apart, the first at the origin.
func Line(n int, spacing float64) *Array {
	positions := make([]r3.Vec, n)
	for i := range positions {
		positions[i].Y = spacing * float64(i)
	}
	return &Array{Positions: positions}
}

// Steering returns the unit-norm response to a source in direction d:
//
//	a_i ∝ g_i·exp(+j2π p_i·u)            in the far field,
//	a_i ∝ g_i·exp(+j2π(R − r_i)) / r_i   at range R, with r_i = ‖R·u − p_i‖.
func (a *Array) Steering(d Direction) []complex128 {
	u := d.Unit()
	response := make([]complex128, len(a.Positions))
	energy := 0.0
	for i, p := range a.Positions {
		lead, level := r3.Dot(p, u), 1.0
		if a.Focus > 0 {
			// A source on top of a sensor must not divide by zero.
			r := max(r3.Norm(r3.Sub(r3.Scale(a.Focus, u), p)), 1e-6*a.Focus)
			// This form of R − r keeps its precision when R is large.
			lead, level = (2*a.Focus*lead-r3.Norm2(p))/(a.Focus+r), a.Focus/r
		}
		if a.Conjugate {
			lead = -lead
		}
		sin, cos := math.Sincos(2 * math.Pi * lead)
		v := complex(level*cos, level*sin)
		if a.Gains != nil {
			v *= a.Gains[i]
		}
		response[i] = v
		energy += linalg.AbsSquared(v)
	}
	cmplxs.ScaleReal(1/math.Sqrt(energy), response)
	return response
}
