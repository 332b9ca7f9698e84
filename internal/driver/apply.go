package driver

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/parallel"
)

// Apply writes the beams that the weights make of the capture at path.
func (f *WeightsFile) Apply(path string, flags CaptureFlags, w io.Writer, format string) error {
	in, err := openInput(path)
	if err != nil {
		return err
	}
	s := &Source{Name: in.Name, in: in, request: &Request{Capture: flags}}
	defer s.Close()
	if err := s.recognise(); err != nil {
		return err
	}
	if s.Kind != Capture {
		return fault.WithHint(wrongKind("apply", s.Name, s.Kind, []Kind{Capture}), "name the capture, and give the weights with --weights or on standard input")
	}
	if err := f.inherit(s); err != nil {
		return err
	}
	if err := s.openCapture(f.sensors()); err != nil {
		return err
	}
	if err := f.adopt(s); err != nil {
		return err
	}
	return f.apply(s, w, format)
}

// apply beamforms the capture from its present row.
func (f *WeightsFile) apply(s *Source, w io.Writer, format string) error {
	m := &s.Meta
	weights, steering, err := f.Next(s)
	if err != nil {
		return err
	}
	if m.Real && m.Capture.FFT == 0 && !nearlyReal(weights.RawCMatrix().Data) {
		return needsFFT(s.Name)
	}
	looks, _ := weights.Dims()
	out, err := s.newSeries(w, format, Beams, looks)
	if err != nil {
		return err
	}
	out.progress = console.StartProgress("snapshots", m.Snapshots)
	first := m.newBeams(weights, steering)
	switch {
	case m.gridded():
		err = f.applyCells(s, first, out)
	case s.capture.Single:
		err = applyRows(s.capture, out, s.capture.Read64, first.Apply64, out.Write64)
	default:
		err = applyRows(s.capture, out, s.capture.Read, first.Apply128, out.Write)
	}
	out.progress.Done()
	if err != nil {
		return err
	}
	if s.reportRows("taken as 0"); m.Blocks < f.Meta.Blocks {
		s.warn("spare-blocks", "only the first %d of the weights' %d blocks were used", m.Blocks, f.Meta.Blocks)
	}
	return out.close()
}

// nearlyReal reports whether the imaginary parts are no more than rounding.
func nearlyReal(values []complex128) bool {
	limit := 1e-9 * cmplxs.Norm(values, 2)
	return !slices.ContainsFunc(values, func(v complex128) bool { return math.Abs(imag(v)) > limit })
}

// newBeams readies a cell's weights, which it may overwrite. A beam that
// becomes a time series is scaled to the signal's level at one sensor.
func (m *Meta) newBeams(weights *mat.CDense, steering []complex128) *linalg.Beams {
	if n, h := m.Sensors, weights.RawCMatrix().Data; m.Capture.FFT > 0 {
		for k := 0; k < len(h); k += n {
			cmplxs.ScaleReal(cmplxs.Norm(steering[k:k+n], 2)/math.Sqrt(float64(n)), h[k:k+n])
		}
	}
	return linalg.NewBeams(weights)
}

// applyCells gives each (block, bin) its own weights, starting with first.
func (f *WeightsFile) applyCells(s *Source, first *linalg.Beams, out *series) error {
	m, c := &s.Meta, s.capture
	beams := append(make([]*linalg.Beams, 0, m.Bins), first)
	for left := cmp.Or(m.Capture.Block, math.MaxInt); ; {
		in, err := c.chunk(min(left, c.chunkRows()))
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if beams, err = f.fillBlock(s, beams); err != nil {
			return err
		}
		bins := make([][]complex128, m.Bins)
		parallel.For(m.Bins, func(b int) {
			bins[b] = make([]complex128, in.rows*out.columns)
			beams[b].Apply128(bins[b], in.bins[b])
		})
		if err := out.add(bins); err != nil {
			return err
		}
		if left -= in.rows; left == 0 {
			left, beams = m.Capture.Block, beams[:0]
		}
	}
}

// fillBlock appends the beams of the next cells until there is one for each bin.
func (f *WeightsFile) fillBlock(s *Source, beams []*linalg.Beams) ([]*linalg.Beams, error) {
	for len(beams) < s.Meta.Bins {
		weights, steering, err := f.Next(s)
		if errors.Is(err, io.EOF) {
			return nil, f.tooFewBlocks(s)
		}
		if err != nil {
			return nil, err
		}
		beams = append(beams, s.Meta.newBeams(weights, steering))
	}
	return beams, nil
}

// applyRows streams the capture through one set of beams, in its own precision.
func applyRows[T sample](c *captureStream, out *series, read func([]T) (int, error), apply func(dst, x []T), write func([]T) error) error {
	type batch struct {
		x, y        []T
		first, rows int
		suspect     bool
	}
	n, k := c.Sensors, out.columns
	rows := max(64, (1<<16)/max(n, k)) // to stay in the cache
	var spare []*batch
	return parallel.Ordered(func() (b *batch, err error) {
		if last := len(spare) - 1; last >= 0 {
			b, spare = spare[last], spare[:last]
		} else {
			b = &batch{x: make([]T, rows*n), y: make([]T, rows*k)}
		}
		b.rows, err = read(b.x)
		b.first, c.rows = c.rows, c.rows+b.rows
		return b, err
	}, func(b *batch) (*batch, error) {
		apply(b.y[:b.rows*k], b.x[:b.rows*n])
		// A sample that is not finite spoils every beam of its row, and one beam
		// is quicker to search than the row.
		b.suspect = false
		for j := range b.rows {
			b.suspect = b.suspect || notFinite(complex128(b.y[j*k]))
		}
		return b, nil
	}, func(b *batch) error {
		for j := 0; b.suspect && j < b.rows; j++ {
			if !notFinite(complex128(b.y[j*k])) {
				continue
			}
			row := convertInto[complex128](nil, b.x[j*n:][:n])
			if !slices.ContainsFunc(row, notFinite) {
				return fault.WithHint(fmt.Errorf("%s: the beam of row %d overflows the capture's precision", c.name, b.first+j), "scale the capture or the weights down")
			}
			if err := c.screen(b.first+j, row); err != nil {
				return err
			}
			clear(b.y[j*k:][:k])
		}
		spare = append(spare, b)
		out.progress.Add(b.rows)
		return write(b.y[:b.rows*k])
	})
}
