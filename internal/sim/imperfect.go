package sim

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/units"
)

// Imperfections are the ways in which a real capture departs from calibrated
// sensors, steady sources and independent snapshots. Zero values are none.
type Imperfections struct {
	PhaseError    float64 // standard deviation of each sensor's phase, in degrees
	PositionError float64 // and of each of its coordinates, in sensor spacings
	Bow           float64 // how far the middle sensor sags along +x, in spacings; the shape is a parabola

	NoisySensor float64  // dB by which the middle sensor's noise is raised
	Ambient     *float64 // spherically isotropic noise, in dB at each sensor
	Offset      *float64 // a constant, different at each sensor, of this mean power in dB

	Duty            float64 // the share of snapshots in which each interferer is on, at the same mean power
	TimeCorrelation float64 // that of one snapshot with the next, as oversampling gives
}

func (m Imperfections) check() error {
	switch {
	case m.PhaseError < 0 || m.PositionError < 0:
		return fmt.Errorf("the phase and position errors are %g and %g, but cannot be negative", m.PhaseError, m.PositionError)
	case m.Duty < 0 || m.Duty > 1:
		return fmt.Errorf("the duty is %g, but is a fraction from 0 to 1", m.Duty)
	case math.Abs(m.TimeCorrelation) >= 1:
		return fmt.Errorf("the time correlation is %g, but must lie between -1 and 1", m.TimeCorrelation)
	}
	return nil
}

// moves reports whether the sensors are not where the array says.
func (m Imperfections) moves() bool { return m.PositionError != 0 || m.Bow != 0 }

// draw adds to e what lasts for a trial. It draws nothing for an imperfection
// that is absent, so that such a scene keeps its random numbers.
func (m Imperfections) draw(e *Errors, random *rand.Rand) {
	for i := range e.Gains {
		if m.PhaseError != 0 {
			e.Gains[i] *= cmplx.Rect(1, m.PhaseError*math.Pi/180*random.NormFloat64())
		}
		if m.moves() {
			shift := r3.Scale(m.PositionError, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
			along := 2*float64(i)/float64(max(1, len(e.Gains)-1)) - 1
			shift.X += m.Bow * (1 - along*along)
			e.Shifts = append(e.Shifts, shift)
		}
		if m.Offset != nil {
			e.Offsets = append(e.Offsets, complex(amplitude(*m.Offset), 0)*Gaussian(random))
		}
	}
}

// noiseLevel returns the amplitude of the noise at sensor i of n.
func (m Imperfections) noiseLevel(i, n int) float64 {
	if i != n/2 {
		return 1
	}
	return amplitude(m.NoisySensor)
}

// pulses returns the amplitude of each of so many interferers in one snapshot, or nil if they are steady.
func (m Imperfections) pulses(interferers int, random *rand.Rand) []float64 {
	if m.Duty == 0 {
		return nil
	}
	levels := make([]float64, interferers)
	for i := range levels {
		if random.Float64() < m.Duty {
			levels[i] = 1 / math.Sqrt(m.Duty)
		}
	}
	return levels
}

// displaced returns s with its sensors where they really are.
func (s Scene) displaced(e Errors) Scene {
	if e.Shifts == nil {
		return s
	}
	actual, spacing := *s.Array, s.Array.Spacing()
	actual.Positions = nil
	for i, p := range s.Array.Positions {
		actual.Positions = append(actual.Positions, r3.Add(p, r3.Scale(spacing, e.Shifts[i])))
	}
	s.Array = &actual
	return s
}

// ambient returns √p·a for each of the plane waves that stand for ambient noise.
// They lie on a Fibonacci lattice, four for each sensor, which fills the rank.
func (s Scene) ambient(e Errors) (emitted [][]complex128) {
	if s.Ambient == nil {
		return nil
	}
	const perSensor = 4
	waves := perSensor * len(e.Gains)
	for k := range waves {
		// The lattice winds about y, so that a line sees evenly spaced sines.
		y := (2*float64(k)+1)/float64(waves) - 1
		z, x := math.Sincos(2 * math.Pi * math.Phi * float64(k))
		from := array.Toward(r3.Vec{X: x * math.Sqrt(1-y*y), Y: y, Z: z * math.Sqrt(1-y*y)})
		emitted = append(emitted, scaled(s.response(e, from), *s.Ambient-units.Decibels(perSensor)))
	}
	return emitted
}
