package evaluation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"

	"bfkit/internal/driver"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/method"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/scatter"
)

// errOverBudget stops the work on a file that is better read again in blocks.
var errOverBudget = errors.New("over the memory budget")

// File evaluates the capture, scatter or spikes at path. It also returns the
// record of how the file was read. A capture over the memory budget is scored
// block by block, unless it comes down a pipe.
func File(path string, r driver.Request, c Config) (results.Capture, driver.Meta, error) {
	s, err := driver.Open("evaluate", path, &r, driver.Capture, driver.Scatter, driver.Spikes)
	if err != nil {
		return results.Capture{}, driver.Meta{}, err
	}
	info, err := os.Stat(path)
	again := s.Kind == driver.Capture && path != "-" && err == nil && info.Mode().IsRegular()
	capture, err := source(s, r.Weights, c, again)
	s.Close()
	if !errors.Is(err, errOverBudget) {
		return capture, s.Meta, err
	}
	// Each block in flight is copied for every fold.
	const bytesPerSample = 256
	budget := cmp.Or(r.Capture.Memory, driver.DefaultMemory)
	r.Capture.Block = max(4*s.Meta.Sensors, int(budget/bytesPerSample)/s.Meta.Sensors/max(1, s.Meta.Bins))
	capture, meta, err := File(path, r, c)
	capture.Notes = append(capture.Notes, fmt.Sprintf("The capture is over the --memory budget, so it was scored as with --block %d.", r.Capture.Block))
	return capture, meta, err
}

// source scores the cells of s. If s can be read again, it gives up on one that is too large to hold.
func source(s *driver.Source, aim driver.WeightsFlags, c Config, again bool) (results.Capture, error) {
	if err := s.Aim(); err != nil {
		return results.Capture{}, err
	}
	own, err := readOwn(c.Own, s)
	if err != nil {
		return results.Capture{}, err
	}
	type outcome struct {
		scored  *scored
		failure error // of this cell alone
	}
	var t *tally
	var failure error
	var astray bool
	err = driver.Each(s,
		func(from *driver.Cell) (outcome, error) {
			one, err := adopt(from, s, own)
			if err == nil && again && one.withheld != nil {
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
		func(from *driver.Cell, o outcome) error {
			if o.scored != nil && o.scored.astray && !astray {
				astray = true
				console.Warn(s.Name + ": the truth's signal is outside the main lobe of a look, so those scores are of a beam that points away from it; check --look and --truth")
			}
			if t == nil {
				t = newTally(c, aims(from.Looks, aim), s.Meta.Rate > 0)
			}
			if failure == nil || errors.Is(failure, scatter.ErrNoData) {
				failure = cmp.Or(o.failure, failure)
			}
			if fault.IsUsage(o.failure) {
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
	if capture.Basis == results.Unscored {
		console.Warn(s.Name + ": " + capture.Notes[0])
	}
	return capture, nil
}

// adopt returns all of a cell but its model.
func adopt(from *driver.Cell, s *driver.Source, own []ownWeights) (c cell, err error) {
	c = cell{block: from.Block, bin: from.Bin, frequency: math.NaN(), settings: from.Settings, looks: from.Looks}
	if s.Meta.Capture.FFT > 0 {
		c.frequency = from.Frequency
	}
	if c.options, err = from.Options(); err != nil {
		return c, err
	}
	if c.snapshots, c.withheld = from.Snapshots(); c.withheld != nil && !errors.Is(c.withheld, method.ErrCannotRun) {
		return c, c.withheld
	}
	for _, file := range own {
		beams, err := file.at(from, s.Name)
		if err != nil {
			return c, err
		}
		c.own = append(c.own, beams)
	}
	return c, nil
}

// aims returns the name of each look, and its direction if it has one.
func aims(looks []method.Look, flags driver.WeightsFlags) []results.Look {
	all := make([]results.Look, len(looks))
	for k, look := range looks {
		switch d := look.Direction; {
		case flags.Steering != "" && len(looks) == 1:
			all[k].Name = "the steering vector"
		case flags.Steering != "":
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
