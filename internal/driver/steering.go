package driver

import (
	"cmp"
	"fmt"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/geometry"
	"bfkit/internal/method"
	"bfkit/internal/sys/fault"
)

// leastLikeness is the cosine between a given steering vector and the array's
// nearest own, under which it is taken to be of some other array.
const leastLikeness = 0.9

// lookAlong returns the look for a vector of --steering. If there is an array,
// the look has the direction that suits the vector best. described says whether
// the array is the user's, or only the default line.
func (s *Source) lookAlong(a []complex128, array *geometry.Array, described bool) (method.Look, error) {
	look := method.Look{Steering: a}
	if array == nil {
		return look, nil
	}
	var likeness float64
	look.Direction, likeness = nearest(array, a, cmp.Or(s.Meta.Geometry.Elevation...))
	switch name := s.request.Weights.Steering; {
	case likeness >= leastLikeness:
	case described:
		s.warn("unlike-steering", "%s fits no direction of the array at that --elevation, so whatever relies on the geometry may go wrong", name)
	default:
		return look, fault.WithHint(fmt.Errorf("--null, --forward-backward and --smooth need the geometry, and %s is not of a half-wavelength line", name),
			"describe the array with --array or --spacing")
	}
	return look, nil
}

// nearest returns the direction, at an elevation, whose steering vector is most
// like a, and the cosine between the two.
func nearest(array *geometry.Array, a []complex128, elevation float64) (best geometry.Direction, likeness float64) {
	from, to := array.AzimuthRange()
	step := min(1, 2/geometry.Radius(array.Positions))
	for range 3 {
		for d := (geometry.Direction{Azimuth: from, Elevation: elevation}); d.Azimuth <= to; d.Azimuth += step {
			if l := cmplx.Abs(cmplxs.Dot(array.Steering(d), a)); l > likeness {
				best, likeness = d, l
			}
		}
		from, to, step = best.Azimuth-step, best.Azimuth+step, step/16
	}
	return best, likeness / cmplxs.Norm(a, 2)
}
