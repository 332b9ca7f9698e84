package driver

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"io"
	"math/cmplx"
	"reflect"
	"slices"

	"bfkit/internal/frontend/stft"
	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/spool"
	"bfkit/io/capture"
	"bfkit/io/input"
)

// chunkSamples is how many samples are read at a time.
const chunkSamples = 1 << 20

// captureStream reads a capture, screens its rows, and splits them into bins.
type captureStream struct {
	*capture.Reader
	name     string
	dropBad  bool
	plan     stft.Plan // of Size 0 without --fft
	analyser *stft.Analyser
	scratch  spool.Buffer // snapshots that are over the memory budget

	rows    int // read so far
	dropped Dropped
}

// segment is a run of snapshots, or of frames: a rows × N matrix for each bin.
type segment struct {
	rows int
	bins [][]complex128
}

// openCapture opens the input as a capture, and describes it in Meta.
func (s *Source) openCapture(wantSensors int) error {
	flags, m := s.request.Capture, &s.Meta
	if flags.Snapshots != 0 {
		return fault.WithHint(fault.Usagef("--snapshots is the number behind a covariance matrix"),
			"add --covariance; to use part of a capture, give --rows")
	}
	m.Capture = CaptureSettings{Selection: flags.Selection, DropBad: flags.DropBad, Block: flags.Block, FFT: flags.FFT, Band: flags.Band}
	if !flags.Selection.isZero() {
		m.Capture.Fingerprint = fingerprint(s.in)
	}
	reader, err := capture.Open(s.in, flags.options(wantSensors))
	if err != nil {
		return err
	}
	s.capture = &captureStream{Reader: reader, name: s.Name, dropBad: flags.DropBad}
	m.setSensors(reader)
	m.Snapshots, m.Real = reader.Snapshots, reader.Real
	m.Rate = cmp.Or(flags.Rate, reader.Rate)
	m.Geometry.Frequency = cmp.Or(m.Geometry.Frequency, reader.Frequency)
	m.Scatter = s.request.Scatter.withDefaults()
	for i, text := range reader.Warnings {
		s.warn(fmt.Sprint("capture-", i), "%s", text)
	}
	if err := m.chooseBins(s.Name); err != nil {
		return err
	}
	m.countBlocks()
	s.capture.start(m.plan())
	return nil
}

func (s Selection) isZero() bool { return reflect.ValueOf(s).IsZero() }

func fingerprint(in *input.File) uint32 { return crc32.ChecksumIEEE(in.Peek(64 << 10)) }

// start prepares to read from the first row.
func (c *captureStream) start(plan stft.Plan) {
	c.plan, c.rows, c.dropped = plan, 0, Dropped{}
	if plan.Size > 0 {
		c.analyser = stft.NewAnalyser(plan, c.Sensors, c.readRows)
	}
}

// Close releases the reader and its scratch space.
func (c *captureStream) Close() {
	c.Reader.Close()
	c.scratch.Close()
}

// readRows is Read with the rows screened.
func (c *captureStream) readRows(dst []complex128) (int, error) {
	rows, err := c.Read(dst)
	for j := range rows {
		if err := c.screen(c.rows+j, dst[j*c.Sensors:][:c.Sensors]); err != nil {
			return 0, err
		}
	}
	c.rows += rows
	return rows, err
}

// screen refuses a row that is not finite, or with --drop-bad makes it zero.
func (c *captureStream) screen(index int, row []complex128) error {
	switch sensor := slices.IndexFunc(row, notFinite); {
	case sensor >= 0 && !c.dropBad:
		what := "NaN or null"
		if cmplx.IsInf(row[sensor]) {
			what = "infinite"
		}
		return fault.WithHint(fmt.Errorf("%s: row %d, sensor %d is %s", c.name, index, sensor, what),
			"--drop-bad leaves such rows out, and --channels a sensor; both count from 0")
	case sensor >= 0:
		clear(row)
		c.dropped.BadRows++
	case c.analyser == nil && !slices.ContainsFunc(row, notZero):
		c.dropped.ZeroRows++
	default:
		return nil
	}
	if len(c.dropped.Rows) < listed {
		c.dropped.Rows = append(c.dropped.Rows, index)
	}
	return nil
}

// chunkRows returns the rows of a segment that holds about chunkSamples.
func (c *captureStream) chunkRows() int {
	return max(1, chunkSamples/(c.Sensors*max(1, c.plan.Hop())))
}

// next returns a segment of up to limit rows: fewer only at the end, and after
// that io.EOF. Memory grows as rows arrive, so limit may be of any size.
func (c *captureStream) next(limit int) (segment, error) {
	all, err := c.chunk(limit)
	for err == nil && all.rows < limit {
		var more segment
		if more, err = c.chunk(limit - all.rows); err == io.EOF {
			return all, nil
		}
		for b, bin := range more.bins {
			all.bins[b] = append(all.bins[b], bin...)
		}
		all.rows += more.rows
	}
	return all, err
}

func (c *captureStream) chunk(limit int) (segment, error) {
	if c.analyser != nil {
		bins, err := c.analyser.Next(min(limit, c.chunkRows()))
		if err != nil {
			return segment{}, err
		}
		return segment{len(bins[0]) / c.Sensors, bins}, nil
	}
	if c.Snapshots >= 0 {
		// One piece saves copying, but the length may be only a pipe's claim.
		limit = min(limit, DefaultMemory/workingBytes/c.Sensors, max(1, c.Snapshots-c.rows))
	} else {
		limit = min(limit, c.chunkRows())
	}
	data := make([]complex128, limit*c.Sensors)
	rows, err := c.readRows(data)
	if err != nil {
		return segment{}, err
	}
	return segment{rows, [][]complex128{data[:rows*c.Sensors]}}, nil
}

// needsFFT is the error for a narrowband beam from real samples.
func needsFFT(name string) error {
	return fault.WithHint(fmt.Errorf("%s holds real samples, which have no phase to steer by", name), realRemedy)
}

const realRemedy = "split a real time series into frequency bins with --fft, such as --fft 512 --band 300:3400"
