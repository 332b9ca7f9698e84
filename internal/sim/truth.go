package sim

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/units"
)

// Truth is what a trial was drawn from. The noise power σ² is 1.
type Truth struct {
	Signal       []complex128 // the response to the wanted signal, errors and reflections included
	SignalPower  float64
	SignalAbsent bool           // the snapshots do not hold the signal
	Interference *mat.CDense    // covariance of interferers and noise; bursts are left out
	Interferers  [][]complex128 // the response to each interferer
	Azimuths     []float64      // of each interferer
}

// driftSteps is how many places stand for the path of a moving interferer.
const driftSteps = 256

// TruthOver returns the truth between two moments, from 0 to 1, of a trial. A
// moving interferer is spread over its path, and listed at the middle of it.
func (s Scene) TruthOver(e Errors, from, to float64) *Truth {
	s = s.displaced(e)
	t := &Truth{Signal: s.signal(e), SignalPower: units.FromDecibels(s.Signal.Power), SignalAbsent: s.SignalAbsent}
	var emitted []complex128
	for i, source := range s.Interferers {
		t.Interferers = append(t.Interferers, s.interferer(e, i, (from+to)/2))
		t.Azimuths = append(t.Azimuths, s.bearing(i, (from+to)/2).Azimuth)
		steps := 1.0
		if i == 0 && s.drifts() {
			steps = driftSteps
		}
		for k := 0.5; k < steps; k++ {
			emitted = append(emitted, scaled(s.interferer(e, i, from+(to-from)*k/steps), source.Power-units.Decibels(steps))...)
		}
	}
	emitted = slices.Concat(emitted, slices.Concat(s.ambient(e)...), e.Offsets)
	n := len(t.Signal)
	t.Interference = mat.NewCDense(n, n, nil)
	if len(emitted) > 0 {
		t.Interference = linalg.Gram(mat.NewCDense(len(emitted)/n, n, emitted), nil)
	}
	for lag, noise := 0, complex(1, 0); lag < n && noise != 0; lag, noise = lag+1, noise*complex(s.NoiseCorrelation, 0) {
		for a := range n - lag {
			v := t.Interference.At(a, a+lag) + noise*complex(s.noiseLevel(a, n)*s.noiseLevel(a+lag, n), 0)
			t.Interference.Set(a, a+lag, v)
			t.Interference.Set(a+lag, a, cmplx.Conj(v))
		}
	}
	return t
}

// powers returns what the beam h passes of the signal, and of all else.
func (t *Truth) powers(h []complex128) (signal, rest float64) {
	return linalg.OutputPowers(h, t.Signal, t.SignalPower, t.Interference)
}

// SINR returns the output SINR of the beam h, as a ratio.
func (t *Truth) SINR(h []complex128) float64 {
	signal, rest := t.powers(h)
	return signal / rest
}

// Rho returns the paper's ρ: the total output power of the beam h over σ².
func (t *Truth) Rho(h []complex128) float64 {
	signal, rest := t.powers(h)
	return signal + rest
}
