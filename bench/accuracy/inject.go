package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/evaluation/holdout"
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
	mismatched     bool // the signal is a tenth of a beamwidth, or at most 12°, off the look, with gain errors of 3 %
	run            int  // snapshots train and score by turns, in runs of this length
}

// fold returns the snapshots that train, and those that score.
func (c injection) fold() (fold holdout.Fold) {
	for j := range c.x.RawCMatrix().Rows {
		if x := linalg.Row(c.x, j); j/c.run%2 == 0 {
			fold.Train = append(fold.Train, x)
		} else {
			fold.Held = append(fold.Held, x)
		}
	}
	return fold
}

func (c injection) look() beam.Look {
	toward := array.Direction{Azimuth: c.azimuth}
	return beam.Look{Direction: toward, Steering: c.geometry.Steering(toward)}
}

// sinrs returns each method's SINR in dB. The beam is made from snapshots that hold
// the signal, and is scored on the others.
func (c injection) sinrs(methods []string, index int, seed uint64) (sinrs []float64, reason string, err error) {
	fold, look := c.fold(), c.look()
	folds, a, random := holdout.Folds{fold}, look.Steering, sim.NewRandom(seed, uint64(index))
	signal := folds.MeanPower(folds.Output([][]complex128{a})) * units.FromDecibels(c.level)
	if c.mismatched {
		a = c.geometry.Steering(array.Direction{Azimuth: c.azimuth + float64(2*random.IntN(2)-1)*min(c.geometry.Beamwidth(look.Direction), 120)/10})
		for i := range a {
			a[i] *= 1 + 0.03*sim.Gaussian(random)
		}
	}
	model := beam.FromSnapshots(fold.Inject(a, signal, random), beam.Settings{Array: c.geometry})
	for _, name := range methods {
		b, err := model.Weights(look, beam.Options{Method: name})
		if err != nil {
			return nil, "", fmt.Errorf("%s, %s: %w", c.name, name, err)
		}
		sinrs = append(sinrs, units.Decibels(folds.SINR([][]complex128{b.Weights}, [][]complex128{a}, signal)))
		reason = b.Choice + ": " + b.Reason
	}
	return sinrs, reason, nil
}

// injections returns the cases of a recording: each direction and level, exact and
// mismatched, with the snapshots split into halves, and into alternate runs of 8.
func injections(r recording) (cases []injection) {
	snapshots, _ := r.x.Dims()
	for _, run := range []int{(snapshots + 1) / 2, 8} {
		for _, azimuth := range r.azimuths {
			for _, level := range levels {
				cases = append(cases, injection{r, azimuth, level, false, run}, injection{r, azimuth, level, true, run})
			}
		}
	}
	return cases
}

// recordingGroups returns the cases of each group of recordings, or nil if there are none to read.
func recordingGroups(run settings) (groups [][]injection, err error) {
	if run.recordings == "" {
		fmt.Println("Skipped: -recordings names no folder.")
		return nil, nil
	}
	all, err := loadRecordings(run.recordings)
	if err != nil {
		return nil, err
	}
	for i, r := range all {
		if i == 0 || r.group != all[i-1].group {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], injections(r)...)
	}
	return groups, nil
}

func printRecordings(run settings) error {
	groups, err := recordingGroups(run)
	if groups == nil {
		return err
	}
	printHeader("Recording", "Cases", "auto less each case's best: mean", "worst", "auto less das: mean", "worst", "under −3 dB, %",
		"self-loaded less das: mean", "worst", "spiked less das: worst", "under −3 dB, %")
	return eachGroup(groups, func(cases []injection) ([][]float64, error) { return scoreCases(cases, run) }, printScores)
}

// eachGroup prints a row for each group, then one for all that were used in design, and one for the rest.
func eachGroup[T any](groups [][]injection, score func([]injection) ([]T, error), row func(name string, scores []T)) error {
	totals := map[bool][]T{}
	for _, cases := range groups {
		scores, err := score(cases)
		if err != nil {
			return err
		}
		row(cases[0].group, scores)
		held := strings.HasPrefix(cases[0].group, heldOut)
		totals[held] = append(totals[held], scores...)
	}
	row("All used in design", totals[false])
	row("All held out", totals[true])
	return nil
}

// scoreCases returns, for each case, the SINRs of the fixed methods and last of auto.
func scoreCases(cases []injection, run settings) ([][]float64, error) {
	scores, reasons, errs := make([][]float64, len(cases)), make([]string, len(cases)), make([]error, len(cases))
	parallel.For(len(cases), func(i int) {
		scores[i], reasons[i], errs[i] = cases[i].sinrs(append(slices.Clone(fixed), "auto"), i, run.seed)
	})
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	for i, overDAS := range margins(scores, len(fixed), 0) {
		if c := cases[i]; run.verbose && overDAS < -3 {
			fmt.Printf("    %s, runs of %d, %g°, %g dB, mismatched %v: %.1f dB against das; %s\n",
				c.name, c.run, c.azimuth, c.level, c.mismatched, overDAS, reasons[i])
		}
	}
	return scores, nil
}

// margins returns, for each case, the SINR of one method less that of another.
func margins(scores [][]float64, one, other int) (all []float64) {
	for _, sinrs := range scores {
		all = append(all, sinrs[one]-sinrs[other])
	}
	return all
}

func printScores(name string, scores [][]float64) {
	var overBest []float64
	for _, sinrs := range scores {
		overBest = append(overBest, sinrs[len(fixed)]-slices.Max(sinrs[:len(fixed)]))
	}
	harmed := func(overDAS []float64) float64 {
		return 100 * float64(floats.Count(func(v float64) bool { return v < -3 }, overDAS)) / float64(len(overDAS))
	}
	loaded := margins(scores, slices.Index(fixed, "self-loaded"), 0)
	auto, spiked := margins(scores, len(fixed), 0), margins(scores, slices.Index(fixed, "spiked"), 0)
	printRow(append([]string{name, fmt.Sprint(len(scores))}, cells(1, stat.Mean(overBest, nil), slices.Min(overBest),
		stat.Mean(auto, nil), slices.Min(auto), harmed(auto), stat.Mean(loaded, nil), slices.Min(loaded), slices.Min(spiked), harmed(spiked))...)...)
}
