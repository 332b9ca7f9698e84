package command

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"bfkit/internal/cells"
	"bfkit/internal/detect"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
)

// DetectFlags chooses the test. The cube's flags give its training cells, taps and Dopplers.
type DetectFlags struct {
	Detector string
	Pfa      float64
	Look     []float64 // azimuths
	NoGroup  bool
	Map      string // that a plot shows
}

// Detect writes the targets of the cube at path to each output: as a table, or marked on a map.
func Detect(path string, f options.Flags, flags DetectFlags, outputs []Output) error {
	// The detector picks its own snapshots from whole frames.
	test, c := f.Capture.Cube, &f.Capture.Cube
	c.Train, c.Guard, c.Taps, c.Doppler, c.Velocity = 0, nil, 0, nil, nil
	s, err := cells.Open(path, f, cells.Use{Command: "detect", Takes: []meta.Kind{meta.Cube}, Need: options.NeedArray})
	if err != nil {
		return err
	}
	defer s.Close()
	d, err := newDetector(s, test, flags)
	if err != nil {
		return err
	}
	plot, err := newTargetMap(s, flags.Map, outputs)
	if err != nil {
		return err
	}
	tables := newTargetTables(s.Options.Layout, outputs)
	var dead []int
	var singular, silent int
	err = cells.EachFrame(s, func(f *cube.Frame) detect.Result {
		result := d.Detect(f)
		plot.show(f)
		return result
	}, func(frame int, _ *cube.Frame, r detect.Result) error {
		dead, singular = slices.Compact(slices.Sorted(slices.Values(append(dead, r.Dead...)))), singular+r.Singular
		if r.Silent {
			silent++
		}
		plot.mark(r.Targets)
		return tables.add(frame, r.Targets)
	})
	if err != nil {
		return err
	}
	if err := reportUntested(s, d, dead, singular, silent); err != nil {
		return err
	}
	m := s.Meta(meta.Targets)
	m.Scatter, m.Spikes = meta.ScatterSettings{}, nil
	m.Detect = &meta.DetectSettings{
		Detector: string(d.Kind), Pfa: d.Pfa, Threshold: d.Threshold(d.Pfa), Tests: d.Tests(),
		Train: d.Training.Cells, Guard: d.Training.Guard, Stride: d.Training.Stride, Taps: d.Taps, NoGroup: d.NoGroup,
	}
	if err := tables.close(m); err != nil {
		return err
	}
	return plot.draw(d, s.Outer(), outputs)
}

func newDetector(s *cells.Source, test options.CubeFlags, flags DetectFlags) (*detect.Detector, error) {
	l := s.Options.Layout
	dopplers, err := l.Dopplers(test)
	if err := cmp.Or(err, l.CheckTaps(s.Name, test.Taps)); err != nil {
		return nil, err
	}
	d, err := detect.New(detect.Radar{Shape: l.Cube.Frame(), Array: s.Options.Views[0].Settings.Array, Turns: l.Cube.Turns, Spread: s.Spread()}, detect.Options{
		Kind: detect.Kind(flags.Detector), Pfa: flags.Pfa, Train: test.Train, Guard: test.Guard, Taps: test.Taps,
		Dopplers: dopplers, Azimuths: l.Geometry.Compass.Azimuths(flags.Look), Elevations: l.Geometry.Elevation, NoGroup: flags.NoGroup,
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.Name, err)
	}
	if test.Taps > d.Taps {
		s.Log.Warn("idle--taps", "--taps has no effect on --detector %s, which does not adapt", d.Kind)
	}
	return d, nil
}

// reportUntested says what the detector had to leave out. That is an error if it was everything.
func reportUntested(s *cells.Source, d *detect.Detector, dead []int, singular, silent int) error {
	const remedy = "leave out with --channels any sensor that copies another, or use --detector os; simulated data needs some noise"
	switch tests := d.Tests() * (s.Outer() - silent); {
	case tests == 0:
		return fault.WithHint(errors.New(s.Name+": every frame is all zero"), "check the recording, and any --select or --channels")
	case singular == tests:
		return fault.WithHint(fmt.Errorf("%s: the scatter of every cell's training cells is singular, so %s cannot run", s.Name, d.Kind), remedy)
	case singular > 0:
		s.Log.Warn("singular", "%d of %d tests were not made, since the scatter of their training cells is singular; %s", singular, tests, remedy)
	}
	if silent > 0 {
		s.Log.Warn("silent-frames", "%s of %d held only zeros", console.Plural(silent, "frame"), s.Outer())
	}
	if dead != nil {
		s.Log.Warn("dead-sensors", "left out %s: sensor %s", console.Plural(len(dead), "dead (all-zero) channel"), console.Few(dead))
	}
	return nil
}
