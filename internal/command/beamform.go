package command

import (
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/cells"
	"bfkit/internal/frontend"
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
	bins := make([][]complex128, l.Bins)
	err = cells.Each(s, func(c *cells.Cell) ([]complex128, error) {
		beams, err := c.Design()
		if err != nil {
			return nil, err
		}
		weights, steering := stack(beams, c.Looks)
		outputs := make([]complex128, len(c.Own())/l.Sensors*looks)
		newBank(l, mat.NewCDense(looks, l.Sensors, weights), steering).Apply(outputs, c.Own())
		return outputs, nil
	}, func(c *cells.Cell, outputs []complex128) error {
		if bins[c.Inner] = outputs; !c.Last() {
			return nil
		}
		return out.add(bins)
	})
	if err != nil {
		return err
	}
	return out.close(s.Meta(meta.Beams))
}
