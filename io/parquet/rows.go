package parquet

import (
	"fmt"
	"io"

	"bfkit/io/internal/table"
)

// groupRows is how many rows a RowWriter holds before it writes them.
const groupRows = 1 << 16

// RowWriter writes a table of numbers row by row, in bounded memory.
type RowWriter struct{ table *table.Writer }

// NewRowWriter starts a table whose columns are the integers named, and then the reals.
func NewRowWriter(w io.Writer, integers, reals []string) (*RowWriter, error) {
	var fields []table.Field
	for _, name := range integers {
		fields = append(fields, table.Field{Name: name, Storage: table.Int64})
	}
	for _, name := range reals {
		fields = append(fields, table.Field{Name: name, Storage: table.NullableDouble})
	}
	if fields == nil {
		return nil, fmt.Errorf("parquet: a table has no columns")
	}
	t, err := table.NewWriter(w, fields)
	return &RowWriter{t}, err
}

// Write adds a row. Among the reals, NaN is written as null.
func (w *RowWriter) Write(row []float64) error {
	fields := w.table.Fields
	if len(row) != len(fields) {
		return fmt.Errorf("parquet: a row has %d values for %d columns", len(row), len(fields))
	}
	for i, v := range row {
		fields[i].Numbers = append(fields[i].Numbers, v)
	}
	if w.table.Pending() < groupRows {
		return nil
	}
	return w.table.Flush()
}

// Close ends the file with the JSON text meta. It does not close the underlying writer.
func (w *RowWriter) Close(meta string) error {
	return w.table.Close(table.Pair{Key: table.MetaKey, Value: meta})
}
