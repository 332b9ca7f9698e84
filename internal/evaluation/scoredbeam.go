package evaluation

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/beam"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
)

// scoredBeam is one method toward one look in one cell. What was not measured is NaN.
type scoredBeam struct {
	options   beam.Options
	fixed     bool           // a user's weights, which are not trained
	weights   []complex128   // trained on the whole cell
	folded    [][]complex128 // trained without each fold
	cannotRun string         // the reason, or ""
	choice    string
	reason    string

	rho, sinr, oracleSINR   float64   // from the truth
	nulls                   []float64 // power response toward each interferer
	power, median           float64   // of the held-out output
	estimate                float64   // the SINR of the source in the main lobe, or else the mean of the next four, in dB
	on, off, strong, unseen float64   // the test signal's SINR in dB: on the look, off it, strong too, and absent from training
	burstFreePower          float64   // the mean held-out power without isolated bursts
	kept                    float64   // level of the off-look test signal over delay-and-sum's, in dB
	source                  float64   // likewise of the source in the main lobe
	whiteNoise, sidelobe    float64   // dB
	pattern                 []float64 // dB
}

func newBeam(o beam.Options) scoredBeam {
	nan := math.NaN()
	return scoredBeam{options: o, rho: nan, sinr: nan, oracleSINR: nan, power: nan, median: nan,
		estimate: nan, on: nan, off: nan, strong: nan, unseen: nan, kept: nan, source: nan, whiteNoise: nan, sidelobe: nan}
}

func (b *scoredBeam) train(model *beam.Model, look beam.Look) error {
	made, err := model.Weights(look, b.options)
	if err == nil {
		b.weights, b.choice, b.reason = made.Weights, made.Choice, made.Reason
	}
	return err
}

// userBeam scales a user's weights to hᴴa = 1, so that their output power compares with the others'.
func userBeam(h, a []complex128) scoredBeam {
	b := newBeam(beam.Options{})
	b.fixed = true
	if gain := cmplxs.Dot(a, h); cmplx.Abs(gain) > 1e-12*cmplxs.Norm(h, 2)*cmplxs.Norm(a, 2) {
		b.weights = slices.Clone(h)
		cmplxs.Scale(1/gain, b.weights)
	} else {
		b.cannotRun = "the weights pass nothing from the look direction"
	}
	return b
}

// Options returns o set to the named method, which may be results.Printed.
func Options(name string, o beam.Options) beam.Options {
	if o.Method = name; name == results.Printed {
		o.Method, o.Signal, o.NoiseReference = "spiked", "present", "mean"
	}
	return o
}

// Refusal returns why a method cannot run, given its error.
func Refusal(err error) string {
	return strings.TrimPrefix(err.Error(), beam.ErrCannotRun.Error()+": ")
}

// Response returns |hᴴa|², the power that the beam h passes of a source with steering vector a.
func Response(h, a []complex128) float64 { return linalg.AbsSquared(cmplxs.Dot(h, a)) }
