package capture

import (
	"bufio"
	"errors"
	"io"

	"bfkit/io/internal/sample"
)

// batch is the number of values converted at a time, so that they stay in cache.
const batch = 16 << 10

// readAhead is the fewest bytes that are read from a file at a time, since a small
// read costs more in its system call than in copying.
const readAhead = 64 << 10

// Reader delivers the snapshots of a capture in order.
type Reader struct {
	Info

	name   string
	array  *array
	view   *view
	qFirst bool

	stopsEarly bool // Keep has left out the end

	planes  []plane     // the values, or their real and their imaginary parts
	sources []io.Reader // of each plane's bytes, in the order of the capture
	cursor  *cursor     // nil unless the payload is read as a stream
	scratch []byte
	done    int   // snapshots delivered
	err     error // what every further Read returns
}

// load finds the planes, spools any that cannot be read in one pass, and starts.
func (r *Reader) load() (err error) {
	a := r.array
	if a.unpack != nil {
		if a.planes, err = a.unpack(r.view); err != nil {
			return err
		}
	}
	r.planes = r.view.split(a.planes)
	for _, p := range r.planes {
		if len(r.planes) > 1 || !r.view.streams(p) {
			if err := p.makeRandom(); err != nil {
				return err
			}
		}
	}
	return r.start()
}

// start places the Reader before the first snapshot.
func (r *Reader) start() error {
	r.cursor, r.done, r.err = nil, 0, nil
	if p := r.planes[0]; p.stream != nil { // there is only one plane, or load would have spooled it
		stream, err := p.stream()
		if err != nil {
			return err
		}
		r.cursor = &cursor{payload: p.payload, r: stream}
	}
	r.connect()
	return nil
}

// connect makes the sources, which have not yet been read, follow the view.
func (r *Reader) connect() {
	r.sources = nil
	v := r.view
	for _, p := range r.planes {
		var source io.ReaderAt = p.section
		if r.cursor != nil {
			source = r.cursor
		}
		if !v.packed(p) {
			r.sources = append(r.sources, gather(source, v, p))
			continue
		}
		first := p.start + (v.rowOffset(v.rows[0].start)+v.sensors[0])*p.pitch
		var rows io.Reader = io.NewSectionReader(source, first, int64(v.rows.count()*len(v.sensors)*p.typ.Width()))
		if r.cursor == nil {
			rows = bufio.NewReaderSize(rows, readAhead)
		}
		r.sources = append(r.sources, rows)
	}
}

// Read fills dst with as many whole snapshots as fit, row by row, and returns
// their number. It returns fewer only at the end, and 0 and io.EOF after that.
// NaN and infinity pass through, and a null in a parquet file arrives as NaN.
//
// The length and checksum of a stream are verified by the Read that reaches
// its end.
func (r *Reader) Read(dst []complex128) (rows int, err error) { return read(r, sample.Halves128(dst)) }

// Read64 is Read in single precision. Complex64 values in C order go straight
// from the file to dst.
func (r *Reader) Read64(dst []complex64) (rows int, err error) { return read(r, sample.Halves64(dst)) }

func read[F sample.Real](r *Reader, halves []F) (int, error) {
	if r.err != nil {
		return 0, r.err
	}
	want := len(halves) / (2 * r.Sensors)
	if want == 0 {
		return 0, r.named(io.ErrShortBuffer)
	}
	if r.Snapshots >= 0 {
		want = min(want, r.Snapshots-r.done)
	}
	rows, err := fill(r, halves[:2*want*r.Sensors])
	r.done += rows
	if err == nil && (rows < want || r.done == r.Snapshots) {
		r.err, err = io.EOF, r.finish()
	}
	if err != nil {
		if r.array.explain != nil {
			err = r.array.explain(err)
		}
		r.err = r.named(err)
	}
	if err != nil || rows == 0 {
		return 0, r.err
	}
	return rows, nil
}

// finish checks what can only be checked after the last snapshot.
func (r *Reader) finish() error {
	switch {
	case r.done < r.Snapshots:
		return errShrunk
	case r.cursor != nil && !r.cursor.sound && (!r.stopsEarly || r.array.summed):
		return r.cursor.finish(io.Discard)
	}
	return nil
}

// fill reads snapshots into halves, and returns how many there were.
func fill[F sample.Real](r *Reader, halves []F) (rows int, err error) {
	if r.Real {
		clear(halves)
	}
	values := len(halves) / 2
	for i := range r.planes {
		n, err := fillPlane(r, i, halves)
		if err != nil && !ended(err) {
			return 0, err
		}
		values = min(values, n)
	}
	if p := r.array.packing; p != nil && r.Real {
		unpackValues(p, halves[:2*values], 2)
	} else if p != nil {
		unpackValues(p, halves[:2*values], 1)
	}
	if r.qFirst {
		for i := range values {
			halves[2*i], halves[2*i+1] = halves[2*i+1], halves[2*i]
		}
	}
	return values / r.Sensors, nil
}

// fillPlane reads plane i into its share of halves, and counts the values.
func fillPlane[F sample.Real](r *Reader, i int, halves []F) (values int, err error) {
	t, step := r.planes[i].typ, 2
	if t.Complex {
		if memory := sample.Memory(halves, t); memory != nil {
			n, err := io.ReadFull(r.sources[i], memory)
			return n / t.Width(), err
		}
		step = 1
	}
	for err == nil && 2*values < len(halves) {
		var n int
		r.scratch = resize(r.scratch, min(len(halves)/2-values, batch)*t.Width())
		n, err = io.ReadFull(r.sources[i], r.scratch)
		n /= t.Width()
		sample.Decode(halves[2*values+i:], step, r.scratch[:n*t.Width()], t)
		values += n
	}
	return values, err
}

// CanRewind reports whether Rewind works: it does for a file, and for a pipe
// that has been spooled.
func (r *Reader) CanRewind() bool { return !r.planes[0].once }

// Rewind goes back to the first snapshot.
func (r *Reader) Rewind() error {
	if !r.CanRewind() {
		return r.named(errors.New("a pipe cannot be read twice"))
	}
	var err error
	if p := r.planes[0]; p.costly {
		size := p.size // an endless array goes on being read as one
		err = p.makeRandom()
		p.size = size
	}
	if err == nil {
		err = r.start()
	}
	if err != nil {
		r.err = r.named(err)
	}
	return r.err
}

// Close frees scratch space, and any file that Open opened for itself.
func (r *Reader) Close() error {
	if r.array == nil {
		return nil
	}
	return r.array.close()
}
