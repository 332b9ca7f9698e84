package driver

import (
	"io"
	"slices"

	"bfkit/internal/sys/console"
)

// Convert writes the capture s in another format. With --fft it keeps only the
// band, and bad rows become zero; without, --drop-bad removes them.
func (s *Source) Convert(w io.Writer, format string) error {
	m, c := &s.Meta, s.capture
	m.Capture.Block, m.Blocks = 0, 0
	removing, fate := c.dropBad && m.Capture.FFT == 0, "taken as 0"
	progress := console.StartProgress("snapshots", m.Snapshots)
	if removing {
		m.Snapshots, fate = -1, "removed"
	}
	out, err := s.newSeries(w, format, Capture, m.Sensors)
	if err == nil {
		out.progress = progress
		err = c.copyTo(out)
	}
	progress.Done()
	if err != nil {
		return err
	}
	s.reportRows(fate)
	m.Scatter, m.Spikes = ScatterSettings{}, nil
	if removing {
		m.Snapshots -= m.Dropped.BadRows
	}
	return out.close()
}

func (c *captureStream) copyTo(out *series) error {
	if c.analyser != nil {
		head, err := c.chunk(c.chunkRows())
		if err != nil {
			return err
		}
		return c.drain(head, func(s segment) error { return out.add(s.bins) })
	}
	buffer := make([]complex128, max(1, (1<<16)/c.Sensors)*c.Sensors)
	for {
		rows, err := c.Read(buffer)
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		kept := buffer[:0]
		for row := range slices.Chunk(buffer[:rows*c.Sensors], c.Sensors) {
			if !slices.ContainsFunc(row, notFinite) {
				kept = append(kept, row...)
			} else if err := c.screen(c.rows, row); err != nil {
				return err
			}
			c.rows++
		}
		if err := out.add([][]complex128{kept}); err != nil {
			return err
		}
	}
}
