// Package command is what each of bfkit's commands does, from its flags and its
// input to an output that is already open.
package command

import (
	"io"

	"bfkit/beam"
	"bfkit/internal/cells"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/io/stage"
	"bfkit/scatter"
	"bfkit/spiked"
)

// Output is a destination and its format.
type Output struct {
	io.Writer
	Format string
}

func (o Output) isPlot() bool { return o.Format == "png" || o.Format == "svg" }

// Scatter writes the scatter of every cell of the capture at path.
func Scatter(path string, f options.Flags, out Output) error {
	s, err := cells.Open(path, f, cells.Use{Command: "scatter", Takes: []meta.Kind{meta.Capture}})
	if err != nil {
		return err
	}
	defer s.Close()
	return writeStage(s, out, meta.Scatter, func(c *cells.Cell) (stage.Cell, error) {
		r, _, err := scatterOf(c)
		return meta.ScatterMembers(r, s.Options.Sensors), c.Survive(err)
	})
}

// Spikes writes the spikes of every cell, and the scatter that they are of.
func Spikes(path string, f options.Flags, out Output) error {
	s, err := cells.Open(path, f, cells.Use{Command: "spikes", Takes: []meta.Kind{meta.Capture, meta.Scatter}})
	if err != nil {
		return err
	}
	defer s.Close()
	return writeStage(s, out, meta.Spikes, func(c *cells.Cell) (stage.Cell, error) {
		r, model, err := scatterOf(c)
		spikes := new(spiked.Spikes)
		if err == nil {
			var found *spiked.Spikes
			if found, err = model.Spikes(); err == nil {
				spikes = found
			}
		}
		n := s.Options.Sensors
		return append(meta.SpikesMembers(spikes, n), meta.ScatterMembers(r, n)...), c.Survive(err)
	})
}

// scatterOf returns the cell's scatter, which is empty if there is an error, and its model.
func scatterOf(c *cells.Cell) (*scatter.Result, *beam.Model, error) {
	model, err := c.Model()
	if err != nil {
		return new(scatter.Result), nil, err
	}
	r, err := model.Scatter()
	return r, model, err
}

// writeStage writes the members that work gives for each cell.
func writeStage(s *cells.Source, out Output, kind meta.Kind, work func(*cells.Cell) (stage.Cell, error)) error {
	file := stage.NewWriter(out.Writer, stage.Format(out.Format), s.Options.Bins)
	defer file.Discard()
	if err := cells.Each(s, work, func(_ *cells.Cell, members stage.Cell) error { return file.Write(members) }); err != nil {
		return err
	}
	m := s.Meta(kind)
	if kind == meta.Scatter {
		m.Spikes = nil
	}
	return m.Close(file, append(s.AxisMembers(), s.NoiseMembers()...))
}
