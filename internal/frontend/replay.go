package frontend

import (
	"io"
	"slices"
	"unsafe"

	"bfkit/internal/linalg"
	"bfkit/internal/sys/spool"
)

// replayed reads a screened capture again from its file.
type replayed struct{ *Capture }

func (r replayed) Dims() (snapshots, sensors int) { return r.Rows, r.Sensors }

func (r replayed) Read(dst []complex128) (int, error) {
	rows, err := r.Capture.Read(dst)
	if r.Dropped.BadRows > 0 {
		for row := range slices.Chunk(dst[:rows*r.Sensors], r.Sensors) {
			if slices.ContainsFunc(row, linalg.NotFinite) {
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
	lengths []int   // of each Segment, in rows
	rows    int
	narrow  []complex64
}

func (t *tiles) add(s Segment) error {
	t.starts, t.lengths, t.rows = append(t.starts, t.file.Size()), append(t.lengths, s.Rows), t.rows+s.Rows
	for _, bin := range s.Bins {
		raw := rawBytes(bin)
		if t.single {
			t.narrow = linalg.Convert(t.narrow, bin)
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
			linalg.Convert(part, r.buffer)
		}
		if done, r.row = done+rows, r.row+rows; r.row == r.lengths[r.tile] {
			r.tile, r.row = r.tile+1, 0
		}
	}
	return done, nil
}

// rawBytes returns the memory of values.
func rawBytes[T linalg.Complex](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}
