package scene

import (
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
)

// Wave returns the steering vector of source k for an array with no errors, which may
// have more sensors than were fitted. The fit leaves the length of a source's direction
// cosines free, so this wave may be slower than the array was told, or in a volume faster.
func (m *Model) Wave(k int, a *array.Array) []complex128 {
	slowness := m.places[k].size()
	if len(m.f.axes) < 3 {
		slowness = max(slowness, 1) // less is an angle out of the line or the plane
	}
	stretched := array.Array{Gains: a.Gains, Conjugate: a.Conjugate, Focus: slowness * m.Sources[k].Range}
	for _, p := range a.Positions {
		stretched.Positions = append(stretched.Positions, r3.Scale(slowness, p))
	}
	return stretched.Steering(m.Sources[k].Direction)
}

// Blur returns the variance of the place of source k, in squared radians of RMS phase over the sensors.
func (m *Model) Blur(k int) float64 { return m.blurs[k] }

// MeanPowers returns the mean power at a sensor of each source, as a beam that nulls the
// others finds it in the sample covariance. A model of the cleaned covariance has less for
// a source that pulses. The model's own power stands where it does not fit, and where
// the noise in that beam, bursts and all, is not well under the source.
func (m *Model) MeanPowers(sample *mat.CDense) (powers []float64) {
	for _, s := range m.Sources {
		powers = append(powers, s.Power)
	}
	sources, sensors := len(powers), len(m.live)
	if sources == 0 || sources >= sensors || !m.Fits() {
		return powers
	}
	inverse := linalg.Mul(m.units, linalg.Conjugate, m.units, linalg.Transpose)
	addIdentity(inverse, dynamicRange*float64(sensors))
	invert(inverse)
	beams := linalg.Mul(inverse, linalg.Transpose, m.units, linalg.Plain)
	noise, outputs := trace(sample), make([]float64, sources)
	for k, s := range m.Sources {
		beam := m.padded(linalg.Row(beams, k))
		image := linalg.MulVec(sample, linalg.Plain, beam)
		noise, outputs[k] = noise-realDot(s.Response, image), realDot(beam, image)
	}
	for k, output := range outputs {
		if own := noise / float64(sensors-sources) * real(inverse.At(k, k)); output > significant*own {
			powers[k] = (output - own) / float64(sensors)
		}
	}
	return powers
}
