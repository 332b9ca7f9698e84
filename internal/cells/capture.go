package cells

import (
	"fmt"
	"hash/crc32"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/frontend"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/scatter"
)

// openCapture opens the input as a capture, for an array g.
func (s *Source) openCapture(f options.CaptureFlags, g meta.Geometry, wantSensors int) (l options.Layout, err error) {
	if f.Snapshots != 0 {
		return l, fault.WithHint(fault.Usagef("--snapshots is the number behind a covariance matrix"),
			"add --covariance; to use part of a capture, give --rows")
	}
	var mark uint32
	if !f.Selection.Empty() {
		mark = fingerprint(s.in)
	}
	if f.RemoveMean { // the capture is read twice
		if _, err := s.in.Section(); err != nil {
			return l, err
		}
	}
	if s.Capture, err = frontend.Open(s.in, f.Reader(wantSensors), f.DropBad); err != nil {
		return l, err
	}
	for i, text := range s.Capture.Warnings {
		s.Log.Warn(fmt.Sprint("capture-", i), "%s", text)
	}
	if l, err = f.Layout(s.Capture.Info, g).WithBins(s.Name); err != nil {
		return l, err
	}
	if l.Capture.Fingerprint = mark; f.RemoveMean {
		if err := s.Capture.RemoveMean(); err != nil {
			return l, err
		}
	}
	s.outcome.setLength(s.Capture.Snapshots, l)
	s.Capture.Start(l.Framing())
	s.reader = captureReader{s, s.Capture.Split(f.Budget())}
	return l, nil
}

func fingerprint(in *input.File) uint32 { return crc32.ChecksumIEEE(in.Peek(64 << 10)) }

// captureReader gives the (block, bin) cells of a capture.
type captureReader struct {
	source   *Source
	splitter *frontend.Splitter
}

func (r captureReader) next() (*Cell, error) {
	c, err := r.splitter.Next()
	if err != nil {
		return nil, err
	}
	if o := &r.source.Options; !o.Gridded() && o.Capture.SensorAxis == nil && c.Training != nil && looksLikeCovariance(c.Training) {
		return nil, fault.WithHint(fmt.Errorf("%s is a Hermitian matrix, so it looks like a covariance and not a capture", r.source.Name),
			"give spikes, weights or scan the flags --covariance --snapshots n; if its rows are snapshots, give --sensor-axis 1")
	}
	return &Cell{Outer: c.Block, Inner: c.Bin, content: samples{c}}, nil
}

const overBudget = "raise --memory, take part of the capture with --rows, or cut it up with --block"

// samples is the content of a cell of a capture.
type samples struct{ *frontend.Cell }

// streamed reports whether the snapshots are not in memory.
func (c samples) streamed() bool { return c.Training == nil }

// onlyStreams reports whether they cannot be loaded either.
func (c samples) onlyStreams() bool { return c.streamed() && !c.Loadable }

func (c samples) snapshots() (_ *mat.CDense, err error) {
	switch {
	case c.streamed() && c.Loadable:
		err = c.Load()
	case c.streamed():
		err = fault.WithHint(fmt.Errorf("%w: the snapshots are over the memory budget", beam.ErrCannotRun), overBudget)
	}
	return c.Training, err
}

func (c samples) model(settings beam.Settings) (*beam.Model, error) {
	if c.onlyStreams() {
		result, err := scatter.EstimateStream(c.Stream, settings.Scatter)
		if err != nil {
			return nil, err
		}
		model := beam.FromScatter(result, settings)
		model.UseMoments(func() (*beam.Moments, error) { return beam.MeasureStream(c.Stream) })
		return model, nil
	}
	x, err := c.snapshots()
	if err != nil {
		return nil, err
	}
	return beam.FromSnapshots(x, settings), nil
}

// Rewind goes back to the first row of a capture that is in a file.
func (s *Source) Rewind() error {
	if err := s.Capture.Rewind(); err != nil {
		return err
	}
	s.Capture.Start(s.Options.Framing())
	return nil
}

// EndCapture records the length of a capture that has been read to its end, and
// says what is wrong with it, and what became of its bad rows.
func (s *Source) EndCapture(fate string) {
	dropped, o := s.Capture.Dropped, &s.outcome
	o.setLength(s.Capture.Rows, s.Options.Layout)
	o.dropped.Rows, o.dropped.BadRows, o.dropped.ZeroRows = dropped.Rows, dropped.BadRows, dropped.ZeroRows
	o.digest = new(meta.Digest(s.Capture.Meter.Digest()))
	s.warnOfFaults(s.Capture.Meter)
	s.warnOfOtherSamples()
	if dropped.BadRows > 0 {
		s.Log.Warn("bad-rows", "%s with NaN, infinity or null %s", console.Plural(dropped.BadRows, "row"), fate)
	}
}

// endEstimate is EndCapture for a capture whose cells were worked on.
func (s *Source) endEstimate() {
	s.EndCapture("left out of the estimate")
	if zero := s.Capture.Dropped.ZeroRows; zero > 0 {
		s.Log.Warn("zero-rows", "left out %s", console.Plural(zero, "all-zero snapshot"))
	}
	if o := &s.Options; o.Real && o.Capture.FFT == 0 && !o.Steered {
		s.Log.record(meta.Warning{Key: "real", Hint: true, Text: "the samples are real; " + frontend.RealRemedy}, 0)
	}
}

// checkFrame returns an error if one frame of the transform would take more than the whole capture.
func (s *Source) checkFrame(size int) error {
	if s.Capture == nil || size == 0 {
		return nil
	}
	rows, err := s.Capture.LengthUpTo(size)
	if err == nil && 0 < rows && rows < size {
		err = fault.WithHint(fmt.Errorf("%s: a frame of --fft %d is longer than its %s", s.Name, size, console.Plural(rows, "sample")),
			"give an --fft that leaves more frames than there are sensors")
	}
	return err
}
