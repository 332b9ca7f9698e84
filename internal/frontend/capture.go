package frontend

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"slices"

	"bfkit/internal/frontend/recording"
	"bfkit/internal/frontend/stft"
	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/spool"
	"bfkit/io/capture"
	"bfkit/io/input"
)

const (
	// chunkSamples is how many samples are read at a time.
	chunkSamples = 1 << 20
	// listed is the most rows that Dropped names.
	listed = 1000
)

// Capture reads a capture, screens its rows, and splits them into bins.
type Capture struct {
	*capture.Reader
	Name    string
	Rows    int // read so far
	Dropped Dropped
	Meter   *Meter

	dropBad  bool
	framing  Framing
	read     func([]complex128) (int, error) // Read, less any offsets that would leak into the band
	analyser *stft.Analyser                  // nil without a transform
	scratch  spool.Buffer                    // snapshots that are over the memory budget
	spare    [][]complex128                  // the memory of segments that were recycled

	position int          // the rows that the Reader has given since it was at the first
	ahead    []complex128 // those of them that were only peeked at
	mean     []complex128 // of each sensor, if it is to be taken off
}

// Dropped counts the rows that were read as zero.
type Dropped struct {
	Rows              []int // the first of them
	BadRows, ZeroRows int
}

// Segment is a run of snapshots, or of frames: a Rows × N matrix for each bin.
type Segment struct {
	Rows int
	Bins [][]complex128

	memory []complex128
}

// Open opens in as a capture. With dropBad a row that is not finite is read as
// zero, and without it is an error.
func Open(in *input.File, o recording.Options, dropBad bool) (*Capture, error) {
	reader, err := recording.Open(in, o)
	if err != nil {
		return nil, err
	}
	meter := NewMeter(reader.Sensors, reader.Real, reader.FullScale, reader.Midpoint)
	c := &Capture{Reader: reader, Meter: meter, Name: recording.Name(in.Name, o.More), dropBad: dropBad}
	c.Start(Framing{})
	return c, nil
}

// Start prepares to read from the first row, which the Reader must be at.
func (c *Capture) Start(f Framing) {
	c.framing, c.Rows, c.Dropped = f, 0, Dropped{}
	if c.read = c.Read; !f.HasZeroHz() {
		c.read = newTracker(c, f.FFT).read
	}
	if f.FFT > 0 {
		c.analyser = stft.NewAnalyser(f.Plan(), c.Sensors, c.readRows)
	}
}

// Close releases the reader and its scratch space.
func (c *Capture) Close() {
	c.Reader.Close()
	c.scratch.Close()
}

// readRows is Read with the rows screened.
func (c *Capture) readRows(dst []complex128) (int, error) {
	rows, err := c.read(dst)
	finite := linalg.Energy(dst[:rows*c.Sensors]) <= math.MaxFloat64
	for j := 0; j < rows && !(finite && c.analyser != nil); j++ {
		if finite && dst[j*c.Sensors] != 0 {
			continue
		}
		if err := c.Screen(c.Rows+j, dst[j*c.Sensors:][:c.Sensors]); err != nil {
			return 0, err
		}
	}
	c.Rows += rows
	return rows, err
}

// Screen refuses a row that is not finite, or with --drop-bad makes it zero.
func (c *Capture) Screen(index int, row []complex128) error {
	switch sensor := slices.IndexFunc(row, linalg.NotFinite); {
	case sensor >= 0 && !c.dropBad:
		what := "NaN or null"
		if cmplx.IsInf(row[sensor]) {
			what = "infinite"
		}
		return fault.WithHint(fmt.Errorf("%s: row %d, sensor %d is %s", c.Name, index, sensor, what),
			"--drop-bad leaves such rows out, and --channels a sensor; both count from 0")
	case sensor >= 0:
		clear(row)
		c.Dropped.BadRows++
	case c.analyser == nil && !slices.ContainsFunc(row, linalg.NotZero):
		c.Dropped.ZeroRows++
	default:
		return nil
	}
	if len(c.Dropped.Rows) < listed {
		c.Dropped.Rows = append(c.Dropped.Rows, index)
	}
	return nil
}

// ChunkRows returns the rows of a segment that holds about chunkSamples.
func (c *Capture) ChunkRows() int {
	return max(1, chunkSamples/(c.Sensors*max(1, c.framing.Plan().Hop())))
}

// Next returns a segment of up to limit rows: fewer only at the end, and after
// that io.EOF. Memory grows as rows arrive, so limit may be of any size.
func (c *Capture) Next(limit int) (Segment, error) {
	all, err := c.Chunk(limit)
	for err == nil && all.Rows < limit {
		var more Segment
		if more, err = c.Chunk(limit - all.Rows); err == io.EOF {
			return all, nil
		}
		for b, bin := range more.Bins {
			all.Bins[b] = append(all.Bins[b], bin...)
		}
		all.Rows += more.Rows
		c.Recycle(more)
	}
	return all, err
}

// Chunk is Next, but may stop short of limit to keep the segment small.
func (c *Capture) Chunk(limit int) (Segment, error) {
	if c.Snapshots >= 0 {
		// One piece saves copying, but the length may be only a pipe's claim.
		most := DefaultMemory / workingBytes / (c.Sensors * max(1, c.framing.Plan().Bins))
		limit = min(limit, max(1, min(most, c.framing.rows(c.Snapshots))))
	} else {
		limit = min(limit, c.ChunkRows())
	}
	if c.analyser != nil {
		memory := c.memory(c.analyser.Room(limit))
		bins, err := c.analyser.NextIn(memory, limit)
		if err != nil {
			return Segment{}, err
		}
		return Segment{len(bins[0]) / c.Sensors, c.framing.unfold(bins), memory}, nil
	}
	if c.Snapshots >= 0 {
		limit = min(limit, max(1, c.Snapshots-c.Rows))
	}
	memory := c.memory(limit * c.Sensors)
	rows, err := c.readRows(memory)
	if err != nil {
		return Segment{}, err
	}
	return Segment{rows, [][]complex128{memory[:rows*c.Sensors]}, memory}, nil
}

// memory returns room for so many samples.
func (c *Capture) memory(samples int) []complex128 {
	for last := len(c.spare) - 1; last >= 0; last-- {
		memory := c.spare[last]
		if c.spare = slices.Delete(c.spare, last, last+1); len(memory) >= samples {
			return memory[:samples]
		}
	}
	return kernel.NewDirtyBuffer[complex128](samples).Data
}

// Recycle gives up a segment, whose memory a later one may take.
func (c *Capture) Recycle(s Segment) { c.spare = append(c.spare, s.memory) }

// Drain hands head, and then the rest of the capture, to use, which must not keep them.
func (c *Capture) Drain(head Segment, use func(Segment) error) (err error) {
	for ; err == nil; head, err = c.Chunk(c.ChunkRows()) {
		if err := use(head); err != nil {
			return err
		}
		c.Recycle(head)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
