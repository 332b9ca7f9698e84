package scene

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/internal/linalg"
)

// Model is the fitted scene. Its powers are in the units of the covariance, and its
// vectors have an element for every sensor, with 0 at a dead one. It must not be changed.
type Model struct {
	Sources []Source
	Floor   []float64 // the noise power at each sensor
	// Misfit is how much further the data stray from the model than chance would take
	// them: n·‖R^(−½)·S·R^(−½) − I‖²/N² − 1, or 0. See Fits.
	Misfit float64

	sensors int
	live    []int
	level   float64 // the unit of power in the fit
	f       *fitter
	s       *state
	units   *mat.CDense // the response to each source, of unit norm
	places  []place     // of each source; of its aliases, a real direction
	powers  []float64   // of each source, summed over the sensors
	blurs   []float64   // the variance of each one's place, in squared radians of RMS phase
}

// Source is one fitted source, or one path of it.
type Source struct {
	// Direction is in front of a line, and above a plane. Where sensors are over half
	// a wavelength apart, it may be any of the aliases.
	array.Direction
	Range      float64      // from the origin, in wavelengths; 0 is the far field
	Power      float64      // at a sensor, on average
	Response   []complex128 // of unit norm, with the sensors' errors and its own distortion
	Distortion float64      // the share of its power that is no wave from Direction
}

func (m *Model) describe(f *fitter, s *state) {
	m.f, m.s, m.Misfit, m.Floor = f, s, f.misfit(s), make([]float64, m.sensors)
	for k, i := range m.live {
		m.Floor[i] = s.floor[k] * m.level
	}
	if len(s.waves) == 0 {
		return
	}
	y := f.newScoring(s)
	m.units = mat.NewCDense(len(s.waves), len(s.floor), nil)
	for k, w := range s.waves {
		power, blur := linalg.Energy(linalg.Row(s.responses, k)), 0.0
		for l, c := range f.free {
			blur += f.reach[c] * f.reach[c] / y.diagonal[k*y.each+1+l]
		}
		copy(linalg.Row(m.units, k), unit(linalg.Row(s.responses, k)))
		source := Source{Power: power * m.level / float64(len(m.live)), Response: m.padded(linalg.Row(m.units, k))}
		m.places = append(m.places, f.visible(w.at, f.doubt(blur)))
		source.Direction, source.Range = f.direction(m.places[k])
		source.Distortion = min(1, linalg.Energy(w.distortion)/power)
		m.Sources, m.powers, m.blurs = append(m.Sources, source), append(m.powers, power), append(m.blurs, blur)
	}
}

// padded returns v, of the live sensors, with zeros for the dead ones.
func (m *Model) padded(v []complex128) []complex128 {
	all := make([]complex128, m.sensors)
	for k, i := range m.live {
		all[i] = v[k]
	}
	return all
}

// Fits reports whether chance explains the misfit.
func (m *Model) Fits() bool { return m.Misfit < m.tolerance() }

// Crowded reports whether the sources are so many that they could fit almost any data.
func (m *Model) Crowded() bool { return Crowded(len(m.Sources), len(m.live)) }

// tolerance is the greatest misfit that chance explains. Its standard error is √2/N.
func (m *Model) tolerance() float64 { return math.Sqrt(2*significant)/float64(len(m.live)) + slack }

// Calibrated reports whether the sensors' errors were fitted.
func (m *Model) Calibrated() bool { return m.s.errors != nil }

// Gains returns the complex gain of each sensor toward d, over that which the array
// was given with. A common factor, and a tilt that turns all sources alike, cannot be known.
func (m *Model) Gains(d array.Direction) []complex128 {
	gains, u := make([]complex128, len(m.live)), m.f.cosines(m.f.at(d))
	for i := range gains {
		if gains[i] = 1; m.Calibrated() {
			gains[i] = scale(m.s.errors.levels[i], phasor(m.s.errors.turns(i, u)))
		}
	}
	return m.padded(gains)
}
