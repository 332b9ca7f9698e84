package evaluation

import (
	"math"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/report"
)

// scoreExactly scores the beams against the truth of the cell.
func (l *scoredLook) scoreExactly(cell cell, look beam.Look) error {
	truth := cell.truth
	oracle, err := cell.model.Weights(look, beam.Options{Method: "oracle", Truth: cell.options.Truth})
	if err != nil {
		return err
	}
	best := truth.SINR(oracle.Weights)
	l.interferers = truth.Azimuths
	for _, b := range l.runnable() {
		b.rho, b.sinr, b.oracleSINR = truth.Rho(b.weights), truth.SINR(b.weights), best
		for _, a := range truth.Interferers {
			b.nulls = append(b.nulls, Response(b.weights, a)*linalg.Energy(look.Steering))
		}
	}
	return nil
}

// offTarget reports whether the true signal is outside the main lobe of look. Multipath may
// raise the norm of its response, so that norm counts as 1 at most.
func offTarget(look beam.Look, truth *sim.Truth) bool {
	return Response(look.Steering, truth.Signal) < mainLobe*linalg.Energy(look.Steering)*min(1, linalg.Energy(truth.Signal))
}

// measurePatterns sets the white-noise gain, beampattern and peak sidelobe of each beam.
// Without an array there is no beampattern.
func (l *scoredLook) measurePatterns(geometry *array.Array, look beam.Look) {
	for _, b := range l.runnable() {
		b.whiteNoise = results.Decibels(report.WhiteNoiseGain(b.weights, look.Steering))
	}
	if geometry == nil {
		return
	}
	var centre int
	l.azimuths, centre = patternAzimuths(geometry, look.Direction)
	beams, scale := l.runnable(), linalg.Energy(look.Steering)
	for _, azimuth := range l.azimuths {
		a := geometry.Steering(array.Direction{Azimuth: azimuth, Elevation: look.Direction.Elevation})
		for _, b := range beams {
			b.pattern = append(b.pattern, results.Decibels(Response(b.weights, a)*scale))
		}
	}
	for _, b := range beams {
		b.sidelobe = report.PeakSidelobe(b.pattern, l.das.pattern, centre)
	}
}

// patternAzimuths samples the unambiguous azimuths of the array, finely enough to catch
// the peak of each lobe, and the index of the look among them.
func patternAzimuths(geometry *array.Array, look array.Direction) (azimuths []float64, centre int) {
	from, to := geometry.AzimuthRange()
	span := to - from
	switch {
	case span == 360:
		from = look.Azimuth - 180
	case look.Azimuth < from || look.Azimuth > to:
		// The look lies on the mirrored side of a line.
		from += 180 * math.Floor((look.Azimuth-from)/180)
	}
	// A lobe is about 29°/radius wide, with the radius in wavelengths.
	step := max(0.005, min(1, 2/geometry.Radius()))
	centre = int((look.Azimuth - from) / step)
	for i := -centre; look.Azimuth+float64(i)*step <= from+span; i++ {
		azimuths = append(azimuths, look.Azimuth+float64(i)*step)
	}
	return azimuths, centre
}
