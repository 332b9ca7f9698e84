package sim

import (
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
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

// powers returns what the beam h passes of the signal, and of all else.
func (t *Truth) powers(h []complex128) (signal, rest float64) {
	gain := cmplx.Abs(cmplxs.Dot(h, t.Signal))
	return t.SignalPower * gain * gain, real(cmplxs.Dot(h, linalg.MulVec(t.Interference, linalg.Plain, h)))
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
