package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"bfkit/beam"
	"bfkit/internal/evaluation"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/sys/parallel"
)

// printAdvice judges the method that evaluate advises for each look, given the training
// half of a recording as it is. A method's worth is its mean SINR over the look's test signals.
func printAdvice(run settings) error {
	groups, err := recordingGroups(run)
	if groups == nil {
		return err
	}
	printHeader("Recording", "Looks", "Advice within 1 dB of the best, %", "Behind the best: mean", "worst")
	row := func(name string, losses []float64) {
		near := 100 * float64(floats.Count(func(loss float64) bool { return loss <= 1 }, losses)) / float64(len(losses))
		printRow(append([]string{name, fmt.Sprint(len(losses))}, cells(1, near, stat.Mean(losses, nil), slices.Max(losses))...)...)
	}
	return eachGroup(groups, func(cases []injection) ([]float64, error) {
		looks := slices.Collect(slices.Chunk(cases, 2*len(levels)))
		losses, errs := make([]float64, len(looks)), make([]error, len(looks))
		parallel.For(len(looks), func(i int) { losses[i], errs[i] = adviceLoss(looks[i], i, run) })
		return losses, errors.Join(errs...)
	}, row)
}

// adviceLoss returns how far the advised method is behind the best, on the cases of one look.
// It is infinite if none is advised.
func adviceLoss(cases []injection, index int, run settings) (float64, error) {
	methods, first := append(slices.Clone(fixed), "reconstruct", "auto"), cases[0]
	means := make([]float64, len(methods))
	for i, c := range cases {
		sinrs, _, err := c.sinrs(methods, index*len(cases)+i, run.seed)
		if err != nil {
			return 0, err
		}
		floats.AddScaled(means, 1/float64(len(cases)), sinrs)
	}
	scores, err := evaluation.Snapshots(first.fold().Training(), beam.Settings{Array: first.geometry}, first.look(), evaluation.Config{Methods: methods, Seed: run.seed})
	advised := slices.IndexFunc(scores, func(s results.Score) bool { return s.Verdict == results.Best })
	if advised < 0 {
		return math.Inf(1), err
	}
	loss := slices.Max(means) - means[advised]
	if run.verbose && loss > 1 {
		fmt.Printf("    %s, runs of %d, %g°: %s is %.1f dB behind %s\n", first.name, first.run, first.azimuth, methods[advised], loss, methods[floats.MaxIdx(means)])
	}
	return loss, nil
}
