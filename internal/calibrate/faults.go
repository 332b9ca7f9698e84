package calibrate

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
)

// Reversed returns the sensors that are opposed to the rest both at a frequency and at 0 Hz,
// where a delay could not do it.
func (c Calibration) Reversed(frequency float64) []int {
	if sensors := opposed(c.Gains); slices.Equal(sensors, opposed(c.At(frequency))) {
		return sensors
	}
	return nil
}

// opposed returns the sensors whose gains are within 45° of the opposite of their sum. It
// returns none unless all the rest are within 45° of the sum, and outnumber them 2 to 1.
func opposed(gains []complex128) (sensors []int) {
	sum, upright := cmplxs.Sum(gains), 0
	for i, g := range gains {
		switch turn := math.Abs(cmplx.Phase(g * cmplx.Conj(sum))); {
		case g == 0:
		case turn < math.Pi/4:
			upright++
		case turn > 3*math.Pi/4:
			sensors = append(sensors, i)
		default:
			return nil
		}
	}
	if upright < 2*len(sensors) {
		return nil
	}
	return sensors
}

// Discord returns the median distance of some estimates from c, beyond twice their standard
// errors, as a share of a gain. Unlike Error, it does not shrink as estimates are added.
func (c Calibration) Discord(estimates []Estimate) float64 {
	misses := make([]float64, len(estimates))
	for k, e := range estimates {
		misses[k] = math.Sqrt(max(0, 1-Match(c.At(e.Frequency), e.Gains)-4*e.Variance))
	}
	return linalg.Median(misses)
}

// Tilted reports whether the delays are mostly those of a plane wave across a, which is the
// array at the frequency given. A wrong direction or speed of the source leaves such delays.
//
// Regressed on k coordinates, n independent Gaussian delays have an R² that is Beta(k/2, (n−1−k)/2).
func (c Calibration) Tilted(a *array.Array, frequency float64) bool {
	const (
		leastShare = 0.9  // of the delays' variance
		leastPhase = 0.1  // radians RMS
		chance     = 1e-3 // of a false alarm
	)
	axes := a.Axes()
	var design, phases []float64
	for i, delay := range c.Delays {
		if c.Gains[i] == 0 {
			continue
		}
		design, phases = append(design, 1), append(phases, 2*math.Pi*frequency*delay)
		for _, axis := range axes {
			design = append(design, r3.Dot(axis, a.Positions[i]))
		}
	}
	n, k := len(phases), len(axes)
	if k == 0 || n <= k+1 {
		return false
	}
	x, y := mat.NewDense(n, k+1, design), mat.NewVecDense(n, phases)
	var slopes, tilt mat.VecDense
	if slopes.SolveVec(x, y) != nil { // the live sensors spread along fewer axes
		return false
	}
	tilt.MulVec(x, &slopes)
	power := mat.Dot(&tilt, &tilt) // about 0, which is the delays' mean
	share := min(1, power/mat.Dot(y, y))
	return power > leastPhase*leastPhase*float64(n) && share > leastShare &&
		mathext.RegIncBeta(float64(n-1-k)/2, float64(k)/2, 1-share) < chance
}
