package main

import (
	"errors"
	"fmt"
	"slices"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/sim"
	"bfkit/internal/sys/parallel"
	"bfkit/internal/units"
)

func randomScene(shape sim.Shape, seed, trial uint64) scene {
	s := sim.RandomScenes{Shape: shape, Elevated: true}.Scene(seed, trial)
	name := fmt.Sprintf("%s %d: %d × %d, %d interferers, SNR %.0f", shape, trial, len(s.Array.Positions), s.Snapshots, len(s.Interferers), s.Signal.Power)
	return scene{name: name, Scene: s}
}

// randomLosses returns each method's loss from the oracle, in dB, in one trial
// of each of count random scenes.
func randomLosses(shape sim.Shape, methods []string, count int, run settings) ([][]float64, error) {
	losses, notes, errs := make([][]float64, len(methods)), make([]string, count), make([]error, count)
	for k := range losses {
		losses[k] = make([]float64, count)
	}
	parallel.For(count, func(i int) {
		s := randomScene(shape, run.seed, uint64(i))
		sinrs, reason, err := s.sinrs(append([]string{"oracle"}, methods...), run.seed, uint64(i))
		if errs[i] = err; err != nil {
			return
		}
		for k, name := range methods {
			if losses[k][i] = units.Decibels(sinrs[0] / sinrs[k+1]); name == "auto" && losses[k][i] > 2 && run.verbose {
				notes[i] = fmt.Sprintf("    %s: %.1f dB, %s\n", s.name, losses[k][i], reason)
			}
		}
	})
	for _, note := range notes {
		fmt.Print(note)
	}
	return losses, errors.Join(errs...)
}

func printRandom(run settings) error {
	methods := []string{"spiked", "reconstruct", "auto"}
	header := []string{"Array", "Scenes"}
	for _, name := range methods {
		header = append(header, name+": median", "95th percentile")
	}
	printHeader(header...)
	for _, shape := range sim.Shapes {
		losses, err := randomLosses(shape, methods, 2*run.trials, run)
		if err != nil {
			return err
		}
		row := []string{shape.String(), fmt.Sprint(2 * run.trials)}
		for _, loss := range losses {
			row = slices.Concat(row, cells(2, results.Median(loss), results.Quantile(0.95, loss)))
		}
		printRow(row...)
	}
	return nil
}
