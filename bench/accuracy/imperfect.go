package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"bfkit/array"
	"bfkit/internal/sim"
	"bfkit/internal/sys/parallel"
	"bfkit/internal/units"
)

// imperfect lists what real arrays and signals do, each on its own.
var imperfect = []struct {
	name   string
	change func(*scene)
}{
	{"None", func(*scene) {}},
	{"Gain errors of 5 %, and phase errors of 4.5°", func(s *scene) { s.GainError, s.PhaseError = 0.05, 4.5 }},
	{"Phase errors of 30°", func(s *scene) { s.PhaseError = 30 }},
	{"Position errors of 0.025 wavelengths", func(s *scene) { s.PositionError = 0.05 }},
	{"A bow of a quarter wavelength", func(s *scene) { s.Bow = 0.5 }},
	{"One sensor 25 dB noisier", func(s *scene) { s.NoisySensor = 25 }},
	{"Interferers on 5 % of the time", func(s *scene) { s.Duty = 0.05 }},
	{"Snapshots correlated by 0.9", func(s *scene) { s.TimeCorrelation = 0.9 }},
	{"Isotropic noise of 10 dB, at quarter-wave spacing", func(s *scene) { s.Array, s.Ambient = array.Line(16, 0.25), new(10.0) }},
	{"A DC offset of 10 dB", func(s *scene) { s.Offset = new(10.0) }},
}

// imperfectScene returns a line of 16 with 64 snapshots, and three interferers of 30 dB.
// Like snr, that is at one sensor.
func imperfectScene(snr float64, change func(*scene)) scene {
	gain := units.Decibels(16)
	s := scene{Scene: sim.Paper(16, 64)}
	s.Signal, s.Beta = source(10, snr+gain), math.Inf(1)
	s.Interferers = []sim.Source{source(-45, 30+gain), source(-17, 30+gain), source(42, 30+gain)}
	change(&s)
	return s
}

// losses returns each method's loss from the oracle in each trial, in dB.
func (s scene) losses(methods []string, run settings) ([][]float64, error) {
	losses, errs := make([][]float64, len(methods)), make([]error, run.trials)
	for k := range losses {
		losses[k] = make([]float64, run.trials)
	}
	parallel.For(run.trials, func(i int) {
		var sinrs []float64
		if sinrs, _, errs[i] = s.sinrs(append([]string{"oracle"}, methods...), run.seed, uint64(i)); errs[i] == nil {
			for k := range methods {
				losses[k][i] = units.Decibels(sinrs[0] / sinrs[k+1])
			}
		}
	})
	return losses, errors.Join(errs...)
}

func printImperfect(run settings) error {
	methods := []string{"spiked", "self-loaded", "auto"}
	printHeader(slices.Concat([]string{"Imperfection"}, methods, []string{"auto's worst trial"})...)
	for _, c := range imperfect {
		means, worst := make([][]float64, len(methods)), 0.0
		for _, snr := range []float64{-10, 5, 20} {
			losses, err := imperfectScene(snr, c.change).losses(methods, run)
			if err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
			for k, loss := range losses {
				means[k] = append(means[k], stat.Mean(loss, nil))
			}
			worst = max(worst, slices.Max(losses[len(methods)-1]))
		}
		row := []string{c.name}
		for _, mean := range means {
			row = append(row, strings.Join(cells(1, mean...), " / "))
		}
		printRow(append(row, cells(1, worst)...)...)
	}
	return nil
}
