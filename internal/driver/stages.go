package driver

import (
	"io"

	"bfkit/io/stage"
	"bfkit/scatter"
	"bfkit/spiked"
)

// WriteScatter writes the scatter of every cell.
func (s *Source) WriteScatter(w io.Writer, format string) error {
	return s.writeStage(w, format, Scatter, func(c *Cell) (stage.Cell, error) {
		r, err := c.scatter()
		return scatterMembers(r, s.Meta.Sensors), c.survive(err)
	})
}

// WriteSpikes writes the spikes of every cell, and the scatter that they are of.
func (s *Source) WriteSpikes(w io.Writer, format string) error {
	return s.writeStage(w, format, Spikes, func(c *Cell) (stage.Cell, error) {
		r, err := c.scatter()
		sp := new(spiked.Spikes)
		if err == nil {
			var found *spiked.Spikes
			if found, err = c.model.Spikes(); err == nil {
				sp = found
			}
		}
		return append(spikesMembers(sp, s.Meta.Sensors), scatterMembers(r, s.Meta.Sensors)...), c.survive(err)
	})
}

// scatter returns the cell's scatter, which is empty if there is an error.
func (c *Cell) scatter() (*scatter.Result, error) {
	model, err := c.Model()
	if err != nil {
		return new(scatter.Result), err
	}
	return model.Scatter()
}

// writeStage writes the members that work gives for each cell.
func (s *Source) writeStage(w io.Writer, format string, kind Kind, work func(*Cell) (stage.Cell, error)) error {
	file := stage.NewWriter(w, stage.Format(format), s.Meta.Bins)
	defer file.Discard()
	if err := Each(s, work, func(_ *Cell, members stage.Cell) error { return file.Write(members) }); err != nil {
		return err
	}
	m := s.Meta
	if m.Kind = kind; kind == Scatter {
		m.Spikes = nil
	}
	return m.close(file, append(m.axes(), s.noiseMembers()...))
}

// axes returns the members that say when each block is, and where each bin.
func (m *Meta) axes() (shared []stage.Array) {
	axis := func(name string, length int, at func(int) float64) {
		values := make([]float64, length)
		for i := range values {
			values[i] = at(i)
		}
		shared = append(shared, reals(name, values))
	}
	if m.Capture.Block > 0 {
		axis("times", m.Blocks, m.blockTime)
	}
	if m.Capture.FFT > 0 {
		axis("frequencies", m.Bins, m.frequency)
	}
	return shared
}

// close ends a stage file with m and the members that have no leading axes.
func (m Meta) close(file *stage.Writer, shared []stage.Array) error {
	m.Shared = nil
	for _, a := range shared {
		m.Shared = append(m.Shared, a.Name)
	}
	text, err := m.text()
	if err != nil {
		return err
	}
	return file.Close(text, shared...)
}
