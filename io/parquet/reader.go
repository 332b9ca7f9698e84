// Package parquet reads and writes captures as parquet tables, one row for each
// snapshot, and writes small tables of results.
//
// Parquet has no complex type, so the sensors are recognised by the names and
// types of the columns: pairs such as ch0_re and ch0_im or I3 and Q3, structs
// of such pairs, lists, or real columns. See docs/parquet.md.
package parquet

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"bfkit/internal/sys/parallel"
	"bfkit/io/internal/table"
)

const (
	// batchNumbers is how many numbers are decoded before they are transposed: few enough to stay in cache.
	batchNumbers = 1 << 18
	minBatchRows = 64
	tileRows     = 16
	taskRows     = 16 * tileRows
)

// Reader reads a capture. It holds one page, and one dictionary, of each column.
type Reader struct {
	Rows, Sensors int
	Real          bool     // there are no imaginary parts
	Single        bool     // complex64 holds every value exactly
	IntegerBits   int      // the width of the values if all are integers, and otherwise 0
	Unsigned      bool     // those integers have no sign
	Names         []string // of the sensors
	Meta          string   // the JSON text that bfkit stored, or ""
	Warnings      []string // guesses made about the layout

	layout layout
	row    int
	err    error
	// One of these is in use, as the layout's precision decides.
	narrow *batch[float32]
	wide   *batch[float64]
}

// Open reads the footer and finds the sensors.
//
// If columns is not empty, it names them, in the order wanted. An entry is the
// name of a column, of a struct, or of a pair without its re and im, or is a
// pattern with *, ? or [a-z], which matches in the order of the file. A range
// such as ch{0..11} stands for each of those names in turn.
func Open(r io.ReaderAt, size int64, columns []string) (*Reader, error) {
	f, err := table.Open(r, size)
	if err != nil {
		return nil, err
	}
	l, err := findLayout(f, columns)
	if err != nil {
		return nil, err
	}
	reader := &Reader{
		Rows: f.Rows, Sensors: len(l.sensors), Real: l.sensors[0].im.column < 0, Single: true,
		Meta: metaOf(f), Warnings: l.warnings, layout: l,
	}
	for _, s := range l.sensors {
		reader.Names = append(reader.Names, s.name)
	}
	reader.IntegerBits, reader.Unsigned = l.columns[0].Bits, true
	for _, c := range l.columns {
		reader.Single, reader.Unsigned = reader.Single && c.Single, reader.Unsigned && c.Unsigned
		if c.Bits == 0 || reader.IntegerBits > 0 && c.Bits > reader.IntegerBits {
			reader.IntegerBits = c.Bits
		}
	}
	return reader, reader.Rewind()
}

// ReadMeta returns the JSON text that bfkit stored in a file, or "" if there is none.
func ReadMeta(r io.ReaderAt, size int64) (string, error) {
	f, err := table.Open(r, size)
	if err != nil {
		return "", err
	}
	return metaOf(f), nil
}

// metaOf ignores what another program stored under the same key.
func metaOf(f *table.File) string {
	var ours struct {
		Version int `json:"format_version"`
	}
	meta := f.Lookup(table.MetaKey)
	if json.Unmarshal([]byte(meta), &ours) != nil || ours.Version < 1 {
		return ""
	}
	return meta
}

// Rewind goes back to the first row.
func (r *Reader) Rewind() error {
	r.row, r.err = 0, nil
	if r.Single {
		r.narrow = newBatch[float32](r.layout)
	} else {
		r.wide = newBatch[float64](r.layout)
	}
	return nil
}

// Read fills dst with whole rows, and returns how many: fewer than fit only at
// the end, and after that 0 and io.EOF. A null is NaN.
func (r *Reader) Read(dst []complex128) (rows int, err error) { return read(r, dst) }

// Read64 is Read in single precision.
func (r *Reader) Read64(dst []complex64) (rows int, err error) { return read(r, dst) }

func read[C complex64 | complex128](r *Reader, dst []C) (int, error) {
	rows := min(len(dst)/r.Sensors, r.Rows-r.row)
	switch {
	case r.err != nil:
		return 0, r.err
	case r.row == r.Rows:
		return 0, io.EOF
	case rows == 0:
		return 0, fmt.Errorf("parquet: room for %d values is less than a row of %d: %w", len(dst), r.Sensors, io.ErrShortBuffer)
	case r.Single:
		r.err = fill(dst[:rows*r.Sensors], r.narrow)
	default:
		r.err = fill(dst[:rows*r.Sensors], r.wide)
	}
	if r.err != nil {
		return 0, r.err
	}
	r.row += rows
	return rows, nil
}

// batch holds some rows of every column.
type batch[T table.Number] struct {
	layout  layout
	rows    int // the most it holds
	cursors []*table.Cursor[T]
	numbers [][]T
}

func newBatch[T table.Number](l layout) *batch[T] {
	b := &batch[T]{layout: l, numbers: make([][]T, len(l.columns))}
	width := 0
	for i, c := range l.columns {
		b.cursors = append(b.cursors, table.NewCursor[T](c, l.shapes[i]))
		width += l.shapes[i].Size()
	}
	b.rows = max(batchNumbers/width, minBatchRows)
	return b
}

// decode reads the next rows of every column, on all cores.
func (b *batch[T]) decode(rows int) error {
	errs := make([]error, len(b.cursors))
	parallel.For(len(b.cursors), func(i int) {
		n := rows * b.layout.shapes[i].Size()
		if cap(b.numbers[i]) < n {
			b.numbers[i] = make([]T, n)
		}
		errs[i] = b.cursors[i].Read(b.numbers[i][:n])
	})
	return cmp.Or(errs...)
}

// fill overwrites dst, which has room for whole rows.
func fill[C complex64 | complex128, T table.Number](dst []C, b *batch[T]) error {
	sensors := len(b.layout.sensors)
	for len(dst) > 0 {
		rows := min(len(dst)/sensors, b.rows)
		if err := b.decode(rows); err != nil {
			return err
		}
		parallel.For((rows+taskRows-1)/taskRows, func(task int) {
			end := min((task+1)*taskRows, rows)
			for row := task * taskRows; row < end; row += tileRows {
				transpose(dst[row*sensors:], b, row, min(tileRows, end-row))
			}
		})
		dst = dst[rows*sensors:]
	}
	return nil
}

// transpose writes the given rows of b to dst.
func transpose[C complex64 | complex128, T table.Number](dst []C, b *batch[T], first, rows int) {
	sensors := len(b.layout.sensors)
	for j := range b.layout.sensors {
		s := &b.layout.sensors[j]
		out, stride := dst[j:], s.stride
		re := b.numbers[s.re.column][first*stride+s.re.offset:]
		if s.im.column < 0 {
			for i := range rows {
				out[i*sensors] = C(complex(float64(re[i*stride]), 0))
			}
			continue
		}
		im := b.numbers[s.im.column][first*stride+s.im.offset:]
		for i := range rows {
			out[i*sensors] = C(complex(float64(re[i*stride]), float64(im[i*stride])))
		}
	}
}
