package frontend

import (
	"errors"
	"io"
	"slices"

	"bfkit/internal/linalg"
)

const (
	// batches is how many parts a stretch is cut into. The scatter of their means says how far
	// its own mean may lie from zero by chance, whatever the colour of the signal.
	batches = 32
	// leastT is the Student's t of a mean that is an offset: chance gives it 5 times in 10⁹.
	leastT = 8
	// leastLine is the power in the 0 Hz bin, over that of an average bin, under which an
	// offset is let be. It leaks less than −40 dB into the third bin, and less beyond.
	leastLine = 0.1
)

// tracker keeps the sensors' offsets out of a band that leaves out 0 Hz, into which the
// window's sidelobes and the capture's abrupt ends would leak them. It takes an offset off
// only on clear evidence, so a capture that has none is not changed at all.
//
// The first stretch that is not all gaps is read ahead, and gives the offsets to start with. Each later one is
// tested in the same way, so that an offset that wanders is followed a stretch behind.
type tracker struct {
	capture *Capture
	fft     int
	stretch int // in rows

	at               int          // rows into this stretch
	judged, foreseen bool         // some stretch has been judged; this one was, before it was read
	from, to, now    []complex128 // the offsets at the ends of this stretch, and in between
	found, moving    bool         // some offset is not zero; some differs from one end to the other

	size, counted int       // the rows of a batch, and the batches since the last judgement
	batch, means  sums      // of this batch's rows, and of those batches' means
	within        []float64 // the sum of their variances
}

func newTracker(c *Capture, fft int) *tracker {
	n := c.Sensors
	rows := min(max(8192, 16*fft), max(fft, 2*chunkSamples/n))
	return &tracker{
		capture: c, fft: fft, stretch: max(1, rows/batches) * batches,
		from: make([]complex128, n), to: make([]complex128, n), now: make([]complex128, n), within: make([]float64, n),
	}
}

// HasZeroHz reports whether a constant falls in one of the bins, as it does if there is no transform.
func (f Framing) HasZeroHz() bool {
	return f.FFT == 0 || (f.FFT-f.FirstBin%f.FFT)%f.FFT < f.Bins
}

// read is the capture's Read, less the offsets.
func (t *tracker) read(dst []complex128) (total int, err error) {
	for n := t.capture.Sensors; len(dst) >= n && err == nil; {
		if !t.judged && t.at == 0 {
			if err := t.start(); err != nil {
				return 0, err
			}
		}
		var rows int
		rows, err = t.capture.Read(dst[:min(len(dst)/n, t.stretch-t.at)*n])
		for row := range slices.Chunk(dst[:rows*n], n) {
			t.correct(row)
		}
		if total, dst = total+rows, dst[rows*n:]; t.at == t.stretch {
			t.judge()
			t.foreseen = false
		}
	}
	if total > 0 && errors.Is(err, io.EOF) {
		err = nil
	}
	return total, err
}

// correct takes the offsets off the next row.
func (t *tracker) correct(row []complex128) {
	if !t.foreseen {
		t.observe(row)
	}
	switch {
	case t.moving:
		for i := range t.now {
			t.now[i] = t.from[i] + scaled(t.to[i]-t.from[i], float64(t.at)/float64(t.stretch))
		}
		subtract(row, t.now)
	case t.found:
		subtract(row, t.to)
	}
	t.at++
}

// start reads a stretch ahead, and finds the offsets to begin with.
func (t *tracker) start() error {
	head, err := t.capture.peek(t.stretch)
	rows := slices.DeleteFunc(slices.Collect(slices.Chunk(head, t.capture.Sensors)), func(row []complex128) bool { return !usable(row) })
	for b := 0; b < batches && len(rows) >= batches; b++ {
		part := rows[b*len(rows)/batches : (b+1)*len(rows)/batches]
		t.size = len(part)
		for _, row := range part {
			t.observe(row)
		}
	}
	t.judge()
	t.size, t.moving, t.foreseen = t.stretch/batches, false, true
	return err
}

// observe counts a row toward the offsets of the next stretch.
func (t *tracker) observe(row []complex128) {
	if !usable(row) {
		return
	}
	if t.batch.add(row, 1); int(t.batch.rows) < t.size {
		return
	}
	for i := range t.now {
		t.now[i] = t.batch.mean(i)
		t.within[i] += t.batch.variance(i)
	}
	t.means.add(t.now, t.batch.rows)
	t.batch.rows, t.counted = 0, t.counted+1
}

// judge ends a stretch. The offset of a sensor whose mean is clearly elsewhere moves there over the next.
func (t *tracker) judge() {
	copy(t.from, t.to)
	t.moving, t.at = false, 0
	if t.counted < batches {
		return // gaps left too little to go by, so far
	}
	for i := range t.to {
		mean, between := t.means.mean(i), t.means.variance(i)
		miss, power := linalg.AbsSquared(mean-t.to[i]), between+t.within[i]/float64(t.counted)
		if miss*(batches-1) > leastT*leastT*between && miss*float64(t.fft) > leastLine*power {
			t.to[i], t.moving, t.found = mean, true, true
		}
	}
	t.means.rows, t.counted, t.judged = 0, 0, true
	clear(t.within)
}
