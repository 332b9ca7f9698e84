package beam

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/spiked"
)

// Options chooses a beamformer and its constraints. Zero values are the defaults.
type Options struct {
	Method         string        // a name from Methods
	Signal         spiked.Signal // whether the wanted signal is in the snapshots
	NoiseReference NoiseReference

	Loading     *float64 // for loaded, as a multiple of the noise power; nil cross-validates it
	Sector      float64  // for auto and reconstruct, degrees either side of the look that may hold the signal; 0 follows the beamwidth
	Widen       float64  // for auto and reconstruct, the width of each null in beamwidths, for interferers that move
	Uncertainty float64  // for robust-capon, ε as a fraction of ‖a‖²
	Equalise    bool     // for das, divide each sensor by its gain in the array, in place of weighting it by that

	Nulls  []array.Direction
	MinWNG *float64 // a floor on white-noise gain in dB, where delay-and-sum has 10·log10 N

	Truth *Truth // for the oracle methods
}

// NoiseReference is the noise power that the spiked methods weigh nulls against.
type NoiseReference string

// The noise references.
const (
	Trimmed NoiseReference = "trimmed" // the mean without bursts, and the default
	Mean    NoiseReference = "mean"    // the mean of all snapshots, as in the paper
)

// Truth is the scene that a simulated capture was drawn from.
type Truth struct {
	Signal       []complex128 // the response to the wanted signal
	SignalPower  float64
	Interference *mat.CDense // the covariance of interferers and noise
}

// sinr returns the output SINR of the beam h, as a ratio.
func (t *Truth) sinr(h []complex128) float64 {
	signal, rest := linalg.OutputPowers(h, t.Signal, t.SignalPower, t.Interference)
	return signal / rest
}

// Check returns an *OptionError if an option has a value that no data could suit.
func (o Options) Check() error {
	_, known := Lookup(o.Method)
	switch {
	case !known:
		return badOption("Method", "is %q, but must be one of %s", o.Method, strings.Join(names(), ", "))
	case !slices.Contains([]spiked.Signal{"", spiked.Auto, spiked.Present, spiked.Absent}, o.Signal):
		return badOption("Signal", "is %q, but must be auto, present or absent", o.Signal)
	case !slices.Contains([]NoiseReference{"", Trimmed, Mean}, o.NoiseReference):
		return badOption("NoiseReference", "is %q, but must be trimmed or mean", o.NoiseReference)
	case o.Loading != nil && (!(*o.Loading >= 0) || math.IsInf(*o.Loading, 1)):
		return badOption("Loading", "is %g, but must be a number from 0 up", *o.Loading)
	case !(o.Sector >= 0 && o.Sector <= 180):
		return badOption("Sector", "is %g, but must be from 0 to 180 degrees", o.Sector)
	case !(o.Widen >= 0) || math.IsInf(o.Widen, 1):
		return badOption("Widen", "is %g, but must be a number of beamwidths from 0 up", o.Widen)
	case !(o.Uncertainty >= 0 && o.Uncertainty < 1):
		return badOption("Uncertainty", "is %g, but must be a fraction under 1", o.Uncertainty)
	case o.MinWNG != nil && math.IsNaN(*o.MinWNG):
		return badOption("MinWNG", "is NaN, but must be a number of decibels")
	}
	return nil
}
