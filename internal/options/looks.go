package options

import (
	"cmp"

	"bfkit/beam"
	"bfkit/internal/meta"
	"bfkit/spiked"
)

// WidebandWNG is the default floor on white-noise gain with --fft, in dB. A bin
// has width, so a strong source leaks a little outside its steering vector, and
// weights without bound would amplify that leak to cancel the source itself.
const WidebandWNG = -10

// withDefaults returns w with the defaults that depend on the input.
func (w WeightsFlags) withDefaults(l Layout) WeightsFlags {
	if l.Capture.FFT > 0 && w.MinWNG == nil {
		w.MinWNG = new(float64(WidebandWNG))
	}
	return w
}

// record returns w as a weights file keeps it.
func (w WeightsFlags) record() *meta.WeightsSettings {
	return &meta.WeightsSettings{
		Method: cmp.Or(w.Method, beam.Default), Look: w.Look, Null: w.Null,
		Signal: string(cmp.Or(w.Signal, spiked.Auto)), NoiseReference: string(cmp.Or(w.NoiseReference, beam.Trimmed)),
		Loading: w.Loading, Sector: w.Sector, Widen: w.Widen, Uncertainty: w.Uncertainty, Equalise: w.Equalise, MinWNG: w.MinWNG,
	}
}

// Beams returns w as the library takes it, with the nulls at the elevations of g.
func (w WeightsFlags) Beams(g meta.Geometry) (o beam.Options, err error) {
	o = w.Options
	o.Nulls, err = Directions(g, "--null", w.Null)
	return o, err
}

// aimedViews is views, with the looks and the options of the beams.
func (in Input) aimedViews(f Flags, steered bool) ([]View, error) {
	if err := f.CheckWeights(); err != nil {
		return nil, err
	}
	directions, err := Directions(in.Geometry, "--look", f.Weights.Look)
	if err != nil {
		return nil, err
	}
	options, err := f.Weights.Beams(in.Geometry)
	if err != nil {
		return nil, err
	}
	var given [][]complex128
	if in.Steering != nil {
		if given, err = in.SensorVectors(in.Name, f.Weights.Steering, in.Steering); err != nil {
			return nil, err
		}
		if in.Bins > 1 {
			in.Warn("one-steering", "--steering is used as it is in every bin; --look steers each at its own frequency")
		}
	}
	if err := in.checkSteering(len(directions) + len(given)); err != nil {
		return nil, err
	}
	views, err := in.views(steered)
	if err != nil {
		return nil, err
	}
	for b := range views {
		view := &views[b]
		view.Options = options
		for _, d := range directions {
			view.Looks = append(view.Looks, beam.Look{Steering: view.Settings.Array.Steering(d), Direction: d})
		}
		for _, a := range given {
			look, err := in.lookAlong(f.Weights.Steering, a, view.Settings.Array)
			if err != nil {
				return nil, err
			}
			view.Looks = append(view.Looks, look)
		}
	}
	return views, nil
}
