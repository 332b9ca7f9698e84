package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/options"
	"bfkit/internal/sim"
	"bfkit/internal/sys/parallel"
	"bfkit/internal/units"
)

// fixed lists the methods that need no truth, and that auto is measured against.
var fixed = []string{"das", "smi", "mvdr", "loaded", "eigenspace", "dmr", "robust-capon", "spiked-scm", "spiked", "self-loaded"}

// scene is a simulated scene, and how it is put to the beamformers.
type scene struct {
	name string
	sim.Scene
	colour       func(x *mat.CDense, truth *sim.Truth, seed, trial uint64) // adds noise that sim lacks
	steeringOnly bool
}

// sinrs returns the SINR of each method in one trial, NaN where it cannot run,
// and the reason that auto gave.
func (s scene) sinrs(methods []string, seed, trial uint64) (sinrs []float64, reason string, err error) {
	x, truth := s.Draw(seed, trial)
	if s.colour != nil {
		s.colour(x, truth, seed, trial)
	}
	settings := beam.Settings{Array: s.Array}
	if s.steeringOnly {
		settings.Array = nil
	}
	model, look := beam.FromSnapshots(x, settings), beam.Look{Steering: s.Array.Steering(s.Signal.Direction), Direction: s.Signal.Direction}
	for _, name := range methods {
		m, o := model, options.WithTruth(beam.Options{Method: name}, truth)
		switch name {
		case "as printed":
			o = beam.Options{Signal: "present", NoiseReference: "mean"}
		case "eigenspace, told m", "spiked-scm, told m":
			o.Method = name[:len(name)-len(", told m")]
			told := settings
			if told.Sources = new(len(s.Interferers) + 1); s.SignalAbsent {
				*told.Sources--
			}
			m = beam.FromSnapshots(x, told)
		}
		b, err := m.Weights(look, o)
		if errors.Is(err, beam.ErrCannotRun) {
			sinrs = append(sinrs, math.NaN())
			continue
		} else if err != nil {
			return nil, "", fmt.Errorf("%s, trial %d, %s: %w", s.name, trial, name, err)
		}
		if sinrs = append(sinrs, truth.SINR(b.Weights)); name == "auto" {
			reason = b.Choice + ": " + b.Reason
		}
	}
	return sinrs, reason, nil
}

// mean returns the mean SINR of each method over the trials, in dB.
func (s scene) mean(methods []string, run settings) ([]float64, error) {
	all, reasons, errs := make([][]float64, run.trials), make([]string, run.trials), make([]error, run.trials)
	parallel.For(run.trials, func(i int) { all[i], reasons[i], errs[i] = s.sinrs(methods, run.seed, uint64(i)) })
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	means := make([]float64, len(methods))
	for k := range means {
		for _, sinrs := range all {
			means[k] += sinrs[k] / float64(run.trials)
		}
		means[k] = units.Decibels(means[k])
	}
	if k := slices.Index(methods, "auto"); run.verbose && k >= 0 {
		worst := 0
		for i := range all {
			if all[i][k] < all[worst][k] {
				worst = i
			}
		}
		fmt.Printf("    worst of the next row: trial %d, %.1f dB, %s\n", worst, units.Decibels(all[worst][k]), reasons[worst])
	}
	return means, nil
}

// best returns the index of the largest value that is not NaN.
func best(values []float64) (index int) {
	for k, v := range values {
		if v > values[index] || math.IsNaN(values[index]) {
			index = k
		}
	}
	return index
}

// cells formats values in dB with the given number of decimals.
func cells(decimals int, values ...float64) (texts []string) {
	for _, v := range values {
		if math.IsNaN(v) {
			texts = append(texts, "–")
		} else {
			// Adding 0 after rounding turns −0 into 0.
			unit := math.Pow10(decimals)
			texts = append(texts, fmt.Sprintf("%.*f", decimals, math.Round(v*unit)/unit+0))
		}
	}
	return texts
}
