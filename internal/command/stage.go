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
	gram   GramFlags // for a plot of beams
}

func (o Output) isPlot() bool { return o.Format == "png" || o.Format == "svg" }

// Scatter writes the scatter of every cell of the capture at path.
func Scatter(path string, f options.Flags, out Output) error {
	s, err := cells.Open(path, f, cells.Use{Command: "scatter", Takes: []meta.Kind{meta.Capture, meta.Cube}})
	if err != nil {
		return err
	}
	defer s.Close()
	return writeStage(s, out, meta.Scatter, func(c *cells.Cell) (stage.Cell, error) {
		members, _, err := scatterOf(c, s)
		return members, c.Survive(err)
	})
}

// Spikes writes the spikes of every cell, and the scatter that they are of.
func Spikes(path string, f options.Flags, out Output) error {
	s, err := cells.Open(path, f, cells.Use{Command: "spikes", Takes: []meta.Kind{meta.Capture, meta.Cube, meta.Scatter}})
	if err != nil {
		return err
	}
	defer s.Close()
	return writeStage(s, out, meta.Spikes, func(c *cells.Cell) (stage.Cell, error) {
		members, model, err := scatterOf(c, s)
		spikes := new(spiked.Spikes)
		if err == nil {
			var found *spiked.Spikes
			if found, err = model.Spikes(); err == nil {
				spikes = found
			}
		}
		return append(meta.SpikesMembers(spikes, s.Options.Sensors), members...), c.Survive(err)
	})
}

// scatterOf returns the members of the cell's scatter, which are zero if there is an
// error, and its model. They include the moments, unless the input has none.
func scatterOf(c *cells.Cell, s *cells.Source) (stage.Cell, *beam.Model, error) {
	r := new(scatter.Result)
	model, moments, err := c.Moments()
	if model != nil {
		r, _ = model.Scatter()
	}
	members := meta.ScatterMembers(r, s.Options.Sensors)
	if c.HasMoments() {
		members = append(members, meta.MomentsMembers(moments, s.Options.Sensors)...)
	}
	return members, model, err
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
