package command

import (
	"bfkit/internal/cells"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/io/stage"
)

// Range writes the range cells of the cube at path.
func Range(path string, f options.Flags, out Output) error {
	s, err := cells.Open(path, f, cells.Use{Command: "range", Takes: []meta.Kind{meta.Cube}})
	if err != nil {
		return err
	}
	defer s.Close()
	file := newCubeWriter(out, meta.Cube, s.Options.Cube.Pulses)
	defer file.discard()
	describe := func() (meta.Meta, []stage.Array) {
		m := s.Meta(meta.Cube)
		m.Scatter, m.Spikes, m.Snapshots = meta.ScatterSettings{}, nil, m.Blocks*m.Cube.Pulses
		return m, append(s.AxisMembers(), meta.SpreadMembers(s.Spread())...)
	}
	if s.Outer() > 0 && !f.Capture.DropBad { // the frames have nothing to add to the meta
		if err := file.begin(describe()); err != nil {
			return err
		}
	}
	if err := cells.EachFrame(s, func(*cube.Frame) struct{} { return struct{}{} }, func(_ int, f *cube.Frame, _ struct{}) error { return file.add(f) }); err != nil {
		return err
	}
	return file.close(describe())
}
