package main

import (
	"errors"
	"fmt"
	"slices"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/evaluation/holdout"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/internal/sys/parallel"
	"bfkit/internal/units"
)

// levels are the test signal's powers, in dB over the output of delay-and-sum.
var levels = []float64{-20, -10, 0, 10, 20}

// injection is one test signal in one recording.
type injection struct {
	recording
	azimuth, level float64
	run            int // snapshots train and score by turns, in runs of this length
}

// sinrs returns each method's SINR in dB, averaged over draws of the test signal.
// The beam is made from snapshots that hold the signal, and is scored on the others.
func (c injection) sinrs(methods []string, index, draws int, seed uint64) (sinrs []float64, reason string, err error) {
	var fold holdout.Fold
	for j := range c.x.RawCMatrix().Rows {
		if x := linalg.Row(c.x, j); j/c.run%2 == 0 {
			fold.Train = append(fold.Train, x)
		} else {
			fold.Held = append(fold.Held, x)
		}
	}
	look := beam.Look{Direction: array.Direction{Azimuth: c.azimuth}}
	look.Steering = c.geometry.Steering(look.Direction)
	folds, a := holdout.Folds{fold}, [][]complex128{look.Steering}
	signal := folds.MeanPower(folds.Output(a)) * units.FromDecibels(c.level)
	sinrs = make([]float64, len(methods))
	for draw := range draws {
		x := fold.Inject(look.Steering, signal, sim.NewRandom(seed, uint64(index*draws+draw)))
		model := beam.FromSnapshots(x, beam.Settings{Array: c.geometry})
		for k, name := range methods {
			b, err := model.Weights(look, beam.Options{Method: name})
			if err != nil {
				return nil, "", fmt.Errorf("%s, %s: %w", c.name, name, err)
			}
			sinrs[k] += units.Decibels(folds.SINR([][]complex128{b.Weights}, a, signal)) / float64(draws)
			reason = b.Choice + ": " + b.Reason
		}
	}
	return sinrs, reason, nil
}

// injections returns the cases of a recording: each direction and level, with the
// snapshots split into halves, and into alternate runs of 8.
func injections(r recording) (cases []injection) {
	snapshots, _ := r.x.Dims()
	for _, run := range []int{(snapshots + 1) / 2, 8} {
		for _, azimuth := range r.azimuths {
			for _, level := range levels {
				cases = append(cases, injection{r, azimuth, level, run})
			}
		}
	}
	return cases
}

func printRecordings(run settings) error {
	if run.recordings == "" {
		fmt.Println("Skipped: -recordings names no folder.")
		return nil
	}
	all, err := loadRecordings(run.recordings)
	if err != nil {
		return err
	}
	printHeader("Recording", "Cases", "Best fixed method", "auto less it, mean", "auto less each case's best, median",
		"worst", "cases within 1 dB", "auto less das, mean", "worst")
	for len(all) > 0 {
		var cases []injection
		group := all[0].group
		for ; len(all) > 0 && all[0].group == group; all = all[1:] {
			cases = append(cases, injections(all[0])...)
		}
		if err := printGroup(group, cases, run); err != nil {
			return err
		}
	}
	return nil
}

func printGroup(group string, cases []injection, run settings) error {
	methods := append(slices.Clone(fixed), "auto")
	scores, reasons, errs := make([][]float64, len(cases)), make([]string, len(cases)), make([]error, len(cases))
	parallel.For(len(cases), func(i int) {
		scores[i], reasons[i], errs[i] = cases[i].sinrs(methods, i, max(1, run.trials/10), run.seed)
	})
	if err := errors.Join(errs...); err != nil {
		return err
	}
	var overBest, overDAS []float64
	means, near := make([]float64, len(methods)), 0
	for i, sinrs := range scores {
		auto, k := sinrs[len(fixed)], best(sinrs[:len(fixed)])
		overBest, overDAS = append(overBest, auto-sinrs[k]), append(overDAS, auto-sinrs[0])
		for k := range means {
			means[k] += sinrs[k] / float64(len(cases))
		}
		if overBest[i] >= -1 {
			near++
		}
		if c := cases[i]; run.verbose && (overBest[i] < -1 || overDAS[i] < -0.5) {
			fmt.Printf("    %s, runs of %d, %g°, %g dB: %.1f dB against %s, %.1f against das; %s\n",
				c.name, c.run, c.azimuth, c.level, overBest[i], fixed[k], overDAS[i], reasons[i])
		}
	}
	k, auto := best(means[:len(fixed)]), means[len(fixed)]
	printRow(slices.Concat([]string{group, fmt.Sprint(len(cases)), fixed[k]},
		cells(1, auto-means[k], results.Median(overBest), slices.Min(overBest)),
		[]string{fmt.Sprint(near)}, cells(1, auto-means[0], slices.Min(overDAS)))...)
	return nil
}
