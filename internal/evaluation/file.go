package evaluation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"

	"bfkit/beam"
	"bfkit/internal/cells"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/scatter"
)

// errOverBudget stops the work on a file that is better read again in blocks.
var errOverBudget = errors.New("over the memory budget")

// File evaluates the capture, scatter or spikes at path. It also returns the
// options that the file was read with. A capture over the memory budget is scored
// block by block, unless it comes down a pipe.
func File(path string, f options.Flags, c Config) (results.Capture, options.Options, error) {
	s, err := cells.Open(path, f, cells.Use{Command: "evaluate", Takes: []meta.Kind{meta.Capture, meta.Cube, meta.Scatter, meta.Spikes}, Need: options.NeedLooks})
	if err != nil {
		return results.Capture{}, options.Options{}, err
	}
	c.Memory = f.Capture.Budget()
	info, err := os.Stat(path)
	seekable := s.Kind == meta.Capture && path != "-" && err == nil && info.Mode().IsRegular()
	capture, err := evaluateCells(s, c, seekable)
	s.Close()
	if !errors.Is(err, errOverBudget) {
		return capture, s.Options, err
	}
	f.Capture.Block = mostSnapshots(c.Memory/int64(max(1, s.Options.Bins)), s.Options.Sensors)
	capture, o, err := File(path, f, c)
	capture.Notes = append(capture.Notes, fmt.Sprintf("The capture is over the --memory budget, so it was scored as with --block %d.", f.Capture.Block))
	return capture, o, err
}

// evaluateCells scores the cells of s. If s is seekable, and so can be read again in
// blocks, a cell that is too large to hold ends the work with errOverBudget.
func evaluateCells(s *cells.Source, c Config, seekable bool) (results.Capture, error) {
	user, err := readUserWeights(c.Own, s)
	if err != nil {
		return results.Capture{}, err
	}
	type outcome struct {
		scored  *scored
		failure error // of this cell alone
	}
	var t *totals
	var failure error
	var offTarget bool
	err = cells.Each(s,
		func(from *cells.Cell) (outcome, error) {
			one, err := cellFrom(from, s, user)
			if err == nil && seekable && one.snapshotsErr != nil {
				err = errOverBudget
			}
			if err != nil {
				return outcome{}, err
			}
			if one.model, err = from.Model(); err != nil {
				return outcome{failure: err}, nil
			}
			scored, err := score(one, c)
			return outcome{scored, err}, nil
		},
		func(from *cells.Cell, o outcome) error {
			if o.scored != nil && o.scored.offTarget && !offTarget {
				offTarget = true
				console.Warn(s.Name + ": the truth's signal is outside the main lobe of a look, so those scores are of a beam that points away from it; check --look and --truth")
			}
			if t == nil {
				t = newTotals(c, lookLabels(from.Looks, s.Options.Steered), s.Options.Rate > 0)
				t.nameCubeAxes(s.Options.Layout)
			}
			if failure == nil || errors.Is(failure, scatter.ErrNoData) {
				failure = cmp.Or(o.failure, failure)
			}
			if o.failure != nil && !from.OwnFault(o.failure) {
				return o.failure
			}
			t.add(o.scored)
			return nil
		})
	if err != nil {
		return results.Capture{}, err
	}
	if t.cells == 0 {
		if errors.Is(failure, scatter.ErrNoConvergence) {
			failure = fault.WithHint(failure, "raise --max-iter, loosen --tol, or raise --alpha")
		}
		return results.Capture{}, fmt.Errorf("%s: %w", s.Name, failure)
	}
	capture := t.capture(s.Name)
	if cube := s.Options.Cube; cube != nil && cube.Taps > 1 {
		capture.Diagnosis.Faults = nil // the first and last taps differ from the rest on a sound array too
	}
	if capture.Basis == results.Unscored {
		console.Warn(s.Name + ": " + capture.Notes[0])
	}
	return capture, nil
}

// nameCubeAxes names the axes of the cells, if they are a cube's.
func (t *totals) nameCubeAxes(l options.Layout) {
	if l.Cube == nil {
		return
	}
	if t.outer, t.inner, t.unit = "frame", "range", "m"; math.IsNaN(l.Metres(1)) {
		t.unit = "bins"
	}
}

// cellFrom gathers the inputs of a cell. It leaves the model unset.
func cellFrom(from *cells.Cell, s *cells.Source, user []userWeights) (c cell, err error) {
	c = cell{block: from.Outer, bin: from.Inner, index: from.Outer*len(s.Options.Views) + from.Inner, frequency: math.NaN(), settings: from.Settings, looks: from.Looks}
	if s.Options.Capture.FFT > 0 {
		c.frequency = from.Frequency
	} else if s.Options.Cube != nil { // whose cells lie along range instead
		c.frequency = s.Options.RangeAt(from.Inner)
	}
	if c.truth, err = from.Truth(); err != nil {
		return c, err
	}
	c.options = options.WithTruth(from.Options, c.truth)
	if c.snapshots, c.snapshotsErr = from.Snapshots(); c.snapshotsErr != nil && !errors.Is(c.snapshotsErr, beam.ErrCannotRun) {
		return c, c.snapshotsErr
	}
	for _, file := range user {
		beams, err := file.at(from, s.Name)
		if err != nil {
			return c, err
		}
		c.user = append(c.user, beams)
	}
	return c, nil
}

// lookLabels returns the name of each look, and its direction if it has one.
func lookLabels(looks []beam.Look, steered bool) []results.Look {
	all := make([]results.Look, len(looks))
	for k, look := range looks {
		switch d := look.Direction; {
		case steered && len(looks) == 1:
			all[k].Name = "the steering vector"
		case steered:
			all[k].Name = "steering vector " + strconv.Itoa(k)
		default:
			all[k] = results.Look{Name: fmt.Sprintf("%g°", d.Azimuth), Azimuth: results.Of(d.Azimuth), Elevation: results.Of(d.Elevation)}
			if d.Elevation != 0 {
				all[k].Name += fmt.Sprintf(" at %g° elevation", d.Elevation)
			}
		}
	}
	return all
}
