// Package evaluation scores beamformers on a capture: exactly if its truth is
// known, and otherwise on snapshots held back from training.
//
// Each (block, bin) cell is scored by itself, many at once. A tally then takes
// them in order, and sums them up.
package evaluation

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/method"
)

// Config says what to score, and how.
type Config struct {
	Methods    []string // from method.Table, or results.Printed
	Own        []string // files of users' weights
	TestSNR    *float64 // dB over the output of the quietest reference beam; nil follows the data
	TestOffset float64  // degrees; 0 follows the beamwidth
	Seed       uint64
}

// cell is one (block, bin) cell of a capture.
type cell struct {
	block, bin int
	frequency  float64 // NaN if the capture is not split into bins

	model     *method.Model
	snapshots *mat.CDense // those of model, or nil
	withheld  error       // why they are nil
	settings  method.Settings
	options   method.Options // but for Method
	looks     []method.Look
	own       []*mat.CDense // for each of Config.Own, a beam for each look
}

// scored is what score found in one cell.
type scored struct {
	block, bin  int
	frequency   float64
	basis       results.Basis
	withheld    error
	constrained bool // by --null
	astray      bool // a look is far from the truth's signal
	diagnosis   diagnosis
	looks       []scoredLook
}

type scoredLook struct {
	beams       []beam  // the methods, then the users' weights
	plain       beam    // delay-and-sum with no constraints, which gains are over
	level       float64 // of the test signal, in dB
	offset      float64 // of the off-look test signal, in degrees, or NaN
	doubt       float64 // of the capture's own source, in dB; NaN if it has none
	neighbour   bool    // a strong source lies in the skirt of the beam
	azimuths    []float64
	interferers []float64
}

// beam is one method toward one look in one cell. What was not measured is NaN.
type beam struct {
	options method.Options
	fixed   bool         // it is a user's, and does not train
	weights []complex128 // trained on the whole cell
	refusal string       // why it cannot run
	choice  string
	reason  string

	rho, sinr, best      float64   // from the truth; best is the oracle's SINR
	nulls                []float64 // power response toward each interferer
	power, median        float64   // of the held-back output
	estimate             float64   // the SINR of the capture's own source, or else the lowest of the next three, in dB
	on, off, unseen      float64   // the test signal's SINRs, in dB
	steady               float64   // the mean held-back power without stray bursts
	kept                 float64   // its level when off the look, in dB
	source               float64   // level of a source in the main lobe, in dB
	whiteNoise, sidelobe float64   // dB
	pattern              []float64 // dB
}

func newBeam(o method.Options) beam {
	nan := math.NaN()
	return beam{options: o, rho: nan, sinr: nan, best: nan, power: nan, median: nan,
		estimate: nan, on: nan, off: nan, unseen: nan, kept: nan, source: nan, whiteNoise: nan, sidelobe: nan}
}

// score scores every method on one cell.
func score(cell cell, c Config) (*scored, error) {
	d, err := diagnose(cell)
	if err != nil {
		return nil, err
	}
	s := &scored{block: cell.block, bin: cell.bin, frequency: cell.frequency, basis: results.Unscored, withheld: cell.withheld, diagnosis: d,
		constrained: len(cell.options.Nulls) > 0}
	var folds *split
	if cell.options.Truth != nil {
		s.basis = results.Exact
	} else if folds = newSplit(cell, d); folds != nil {
		s.basis = results.Estimate
	}
	for k, look := range cell.looks {
		l, err := design(cell, k, c)
		if err != nil {
			return nil, err
		}
		l.describe(cell.settings.Array, look)
		if cell.options.Truth != nil {
			s.astray = s.astray || astray(look, cell.options.Truth)
			err = l.scoreExactly(cell, look)
		} else if folds != nil {
			err = folds.score(&l, look, d, c)
		}
		if err != nil {
			return nil, err
		}
		s.looks = append(s.looks, l)
	}
	return s, nil
}

// design returns the beams toward look k, trained on the whole cell.
func design(cell cell, k int, c Config) (scoredLook, error) {
	look := cell.looks[k]
	l := scoredLook{plain: newBeam(method.Options{Method: "das"}), level: math.NaN(), offset: math.NaN(), doubt: math.NaN()}
	if err := l.plain.train(cell.model, look); err != nil {
		return l, err
	}
	for _, name := range c.Methods {
		b := newBeam(Options(name, cell.options))
		if err := b.train(cell.model, look); errors.Is(err, method.ErrCannotRun) {
			b.refusal = Refusal(err)
		} else if err != nil {
			return l, err
		}
		l.beams = append(l.beams, b)
	}
	for _, own := range cell.own {
		l.beams = append(l.beams, ownBeam(linalg.Row(own, k), look.Steering))
	}
	return l, nil
}

func (b *beam) train(model *method.Model, look method.Look) error {
	made, err := model.Weights(look, b.options)
	if err == nil {
		b.weights, b.choice, b.reason = made.Weights, made.Choice, made.Reason
	}
	return err
}

// ownBeam scales a user's weights to hᴴa = 1, so that their output power compares with the others'.
func ownBeam(h, a []complex128) beam {
	b := newBeam(method.Options{})
	b.fixed = true
	if gain := cmplxs.Dot(a, h); cmplx.Abs(gain) > 1e-12*cmplxs.Norm(h, 2)*cmplxs.Norm(a, 2) {
		b.weights = slices.Clone(h)
		cmplxs.Scale(1/gain, b.weights)
	} else {
		b.refusal = "the weights pass nothing from the look direction"
	}
	return b
}

// running returns the beams that can run, and last of all the plain one.
func (l *scoredLook) running() []*beam {
	var beams []*beam
	for i := range l.beams {
		if l.beams[i].refusal == "" {
			beams = append(beams, &l.beams[i])
		}
	}
	return append(beams, &l.plain)
}

// Options returns o set to the named method, which may be results.Printed.
func Options(name string, o method.Options) method.Options {
	if o.Method = name; name == results.Printed {
		o.Method, o.Signal, o.NoiseReference = "spiked", "present", "mean"
	}
	return o
}

// Refusal returns why a method cannot run, given its error.
func Refusal(err error) string {
	return strings.TrimPrefix(err.Error(), method.ErrCannotRun.Error()+": ")
}

// Response returns |hᴴa|², the power that the beam h passes of a source with steering vector a.
func Response(h, a []complex128) float64 { return linalg.AbsSquared(cmplxs.Dot(h, a)) }
