package detect

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
)

const (
	degree = math.Pi / 180
	// mostLooks bounds the grid, and mostSteering the values of all its steering vectors.
	mostLooks, mostSteering = 1 << 18, 1 << 25
)

// ErrManyLooks reports a grid of directions that is too large to test.
var ErrManyLooks = errors.New("there are too many looks to test")

// looks is a grid of directions, azimuth changing fastest.
type looks struct {
	azimuths, elevations axis
	steering             [][]complex128
}

// axis is a rising list of angles.
type axis struct {
	angles    []float64
	low, high float64 // how far past its ends a target may be placed
	known     bool    // an angle on it is worth reporting
}

// newLooks returns the grid of the angles given. In place of a nil list it
// takes all that the array can tell apart, density to a beamwidth.
func newLooks(a *array.Array, azimuths, elevations []float64, density float64) (looks, error) {
	var plan, upright array.Array // the array seen from above, and its heights
	for _, p := range a.Positions {
		plan.Positions, upright.Positions = append(plan.Positions, r3.Vec{X: p.X, Y: p.Y}), append(upright.Positions, r3.Vec{Z: p.Z})
	}
	// An aperture of D wavelengths has D beamwidths to a radian. Under a tenth
	// of a wavelength, it tells nothing.
	perRadian := func(a *array.Array) float64 { return min(mostLooks, density*(2*a.Radius()+0.5)) }
	wide, tall := plan.Radius() > 0.05, upright.Radius() > 0.05
	l := looks{azimuths: givenAxis(azimuths, wide), elevations: givenAxis(elevations, len(elevations) > 1)}
	if from, to := plan.AzimuthRange(); azimuths == nil && wide && to-from < 360 {
		l.azimuths = halfTurn(from+90, perRadian(&plan))
	} else if azimuths == nil && wide {
		l.azimuths = wholeTurn(perRadian(&plan))
	}
	if elevations == nil && tall {
		l.elevations = halfTurn(0, perRadian(&upright))
	}
	count := len(l.azimuths.angles) * len(l.elevations.angles)
	if count > min(mostLooks, mostSteering/len(a.Positions)) {
		return l, fmt.Errorf("%w, for an array that is %.4g wavelengths across", ErrManyLooks, 2*a.Radius())
	}
	for i := range count {
		l.steering = append(l.steering, a.Steering(l.at(i)))
	}
	return l, nil
}

func (l looks) at(i int) array.Direction {
	columns := len(l.azimuths.angles)
	return array.Direction{Azimuth: l.azimuths.angles[i%columns], Elevation: l.elevations.angles[i/columns]}
}

func givenAxis(angles []float64, known bool) axis {
	if angles = slices.Compact(slices.Sorted(slices.Values(angles))); len(angles) == 0 {
		angles = []float64{0}
	}
	return axis{angles, angles[0], angles[len(angles)-1], known}
}

// halfTurn returns angles about broadside whose sines are evenly spaced, as the
// beams of a line are. Neither end is among them: to a half-wavelength line the
// two are alike, and would tie for a target near one.
func halfTurn(broadside, perRadian float64) axis {
	x := axis{angles: make([]float64, int(math.Ceil(2*perRadian))), low: broadside - 90, high: broadside + 90, known: true}
	for i := range x.angles {
		x.angles[i] = broadside + math.Asin(float64(2*i+1)/float64(len(x.angles))-1)/degree
	}
	return x
}

func wholeTurn(perRadian float64) axis {
	x := axis{angles: make([]float64, int(math.Ceil(2*math.Pi*perRadian))), known: true}
	step := 360 / float64(len(x.angles))
	for i := range x.angles {
		x.angles[i] = -180 + step*float64(i)
	}
	x.low, x.high = -180-step, 180
	return x
}

// between returns the angles on either side of angle i.
func (x axis) between(i int) (low, high float64) {
	low, high = x.low, x.high
	if i > 0 {
		low = x.angles[i-1]
	}
	if i+1 < len(x.angles) {
		high = x.angles[i+1]
	}
	return low, high
}
