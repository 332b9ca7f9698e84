package command

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/cells"
	"bfkit/internal/frontend"
	"bfkit/internal/linalg"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/parallel"
	"bfkit/internal/sys/spool"
)

// Apply writes the beams that the weights at weightsPath make of the capture at path.
func Apply(path, weightsPath string, f options.Flags, out Output) error {
	var scratch spool.Buffer
	defer scratch.Close()
	weights, err := openWeights(weightsPath, f, &scratch)
	if err != nil {
		return err
	}
	defer weights.Close()
	s, err := weights.OpenCapture(path, f.Capture)
	if err != nil {
		return err
	}
	defer s.Close()
	if s.Kind == meta.Cube {
		return applyCube(weights, s, out)
	}
	return apply(weights, s, out)
}

// openWeights opens a file of weights. If f says where to look, the file may be
// of an earlier kind, and the missing stages are run.
func openWeights(path string, f options.Flags, scratch *spool.Buffer) (*cells.WeightsFile, error) {
	if !f.Weights.Aimed() {
		return cells.OpenWeights("apply", path)
	}
	// The capture flags describe the capture to be beamformed, which this may not be.
	f.CaptureFlag, f.Capture.More = "", nil
	s, err := cells.Open(path, f, cells.Use{Command: "apply with --look or --steering", Takes: trainable, Need: options.NeedBeams})
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return designInto(scratch, s)
}

// apply beamforms the capture from its present row.
func apply(f *cells.WeightsFile, s *cells.Source, to Output) error {
	l := s.Options.Layout
	weights, steering, err := f.Next(s)
	if err != nil {
		return err
	}
	if l.Real && l.Capture.FFT == 0 && !nearlyReal(weights.RawCMatrix().Data) {
		return frontend.NeedsFFT(s.Name)
	}
	looks, _ := weights.Dims()
	out, err := newSeries(s, to, meta.Beams, s.Snapshots(), looks)
	if err != nil {
		return err
	}
	out.progress = console.StartProgress("snapshots", s.Snapshots())
	first := newBank(l, weights, steering)
	switch {
	case l.Gridded():
		err = applyCells(f, s, first, out)
	case s.Capture.Single:
		err = applyRows(s.Capture, out, s.Capture.Read64, first.Apply64, out.Write64)
	default:
		err = applyRows(s.Capture, out, s.Capture.Read, first.Apply, out.Write)
	}
	out.progress.Done()
	if err != nil {
		return err
	}
	if s.EndCapture("taken as 0"); s.Outer() < f.Meta.Blocks {
		s.Log.Warn("spare-blocks", "only the first %d of the weights' %d blocks were used", s.Outer(), f.Meta.Blocks)
	}
	return out.close(s.Meta(meta.Beams))
}

// nearlyReal reports whether the imaginary parts are no more than rounding.
func nearlyReal(values []complex128) bool {
	limit := 1e-9 * cmplxs.Norm(values, 2)
	return !slices.ContainsFunc(values, func(v complex128) bool { return math.Abs(imag(v)) > limit })
}

// newBank readies a cell's weights, which it may overwrite.
func newBank(l options.Layout, weights *mat.CDense, steering []complex128) *beam.Bank {
	if n, h := l.Sensors, weights.RawCMatrix().Data; l.Capture.FFT > 0 {
		for k := 0; k < len(h); k += n {
			toSensorLevel(h[k:k+n], steering[k:k+n])
		}
	}
	return beam.NewBank(weights)
}

// toSensorLevel scales a beam that becomes a time series to the signal's level at one sensor.
func toSensorLevel(h, steering []complex128) {
	cmplxs.ScaleReal(linalg.Norm(steering)/math.Sqrt(float64(len(h))), h)
}

// applyCells gives each (block, bin) its own weights, starting with first.
func applyCells(f *cells.WeightsFile, s *cells.Source, first *beam.Bank, out *series) error {
	l, c := s.Options.Layout, s.Capture
	beams := append(make([]*beam.Bank, 0, l.Bins), first)
	bins := make([][]complex128, l.Bins)
	for left := cmp.Or(l.Capture.Block, math.MaxInt); ; {
		in, err := c.Chunk(min(left, c.ChunkRows()))
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if beams, err = fillBlock(f, s, beams); err != nil {
			return err
		}
		parallel.For(l.Bins, func(b int) {
			bins[b] = slices.Grow(bins[b][:0], in.Rows*out.columns)[:in.Rows*out.columns]
			beams[b].Apply(bins[b], in.Bins[b])
		})
		c.Recycle(in)
		if err := out.add(bins); err != nil {
			return err
		}
		if left -= in.Rows; left == 0 {
			left, beams = l.Capture.Block, beams[:0]
		}
	}
}

// fillBlock appends the beams of the next cells until there is one for each bin.
func fillBlock(f *cells.WeightsFile, s *cells.Source, beams []*beam.Bank) ([]*beam.Bank, error) {
	for len(beams) < s.Options.Bins {
		weights, steering, err := f.Next(s)
		if errors.Is(err, io.EOF) {
			return nil, f.TooFewBlocks(s)
		}
		if err != nil {
			return nil, err
		}
		beams = append(beams, newBank(s.Options.Layout, weights, steering))
	}
	return beams, nil
}

// applyRows streams the capture through one set of beams, in its own precision.
func applyRows[T linalg.Complex](c *frontend.Capture, out *series, read func([]T) (int, error), apply func(dst, x []T), write func([]T) error) error {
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
		b.first, c.Rows = c.Rows, c.Rows+b.rows
		return b, err
	}, func(b *batch) (*batch, error) {
		apply(b.y[:b.rows*k], b.x[:b.rows*n])
		// A sample that is not finite spoils every beam of its row, and one beam
		// is quicker to search than the row.
		b.suspect = false
		for j := range b.rows {
			b.suspect = b.suspect || linalg.NotFinite(complex128(b.y[j*k]))
		}
		return b, nil
	}, func(b *batch) error {
		for j := 0; b.suspect && j < b.rows; j++ {
			if !linalg.NotFinite(complex128(b.y[j*k])) {
				continue
			}
			row := linalg.Convert[complex128](nil, b.x[j*n:][:n])
			if !slices.ContainsFunc(row, linalg.NotFinite) {
				return fault.WithHint(fmt.Errorf("%s: the beam of row %d overflows the capture's precision", c.Name, b.first+j), "scale the capture or the weights down")
			}
			if err := c.Screen(b.first+j, row); err != nil {
				return err
			}
			clear(b.y[j*k:][:k])
		}
		spare = append(spare, b)
		out.progress.Add(b.rows)
		return write(b.y[:b.rows*k])
	})
}
