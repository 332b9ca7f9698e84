package options

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"bfkit/array"
	"bfkit/internal/frontend"
	"bfkit/internal/meta"
	"bfkit/internal/sidefile"
	"bfkit/internal/sys/fault"
)

// withCalibration returns g with the gains and delays of the file called name.
func withCalibration(g meta.Geometry, name string) (meta.Geometry, error) {
	c, err := sidefile.Calibration(name)
	g.Calibration, g.Delays, g.DelaysInSamples = nil, c.Delays, c.InSamples
	for _, gain := range c.Gains {
		g.Calibration = append(g.Calibration, [2]float64{real(gain), imag(gain)})
	}
	return g, err
}

// timedGeometry returns the geometry with its delays in seconds. The input is called name.
func (l Layout) timedGeometry(name string) (meta.Geometry, error) {
	g := l.Geometry
	stepped := slices.ContainsFunc(strings.Split(l.Capture.Rows, ","), func(slice string) bool { return strings.Count(slice, ":") > 1 })
	switch {
	case !g.DelaysInSamples:
		return g, nil
	case l.Rate == 0:
		return g, frontend.NeedsRate(name, "--calibration has delays in samples")
	case g.Frequency != 0:
		return g, fault.WithHint(fault.Usagef("--calibration has delays in samples, which may or may not turn the carrier's phase too"),
			"give the delay of the signal on the air in seconds, with a column of phases for what the mixer adds")
	case stepped || l.Capture.Resample != 0:
		return g, fault.WithHint(fault.Usagef("--calibration has delays in samples, and the rate is not the recorder's"), "give the delays in seconds")
	}
	g.Delays, g.DelaysInSamples = slices.Clone(g.Delays), false
	for i := range g.Delays {
		g.Delays[i] /= l.Rate
	}
	return g, nil
}

// addDelays multiplies the gain of a sensor that records τ late by exp(−j2πfτ), or
// by its conjugate for a receiver whose phase has the opposite sign.
func addDelays(a *array.Array, delays []float64, frequency float64, conjugate bool) {
	if conjugate {
		frequency = -frequency
	}
	for i, delay := range delays {
		a.Gains[i] *= cmplx.Rect(1, -2*math.Pi*frequency*delay)
	}
}
