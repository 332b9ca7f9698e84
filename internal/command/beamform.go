package command

import (
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/cells"
	"bfkit/internal/frontend"
	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/spool"
)

// Beamform runs every stage on the capture at path, and writes its beams.
func Beamform(path string, f options.Flags, out Output) error {
	in, err := cells.OpenInput(path)
	if err != nil {
		return err
	}
	if f.Capture.Block == 0 && !f.Capture.Cube.Reads() {
		// The weights come from the whole capture, so it is read twice.
		if _, err := in.Section(); err != nil {
			in.Close()
			return err
		}
	}
	s, err := cells.From(in, f, cells.Use{Command: "beamform", Takes: []meta.Kind{meta.Capture, meta.Cube}, Need: options.NeedBeams})
	if err != nil {
		return err
	}
	defer s.Close()
	if s.Kind == meta.Cube {
		return beamformCube(s, out)
	}
	if f.Capture.Block > 0 {
		return beamformBlocks(s, out)
	}
	var scratch spool.Buffer
	defer scratch.Close()
	weights, err := designInto(&scratch, s)
	if err != nil {
		return err
	}
	defer weights.Close()
	if err := s.Rewind(); err != nil {
		return err
	}
	return apply(weights, s, out)
}

// beamformBlocks reads the capture once, and writes each block's beams as soon as it has them.
func beamformBlocks(s *cells.Source, to Output) error {
	l, looks := s.Options.Layout, len(s.Options.Views[0].Looks)
	if l.Real && l.Capture.FFT == 0 {
		return frontend.NeedsFFT(s.Name)
	}
	out, err := newSeries(s, to, meta.Beams, s.Snapshots(), looks)
	if err != nil {
		return err
	}
	type buffer = kernel.Buffer[complex128]
	held, bins := make([]buffer, l.Bins), make([][]complex128, l.Bins)
	err = cells.Each(s, func(c *cells.Cell) (buffer, error) {
		beams, err := c.Design()
		if err != nil {
			return buffer{}, err
		}
		room := kernel.NewDirtyBuffer[complex128](looks * l.Sensors)
		defer room.Release()
		weights := mat.NewCDense(looks, l.Sensors, room.Data)
		for k, b := range beams {
			if copy(linalg.Row(weights, k), b.Weights); l.Capture.FFT > 0 {
				toSensorLevel(linalg.Row(weights, k), c.Looks[k].Steering)
			}
		}
		outputs := kernel.NewDirtyBuffer[complex128](len(c.Own()) / l.Sensors * looks)
		linalg.ApplyOnce(outputs.Data, weights, c.Own())
		return outputs, nil
	}, func(c *cells.Cell, outputs buffer) error {
		if held[c.Inner], bins[c.Inner] = outputs, outputs.Data; !c.Last() {
			return nil
		}
		err := out.add(bins)
		for b := range held {
			held[b].Release()
		}
		return err
	})
	if err != nil {
		return err
	}
	return out.close(s.Meta(meta.Beams))
}
