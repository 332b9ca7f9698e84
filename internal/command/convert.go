package command

import (
	"io"
	"slices"

	"bfkit/internal/cells"
	"bfkit/internal/frontend"
	"bfkit/internal/linalg"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
)

// Convert writes the capture at path in another format. With --fft it keeps only
// the band, and bad rows become zero; without, --drop-bad removes them.
func Convert(path string, f options.Flags, to Output) error {
	s, err := cells.Open(path, f, cells.Use{Command: "convert", Takes: []meta.Kind{meta.Capture}, Copies: true})
	if err != nil {
		return err
	}
	defer s.Close()
	warn := options.Warn(s.Log.Warn)
	warn.Idle(f.Capture.Block != 0, "--block", "on convert")
	warn.Idle(f.Capture.FFT != 0 && f.Capture.Band == nil && !f.Capture.DropBad, "--fft", "on convert without --band")
	filtering := f.Capture.FFT > 0
	removing, rows, fate := f.Capture.DropBad && !filtering, s.Snapshots(), "taken as 0"
	if removing {
		rows, fate = -1, "removed"
	}
	out, err := newSeries(s, to, meta.Capture, rows, s.Options.Sensors)
	if err != nil {
		return err
	}
	out.progress = console.StartProgress("snapshots", s.Snapshots())
	if filtering {
		err = copyBand(out, s.Capture)
	} else {
		err = copyRows(out, s.Capture)
	}
	out.progress.Done()
	if err != nil {
		return err
	}
	s.EndCapture(fate)
	if g := s.Options.Geometry; (g.Frequency != 0 || g.Positions != nil) && (to.Format == "npy" || to.Format == "wav") {
		s.Log.Warn("carrier-lost", "%s has no place for a carrier frequency or sensor positions; .npz and .parquet keep them", to.Format)
	}
	// The output is one block, of which nothing was estimated.
	m := s.Meta(meta.Capture)
	m.Capture.Block, m.Scatter, m.Spikes = 0, meta.ScatterSettings{}, nil
	m.Blocks = options.LayoutOf(m).Framing().Blocks(m.Snapshots)
	if removing {
		m.Snapshots -= m.Dropped.BadRows
	}
	return out.close(m)
}

// copyBand writes what the bins of c hold.
func copyBand(out *series, c *frontend.Capture) error {
	head, err := c.Chunk(c.ChunkRows())
	if err != nil {
		return err
	}
	return c.Drain(head, func(s frontend.Segment) error { return out.add(s.Bins) })
}

// copyRows writes the rows of c that are finite.
func copyRows(out *series, c *frontend.Capture) error {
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
			if !slices.ContainsFunc(row, linalg.NotFinite) {
				kept = append(kept, row...)
			} else if err := c.Screen(c.Rows, row); err != nil {
				return err
			}
			c.Rows++
		}
		if err := out.add([][]complex128{kept}); err != nil {
			return err
		}
	}
}
