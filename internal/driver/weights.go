package driver

import (
	"cmp"
	"io"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/geometry"
	"bfkit/internal/method"
	"bfkit/internal/sys/fault"
	"bfkit/io/stage"
)

// WriteWeights writes the beams of every cell.
func (s *Source) WriteWeights(w io.Writer, format string) error {
	if err := s.prepareWeights(); err != nil {
		return err
	}
	return s.writeStage(w, format, Weights, func(c *Cell) (stage.Cell, error) {
		if err := c.design(); err != nil {
			return nil, err
		}
		weights, steering := c.stack()
		looks, n, width := len(c.beams), s.Meta.Sensors, 0
		for _, beam := range c.beams {
			width = max(width, len(beam.Shrinkage))
		}
		shrinkage := make([]float64, looks*width)
		for k, beam := range c.beams {
			copy(shrinkage[k*width:], beam.Shrinkage)
		}
		shape := func(length int) []int {
			if looks == 1 {
				return []int{length}
			}
			return []int{looks, length}
		}
		return stage.Cell{
			{Name: "weights", Shape: shape(n), Complex: weights},
			{Name: "shrinkage", Shape: shape(width), Real: shrinkage},
			{Name: "steering", Shape: shape(n), Complex: steering},
		}, nil
	})
}

// Check returns a usage error if the flags cannot give weights on any input.
func (w WeightsFlags) Check(truth string) error {
	if err := w.Options.Check(); err != nil {
		return err
	}
	if m, _ := method.Lookup(w.Method); m.NeedsTruth && truth == "" {
		return fault.WithHint(fault.Usagef("--method %s needs the true scene", w.Method), "give --truth FILE, which `bfkit simulate --truth FILE` writes")
	}
	switch {
	case !w.Aimed():
		return fault.WithHint(fault.Usagef("there is no direction to look in"), "give --look DEG, or --steering FILE")
	case len(w.Look) > 0 && w.Steering != "":
		return fault.WithHint(fault.Usagef("--look and --steering both say where to look"), "give one of them")
	}
	return nil
}

// WidebandWNG is the default floor on white-noise gain with --fft, in dB. A bin
// has width, so a strong source leaks a little outside its steering vector, and
// weights without bound would amplify that leak to cancel the source itself.
const WidebandWNG = -10

// weightsFlags returns the flags with the defaults that depend on the input.
func (s *Source) weightsFlags() WeightsFlags {
	w := s.request.Weights
	if s.Meta.Capture.FFT > 0 && !w.FloorWNG {
		w.FloorWNG, w.MinWNG = true, WidebandWNG
	}
	return w
}

// prepareWeights aims the cells, and records the settings of the beams.
func (s *Source) prepareWeights() error {
	w := s.weightsFlags()
	s.Meta.Weights = &WeightsSettings{
		Method: cmp.Or(w.Method, method.Default), Look: w.Look, Null: w.Null,
		Signal: cmp.Or(w.Signal, "auto"), NoiseReference: cmp.Or(w.NoiseReference, "trimmed"),
		Sector: w.Sector, Uncertainty: w.Uncertainty,
	}
	for _, flag := range w.Idle() {
		s.warn("idle"+flag, "%s has no effect on --method %s", flag, s.Meta.Weights.Method)
	}
	if w.FixedLoading {
		s.Meta.Weights.Loading = &w.Loading
	}
	if w.FloorWNG {
		s.Meta.Weights.MinWNG = &w.MinWNG
	}
	return s.Aim()
}

// design gives the cell a beam for each look: delay-and-sum if it is silent or degenerate.
func (c *Cell) design() error {
	err := c.adapt()
	if err == nil && c.beams != nil {
		return nil
	}
	c.beams = nil
	for _, look := range c.Looks {
		h := slices.Clone(look.Steering)
		cmplxs.Scale(1/cmplxs.Dot(h, h), h)
		c.beams = append(c.beams, &method.Beam{Weights: h})
	}
	return c.survive(err)
}

// adapt runs the method. It makes no beams at 0 Hz, where all directions are alike.
func (c *Cell) adapt() error {
	options, err := c.Options()
	if err != nil {
		return err
	}
	model, err := c.Model()
	if err != nil {
		return err
	}
	// Every method finds the spikes, so that the record and the warnings are
	// those of the pipeline.
	if _, err := model.Spikes(); err != nil {
		return err
	}
	if array := c.Settings.Array; array != nil && c.source.Meta.Capture.FFT > 0 && geometry.Radius(array.Positions) == 0 {
		return nil
	}
	for _, look := range c.Looks {
		beam, err := model.Weights(look, options)
		if err != nil {
			return err
		}
		c.beams = append(c.beams, beam)
	}
	return nil
}

// stack returns the cell's weights and steering vectors, one look a row.
func (c *Cell) stack() (weights, steering []complex128) {
	for k, beam := range c.beams {
		weights, steering = append(weights, beam.Weights...), append(steering, c.Looks[k].Steering...)
	}
	return weights, steering
}

// count records what a method decided for one beam.
func (w *WeightsSettings) count(beam *method.Beam) {
	if beam.Signal != "" {
		if w.Assumed == nil {
			w.Assumed = map[string]int{}
		}
		w.Assumed[beam.Signal]++
	}
	if beam.Choice == "" {
		return
	}
	at := slices.IndexFunc(w.Choices, func(c Choice) bool { return c.Choice == beam.Choice })
	if at < 0 {
		at = len(w.Choices)
		w.Choices = append(w.Choices, Choice{Choice: beam.Choice, Reason: beam.Reason})
	}
	w.Choices[at].Beams++
}
