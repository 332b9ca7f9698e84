package command

import (
	"encoding/csv"
	"math"
	"strconv"

	"bfkit/internal/meta"
	"bfkit/io/parquet"
)

// table writes rows of numbers as CSV, each at once, or at the end as parquet. NaN is left empty.
type table struct {
	to      Output
	columns []parquet.Column
	text    *csv.Writer // nil for parquet
}

func newTable(to Output, names ...string) *table {
	t := &table{to: to}
	for _, name := range names {
		t.columns = append(t.columns, parquet.Column{Name: name})
	}
	if to.Format == "csv" {
		t.text = csv.NewWriter(to.Writer)
		_ = t.text.Write(names) // it is buffered, and close reports any error
	}
	return t
}

func (t *table) add(row ...float64) error {
	if t.text == nil {
		for i, v := range row {
			t.columns[i].Real = append(t.columns[i].Real, v)
		}
		return nil
	}
	cells := make([]string, len(row))
	for i, v := range row {
		if !math.IsNaN(v) {
			cells[i] = strconv.FormatFloat(v, 'g', 10, 64)
		}
	}
	return t.text.Write(cells)
}

// close ends the table, of which only parquet keeps the meta.
func (t *table) close(m meta.Meta) error {
	if t.text != nil {
		t.text.Flush()
		return t.text.Error()
	}
	m.Shared = nil
	text, err := m.Text()
	if err != nil {
		return err
	}
	return parquet.WriteTable(t.to.Writer, t.columns, text)
}
