package driver

import (
	"io"

	"gonum.org/v1/gonum/mat"
)

// Beamform runs every stage on the capture at path, and writes its beams.
func Beamform(path string, r *Request, w io.Writer, format string) error {
	in, err := openInput(path)
	if err != nil {
		return err
	}
	if r.Capture.Block == 0 {
		// The weights come from the whole capture, so it is read twice.
		if _, err := in.Section(); err != nil {
			in.Close()
			return err
		}
	}
	s, err := openSource("beamform", in, r, []Kind{Capture})
	if err != nil {
		return err
	}
	defer s.Close()
	if r.Capture.Block > 0 {
		return s.beamformBlocks(w, format)
	}
	f := &WeightsFile{Name: s.Name}
	defer f.Close()
	if err := f.design(s); err != nil {
		return err
	}
	if err := s.capture.Rewind(); err != nil {
		return err
	}
	s.capture.start(s.Meta.plan())
	return f.apply(s, w, format)
}

// beamformBlocks reads the capture once, and writes each block's beams as soon as it has them.
func (s *Source) beamformBlocks(w io.Writer, format string) error {
	if err := s.prepareWeights(); err != nil {
		return err
	}
	m, looks := &s.Meta, len(s.bins[0].looks)
	if m.Real && m.Capture.FFT == 0 {
		return needsFFT(s.Name)
	}
	out, err := s.newSeries(w, format, Beams, looks)
	if err != nil {
		return err
	}
	bins := make([][]complex128, m.Bins)
	err = Each(s, func(c *Cell) ([]complex128, error) {
		if err := c.design(); err != nil {
			return nil, err
		}
		weights, steering := c.stack()
		beams := make([]complex128, len(c.own)/m.Sensors*looks)
		m.newBeams(mat.NewCDense(looks, m.Sensors, weights), steering).Apply128(beams, c.own)
		return beams, nil
	}, func(c *Cell, beams []complex128) error {
		if bins[c.Bin] = beams; c.Bin < m.Bins-1 {
			return nil
		}
		return out.add(bins)
	})
	if err != nil {
		return err
	}
	return out.close()
}
