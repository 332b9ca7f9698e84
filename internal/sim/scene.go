// Package sim draws array captures whose truth is known.
package sim

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
)

// Source is a Gaussian source. Its power is in dB over the noise at one
// sensor, with a unit-norm steering vector: the array gain is included.
type Source struct {
	array.Direction
	Power float64
}

// Scene describes narrowband snapshots
//
//	x_j = Σ √p_i·a(θ_i)·z_ij + √τ_j·o_j,
//
// where o_j is uniform on the sphere ‖o‖² = N and the texture is
// τ = t²·(β − 2)/β with t Student's on β degrees of freedom.
type Scene struct {
	Array       *array.Array
	Snapshots   int
	Signal      Source // its direction is the look direction
	Interferers []Source
	Beta        float64 // +Inf is Gaussian noise

	SignalAbsent     bool    // the signal scores the beam, but is not in the snapshots
	PointingError    float64 // the signal's azimuth less the look's
	GainError        float64 // standard deviation of each sensor's complex gain about 1
	BurstRate        float64 // chance that white noise of BurstPower dB hits a snapshot
	BurstPower       float64
	NoiseCorrelation float64  // ρ in the noise covariance ρ^|a−b| of sensors a and b
	Reflections      []Source // coherent copies of the signal, Power being in dB relative to it
	Drift            float64  // degrees of azimuth that the first interferer moves during the trial

	Imperfections
}

// Paper returns the scene of Yang, Chai and Ma for a half-wavelength line.
func Paper(sensors, snapshots int) Scene {
	s := Scene{
		Array:      array.Line(sensors, 0.5),
		Snapshots:  snapshots,
		Signal:     Source{Power: 5},
		Beta:       5,
		BurstPower: 40,
	}
	for _, azimuth := range []float64{5, 10, 30, 50, 70} {
		s.Interferers = append(s.Interferers, Source{array.Direction{Azimuth: azimuth}, 30})
	}
	return s
}

// Check returns an error if the scene cannot be drawn.
func (s Scene) Check() error {
	switch {
	case s.Snapshots < 1:
		return errors.New("a scene needs at least one snapshot")
	case !(s.Beta > 2):
		return fmt.Errorf("beta is %g, but the noise has finite power only above 2", s.Beta)
	case s.GainError < 0:
		return fmt.Errorf("the gain error is %g, but cannot be negative", s.GainError)
	case s.BurstRate < 0 || s.BurstRate > 1:
		return fmt.Errorf("the burst rate is %g, but is a fraction from 0 to 1", s.BurstRate)
	case math.Abs(s.NoiseCorrelation) >= 1:
		return fmt.Errorf("the noise correlation is %g, but must lie between -1 and 1", s.NoiseCorrelation)
	}
	return s.Imperfections.check()
}

func (s Scene) drifts() bool { return s.Drift != 0 && len(s.Interferers) > 0 }

// response returns what the array, with its gain errors, makes of a source in direction d.
func (s Scene) response(e Errors, d array.Direction) []complex128 {
	a := s.Array.Steering(d)
	cmplxs.Mul(a, e.Gains)
	return a
}

// signal returns the response to the wanted signal and its reflections.
func (s Scene) signal(e Errors) []complex128 {
	arrival := s.Signal.Direction
	arrival.Azimuth += s.PointingError
	a := s.response(e, arrival)
	for i, r := range s.Reflections {
		cmplxs.AddScaled(a, cmplx.Rect(amplitude(r.Power), e.Phases[i]), s.response(e, r.Direction))
	}
	return a
}

// bearing returns the direction of interferer i at a moment from 0 to 1 of the trial.
func (s Scene) bearing(i int, moment float64) array.Direction {
	d := s.Interferers[i].Direction
	if i == 0 {
		d.Azimuth += s.Drift * moment
	}
	return d
}

func (s Scene) interferer(e Errors, i int, moment float64) []complex128 {
	return s.response(e, s.bearing(i, moment))
}

// emitters returns √p·a for each interferer, then for the signal unless it is absent,
// and then for any ambient noise.
func (s Scene) emitters(e Errors) (emitted [][]complex128) {
	for i, source := range s.Interferers {
		emitted = append(emitted, scaled(s.interferer(e, i, 0), source.Power))
	}
	if !s.SignalAbsent {
		emitted = append(emitted, scaled(s.signal(e), s.Signal.Power))
	}
	return append(emitted, s.ambient(e)...)
}

// scaled returns a copy of a with a gain in dB.
func scaled(a []complex128, decibels float64) []complex128 {
	return cmplxs.ScaleRealTo(make([]complex128, len(a)), amplitude(decibels), a)
}

// amplitude converts a power in dB to an amplitude.
func amplitude(decibels float64) float64 { return math.Pow(10, decibels/20) }
