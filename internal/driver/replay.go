package driver

import (
	"io"
	"slices"
	"unsafe"

	"bfkit/internal/sys/spool"
)

// replayed reads a screened capture again from its file.
type replayed struct{ *captureStream }

func (r replayed) Dims() (snapshots, sensors int) { return r.rows, r.Sensors }

func (r replayed) Read(dst []complex128) (int, error) {
	rows, err := r.Reader.Read(dst)
	if r.dropped.BadRows > 0 {
		for row := range slices.Chunk(dst[:rows*r.Sensors], r.Sensors) {
			if slices.ContainsFunc(row, notFinite) {
				clear(row)
			}
		}
	}
	return rows, err
}

// tiles keeps segments in scratch space, in the capture's precision, with the
// rows of each bin together so that a bin can be read back alone.
type tiles struct {
	file    *spool.Buffer
	sensors int
	single  bool
	starts  []int64 // of each segment
	lengths []int   // of each segment, in rows
	rows    int
	narrow  []complex64
}

func (t *tiles) add(s segment) error {
	t.starts, t.lengths, t.rows = append(t.starts, t.file.Size()), append(t.lengths, s.rows), t.rows+s.rows
	for _, bin := range s.bins {
		raw := rawBytes(bin)
		if t.single {
			t.narrow = convertInto(t.narrow, bin)
			raw = rawBytes(t.narrow)
		}
		if _, err := t.file.Write(raw); err != nil {
			return err
		}
	}
	return nil
}

// tileReader is the scatter.Source of one bin.
type tileReader struct {
	*tiles
	bin, tile, row int // the next row to read, within its tile
	buffer         []complex64
}

func (r *tileReader) Dims() (snapshots, sensors int) { return r.rows, r.sensors }

func (r *tileReader) Rewind() error {
	r.tile, r.row = 0, 0
	return nil
}

func (r *tileReader) Read(dst []complex128) (int, error) {
	if r.tile == len(r.starts) {
		return 0, io.EOF
	}
	done := 0
	for room := len(dst) / r.sensors; done < room && r.tile < len(r.starts); {
		rows := min(room-done, r.lengths[r.tile]-r.row)
		part := dst[done*r.sensors:][:rows*r.sensors]
		raw := rawBytes(part)
		if r.single {
			r.buffer = slices.Grow(r.buffer[:0], len(part))[:len(part)]
			raw = rawBytes(r.buffer)
		}
		skip := int64(r.bin*r.lengths[r.tile]+r.row) * int64(len(raw)/rows)
		if _, err := r.file.ReadAt(raw, r.starts[r.tile]+skip); err != nil {
			return 0, err
		}
		if r.single {
			convertInto(part, r.buffer)
		}
		if done, r.row = done+rows, r.row+rows; r.row == r.lengths[r.tile] {
			r.tile, r.row = r.tile+1, 0
		}
	}
	return done, nil
}

type sample interface{ complex64 | complex128 }

// rawBytes returns the memory of values.
func rawBytes[T sample](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}

// convertInto returns src in another precision, using dst if it has the room.
func convertInto[To, From sample](dst []To, src []From) []To {
	dst = slices.Grow(dst[:0], len(src))[:len(src)]
	for i, v := range src {
		dst[i] = To(v)
	}
	return dst
}
