package cells

import (
	"cmp"
	"fmt"

	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
)

// pairCube is pair where the input is a cube, or the weights were made from one.
// Weights of one cell serve for every frame and range.
func (f *WeightsFile) pairCube(s *Source, flags options.CaptureFlags) error {
	trained := f.Meta.Cube
	if trained != nil {
		flags = flags.InheritCube(f.Meta, s.stored == nil && f.Meta.Capture.Fingerprint == fingerprint(s.in))
		if trained.Pulsed && trained.Chirp == nil && flags.Cube.Pulse == "" && s.stored == nil {
			return fault.WithHint(fault.Usagef("%s was made with --pulse", f.title()), "give the flags that the cube was read with again, or give the output of `bfkit range`")
		}
	}
	if len(flags.More) > 0 {
		flags.Join = cmp.Or(flags.Join, f.Meta.Capture.Join)
	}
	// Training is over, and its flags may be those that made the weights.
	flags.Cube.Train, flags.Cube.Guard, flags.Cube.Doppler, flags.Cube.Velocity = 0, nil, nil, nil
	if s.stored == nil && !flags.Cube.Reads() {
		return fault.WithHint(fmt.Errorf("%s was made from a cube, but %s is not read as one", f.title(), s.Name),
			"give the flags that the cube was read with, such as --axes or --radar, or give the output of `bfkit range`")
	}
	s.Kind = meta.Cube
	all := options.Flags{Capture: flags}
	if err := all.CheckCube(s.Name, s.Kind, s.carried); err != nil {
		return err
	}
	l, err := s.openCube(all, s.carried.Geometry)
	if err != nil {
		return err
	}
	switch own := l.Cube; {
	case trained == nil && f.Meta.Gridded():
		return fault.WithHint(fmt.Errorf("%s has weights for blocks and bins, but %s is a cube", f.title(), s.Name), "make the weights from the cube")
	case trained == nil:
	case trained.Ranges != own.Ranges || max(1, trained.Taps) != max(1, own.Taps) || trained.Pulsed != own.Pulsed || s.Outer() != 0 && s.Outer() != f.Meta.Blocks:
		return fault.WithHint(fmt.Errorf("%s is for %s, but %s has %s", f.title(), describeCells(f.Meta.Blocks, trained), s.Name, describeCells(s.Outer(), own)),
			"weights suit only the cube that they were made from, read in the same way")
	default:
		s.carried, l.Geometry = f.Meta, f.Meta.Geometry
		s.Log, s.outcome = newLog(s.Name, f.Meta.Warnings), outcomeOf(f.Meta)
		own.Train, own.Guard, own.Doppler, s.outcome.dropped.BadRows = trained.Train, trained.Guard, trained.Doppler, 0
	}
	s.Options = options.Options{
		Layout: l, Views: make([]options.View, l.Bins),
		Estimation: options.Estimation{Scatter: f.Meta.Scatter, Preparation: f.Meta.Preparation, Spikes: f.Meta.Spikes},
	}
	return nil
}

func describeCells(frames int, c *meta.CubeSettings) string {
	text := fmt.Sprintf("%d × %d cells (frames × ranges)", frames, c.Ranges)
	if c.Pulsed {
		text += " from a matched filter"
	}
	if c.Taps > 1 {
		text += fmt.Sprintf(" with %d taps", c.Taps)
	}
	return text
}
