package options

import (
	"cmp"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/meta"
	"bfkit/scatter"
)

// Estimation says how a cell's snapshots become a scatter and spikes.
type Estimation struct {
	Scatter     meta.ScatterSettings
	Preparation meta.Preparation
	Spikes      *meta.SpikesSettings

	Noise      []*mat.CDense // for each bin, the scatter to whiten by; nil if there is none
	RedoSpikes bool          // flags have outdated any spikes that the input holds
}

// Estimation lays the flags over what a stage file carries, which is zero for any other input.
func (f Flags) Estimation(carried meta.Meta) Estimation {
	e := Estimation{
		Scatter: carried.Scatter, Preparation: carried.Preparation, Spikes: new(meta.SpikesSettings),
		RedoSpikes: f.Spikes != SpikesFlags{} || f.Preparation != PreparationFlags{},
	}
	switch {
	case carried.Kind != "":
	case f.Capture.Covariance:
		e.Scatter.Estimator = string(scatter.SCM)
	default:
		e.Scatter = withDefaults(f.Scatter)
	}
	e.Preparation.ForwardBackward = e.Preparation.ForwardBackward || f.Preparation.ForwardBackward
	e.Preparation.Smooth = cmp.Or(f.Preparation.Smooth, e.Preparation.Smooth)
	// Averaging divides out the gains, and pairs the sensors by their positions.
	if e.Preparation.ForwardBackward || e.Preparation.Smooth > 0 {
		e.RedoSpikes = e.RedoSpikes || !reflect.ValueOf(f.Array).IsZero()
	}
	if carried.Spikes != nil {
		*e.Spikes = *carried.Spikes
	}
	if sources := f.Spikes.Sources; sources != nil {
		if e.Spikes.Sources = nil; *sources >= 0 {
			e.Spikes.Sources = sources
		}
	}
	if noise := f.Spikes.Noise; noise != nil {
		if e.Spikes.Noise = nil; *noise > 0 {
			e.Spikes.Noise = noise
		}
	}
	return e
}

// withDefaults spells out the defaults that shape the result, so that a file
// says how it was made even if a later release has other defaults.
func withDefaults(s meta.ScatterSettings) meta.ScatterSettings {
	s.Estimator = cmp.Or(s.Estimator, string(scatter.Maronna))
	switch scatter.Estimator(s.Estimator) {
	case scatter.SCM:
		return s
	case scatter.Maronna:
		s.Alpha = cmp.Or(s.Alpha, scatter.DefaultAlpha)
	case scatter.Huber:
		s.Quantile = cmp.Or(s.Quantile, scatter.DefaultQuantile)
	}
	s.Tol = cmp.Or(s.Tol, scatter.DefaultTol)
	return s
}

// Settings returns e as the library takes it, but for what differs from bin to
// bin: the array and the noise scatter.
func (e Estimation) Settings() beam.Settings {
	s := e.Scatter
	settings := beam.Settings{
		Scatter:         scatter.Options{Estimator: scatter.Estimator(s.Estimator), Alpha: s.Alpha, Quantile: s.Quantile, Tol: s.Tol, MaxIter: s.MaxIter},
		Sources:         e.Spikes.Sources,
		NoiseSnapshots:  e.Preparation.NoiseSnapshots,
		ForwardBackward: e.Preparation.ForwardBackward,
		Subarray:        e.Preparation.Smooth,
	}
	if e.Spikes.Noise != nil {
		settings.Noise = *e.Spikes.Noise
	}
	return settings
}
