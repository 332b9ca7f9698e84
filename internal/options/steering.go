package options

import (
	"cmp"
	"fmt"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/sys/fault"
)

// leastCosine is the cosine between a given steering vector and the array's
// nearest own, under which it is taken to be of some other array.
const leastCosine = 0.9

// lookAlong returns the look for a vector of the steering file called name. If there
// is an array, the look has the direction that suits the vector best.
func (in Input) lookAlong(name string, a []complex128, geometry *array.Array) (beam.Look, error) {
	look := beam.Look{Steering: a}
	if geometry == nil {
		return look, nil
	}
	var cosine float64
	look.Direction, cosine = Nearest(geometry, a, cmp.Or(in.Geometry.Elevation...))
	switch {
	case cosine >= leastCosine:
	case in.Geometry.Described():
		in.Warn("unlike-steering", "%s fits no direction of the array at that --elevation, so whatever relies on the geometry may go wrong", name)
	default:
		return look, fault.WithHint(fmt.Errorf("--null, --forward-backward and --smooth need the geometry, and %s is not of a half-wavelength line", name),
			"describe the array with --array or --spacing")
	}
	return look, nil
}

// Nearest returns the direction, at an elevation, whose steering vector is most
// like a, and the cosine between the two.
func Nearest(geometry *array.Array, a []complex128, elevation float64) (best array.Direction, cosine float64) {
	from, to := geometry.AzimuthRange()
	step := min(1, 2/geometry.Radius())
	for range 3 {
		for d := (array.Direction{Azimuth: from, Elevation: elevation}); d.Azimuth <= to; d.Azimuth += step {
			if l := cmplx.Abs(cmplxs.Dot(geometry.Steering(d), a)); l > cosine {
				best, cosine = d, l
			}
		}
		from, to, step = best.Azimuth-step, best.Azimuth+step, step/16
	}
	return best, cosine / cmplxs.Norm(a, 2)
}
