package parquet

import (
	"errors"
	"fmt"
	"io"

	"bfkit/io/internal/table"
)

const (
	// groupNumbers is how many numbers a Writer holds before it writes them as a row group.
	groupNumbers = 1 << 21
	// minGroupRows keeps the footer of a very wide table small beside its data.
	minGroupRows = 1024
)

// Writer writes a capture, with columns ch0_re, ch0_im, ch1_re and so on, or
// ch0, ch1 and so on if it is real.
type Writer struct {
	table     *table.Writer
	columns   int
	groupRows int
}

// NewWriter starts a capture with the given number of sensors or beams. If real
// is set it drops imaginary parts, and if single is set it rounds to float32.
func NewWriter(w io.Writer, columns int, real, single bool) (*Writer, error) {
	if columns < 1 {
		return nil, fmt.Errorf("parquet: a capture cannot have %d columns", columns)
	}
	storage, suffixes := table.Double, []string{"_re", "_im"}
	if single {
		storage = table.Float32
	}
	if real {
		suffixes = []string{""}
	}
	var fields []table.Field
	for i := range columns {
		for _, suffix := range suffixes {
			fields = append(fields, table.Field{Name: fmt.Sprintf("ch%d%s", i, suffix), Storage: storage})
		}
	}
	t, err := table.NewWriter(w, fields)
	if err != nil {
		return nil, err
	}
	return &Writer{t, columns, max(groupNumbers/max(len(fields), 16), minGroupRows)}, nil
}

// Write appends whole rows. The file does not depend on how they are divided among calls.
func (w *Writer) Write(rows []complex128) error {
	if len(rows)%w.columns != 0 {
		return fmt.Errorf("parquet: %d values are no whole number of rows of %d", len(rows), w.columns)
	}
	for len(rows) > 0 {
		n := min(len(rows), min(w.groupRows-w.table.Pending(), tileRows)*w.columns)
		w.add(rows[:n])
		rows = rows[n:]
		if w.table.Pending() == w.groupRows {
			if err := w.table.Flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *Writer) add(rows []complex128) {
	parts := len(w.table.Fields) / w.columns
	for k := range w.table.Fields {
		numbers, imaginary := w.table.Fields[k].Numbers, k%parts == 1
		for i := k / parts; i < len(rows); i += w.columns {
			if imaginary {
				numbers = append(numbers, imag(rows[i]))
			} else {
				numbers = append(numbers, real(rows[i]))
			}
		}
		w.table.Fields[k].Numbers = numbers
	}
}

// Close ends the file, with the JSON text meta. It does not close the underlying writer.
func (w *Writer) Close(meta string) error {
	return w.table.Close(table.Pair{Key: table.MetaKey, Value: meta})
}

// Column is a column of a small table. It holds text if Text is not nil.
type Column struct {
	Name string
	Text []string
	Real []float64 // NaN is written as null
}

// WriteTable writes columns, which are equally long, and the JSON text meta.
func WriteTable(w io.Writer, columns []Column, meta string) error {
	if len(columns) == 0 {
		return errors.New("parquet: a table has no columns")
	}
	rows := len(columns[0].Text) + len(columns[0].Real)
	fields := make([]table.Field, len(columns))
	for i, c := range columns {
		if len(c.Text)+len(c.Real) != rows || max(len(c.Text), len(c.Real)) != rows {
			return fmt.Errorf("parquet: column %q has %d texts and %d numbers for %d rows", c.Name, len(c.Text), len(c.Real), rows)
		}
		fields[i] = table.Field{Name: c.Name, Storage: table.NullableDouble, Numbers: c.Real}
		if c.Text != nil {
			fields[i] = table.Field{Name: c.Name, Storage: table.String, Strings: c.Text}
		}
	}
	t, err := table.NewWriter(w, fields)
	if err != nil {
		return err
	}
	return t.Close(table.Pair{Key: table.MetaKey, Value: meta})
}
