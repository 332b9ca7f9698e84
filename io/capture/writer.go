package capture

import (
	"errors"
	"fmt"
	"io"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/sample"
	"bfkit/io/parquet"
)

// Format is a format that captures are written in.
type Format string

// The formats, spelt as their extensions.
const (
	NPY     Format = "npy"
	NPZ     Format = "npz"
	Parquet Format = "parquet"
	WAV     Format = "wav" // 32-bit float; RF64 past 4 GiB
)

// Layout describes the capture that a Writer is to write.
type Layout struct {
	Rows    int // -1 if unknown
	Columns int
	Vector  bool // one column is stored with the shape (rows)
	Real    bool // imaginary parts are dropped
	Single  bool // float32 or complex64; WAV always is

	Rate float64 // in hertz; only WAV stores it, and needs it
	Main string  // the name of the array in an npz archive; "capture" if empty
	Meta string  // JSON, kept as the npz member "meta" or as parquet metadata; Open reads "rate" from it
}

// Writer writes a capture as its rows arrive. The bytes do not depend on
// whether the number of rows was known, nor on how the rows were split up.
type Writer struct {
	layout Layout
	rows   int
	closed bool
	err    error // the first that was met

	flat  *flatWriter     // for npy, npz and WAV
	table *parquet.Writer // for parquet
	wide  []complex128
}

// NewWriter starts a capture on w. If the number of rows is unknown, Close
// patches the header of an npy or WAV file through w's WriteAt; without one
// that works, and for npz, the rows are spooled until then.
func NewWriter(w io.Writer, f Format, l Layout) (*Writer, error) {
	if l.Columns < 1 || l.Vector && l.Columns != 1 {
		return nil, fmt.Errorf("a capture of this layout cannot have %d columns", l.Columns)
	}
	if f == WAV && !l.Real {
		return nil, fault.WithHint(errors.New("a WAV file holds real samples, and these are complex"), "write .npy, .npz or .parquet")
	}
	writer := &Writer{layout: l}
	var err error
	switch f {
	case NPY, NPZ, WAV:
		writer.flat, err = newFlatWriter(w, f, l)
	case Parquet:
		writer.table, err = parquet.NewWriter(w, l.Columns, l.Real, l.Single)
	default:
		err = fmt.Errorf("captures are not written as %q", f)
	}
	if err != nil {
		return nil, err
	}
	return writer, nil
}

// Write appends whole rows.
func (w *Writer) Write(rows []complex128) error {
	return w.append(len(rows), func() error {
		if w.table != nil {
			return w.table.Write(rows)
		}
		return writeFlat(w.flat, sample.Halves128(rows))
	})
}

// Write64 is Write in single precision.
func (w *Writer) Write64(rows []complex64) error {
	return w.append(len(rows), func() error {
		if w.table == nil {
			return writeFlat(w.flat, sample.Halves64(rows))
		}
		w.wide = w.wide[:0]
		for _, z := range rows {
			w.wide = append(w.wide, complex128(z))
		}
		return w.table.Write(w.wide)
	})
}

func (w *Writer) append(values int, write func() error) error {
	switch {
	case w.err != nil:
	case w.closed:
		return errors.New("the capture is already closed")
	case values%w.layout.Columns != 0:
		w.err = fmt.Errorf("%d values are no whole number of rows of %d", values, w.layout.Columns)
	default:
		w.rows += values / w.layout.Columns
		w.err = write()
	}
	return w.err
}

// SetMeta replaces Layout.Meta. It may be called at any time before Close.
func (w *Writer) SetMeta(json string) { w.layout.Meta = json }

// Close completes the file and frees any scratch space. It does not close the
// underlying writer.
func (w *Writer) Close() error {
	if w.closed {
		return w.err
	}
	w.closed = true
	if w.flat != nil {
		defer w.flat.spooled.Close()
	}
	switch {
	case w.err != nil:
	case w.layout.Rows >= 0 && w.rows != w.layout.Rows:
		w.err = fmt.Errorf("%d rows were written, but %d were promised", w.rows, w.layout.Rows)
	case w.table != nil:
		w.err = w.table.Close(w.layout.Meta)
	default:
		w.err = w.flat.finish(w.rows, w.layout.Meta)
	}
	return w.err
}
