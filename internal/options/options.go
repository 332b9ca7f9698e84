// Package options turns a command's flags, laid over what its input carries, into
// the Options of a run. That happens once, before the first cell, for the stages
// and for evaluate alike. Neither the flags nor the options change afterwards.
package options

import (
	"cmp"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/frontend"
	"bfkit/internal/meta"
)

// Options is all that a run settles before its first cell. It does not change after New.
type Options struct {
	Layout
	Estimation
	Weights *meta.WeightsSettings // nil unless the run designs beams

	// Views has one entry for each place along the inner axis.
	Views []View
	// Steered reports whether steering vectors were given in place of directions.
	Steered bool
}

// View is what the cells at one place along the inner axis share.
type View struct {
	Frequency float64 // 0 if not known
	Settings  beam.Settings
	Looks     []beam.Look
	Options   beam.Options // but for Truth, which may differ from cell to cell
}

// Need is how much a command needs to know of the array.
type Need int

// Each need includes those before it.
const (
	NeedScatter Need = iota // an array only if forward-backward averaging or smoothing takes one
	NeedArray               // the array, to scan over
	NeedLooks               // the looks and their constraints, for any method
	NeedBeams               // one method
)

// Warn says something about the input as a whole, once for each key.
type Warn func(key, format string, args ...any)

// Input is what is known of an input once it and its side files are open.
type Input struct {
	Name string
	Layout
	Estimation
	Steering *mat.CDense // the file of --steering, or nil
	Warn     Warn
}

// New returns the options for a command that has the need given.
func New(f Flags, in Input, need Need) (o Options, err error) {
	if in.Cube != nil {
		return forCube(f, in, need)
	}
	o = Options{Layout: in.Layout, Estimation: in.Estimation, Steered: in.Steering != nil}
	f.Weights = f.Weights.withDefaults(in.Layout)
	if need == NeedBeams {
		o.Weights = f.Weights.record()
	}
	steered := need == NeedArray
	if need >= NeedLooks {
		steered = in.Steering == nil || len(f.Weights.Null) > 0 || in.Geometry.Described()
		o.Views, err = in.aimedViews(f, steered)
	} else {
		o.Views, err = in.views(steered)
	}
	if steered && !o.Geometry.Described() {
		o.Geometry.Spacing = DefaultSpacing
	}
	return o, err
}

// views gives each bin its settings, with the array if steered is set or the spikes need it.
func (in Input) views(steered bool) (views []View, err error) {
	if steered && in.Real && in.Capture.FFT == 0 {
		return nil, frontend.NeedsFFT(in.Name)
	}
	if err := in.checkSteering(1); err != nil {
		return nil, err
	}
	views = make([]View, max(1, in.Bins))
	for b := range views {
		settings := in.Settings()
		if in.Noise != nil {
			settings.NoiseScatter = in.Noise[b]
		}
		if steered || settings.ForwardBackward || settings.Subarray > 0 {
			if settings.Array, err = in.Array(in.Name, b); err != nil {
				return nil, err
			}
		}
		views[b] = View{Frequency: in.Framing().Frequency(b), Settings: settings}
	}
	if steered {
		in.warnOfGeometry(Widest(views))
		in.warnOfSides(Widest(views))
	}
	return views, nil
}

// Widest returns the view in which the array is most wavelengths across.
func Widest(views []View) View {
	if last := views[len(views)-1]; last.Settings.Array.Radius() > views[0].Settings.Array.Radius() {
		return last
	}
	return views[0]
}

// Record writes the options into the meta of an output.
func (o Options) Record(m *meta.Meta) {
	o.Layout.Record(m)
	m.Scatter, m.Preparation, m.Spikes = o.Scatter, o.Preparation, o.Spikes
	m.Weights = cmp.Or(o.Weights, m.Weights)
}
