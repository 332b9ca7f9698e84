package command

import (
	"bufio"
	"cmp"
	"math"
	"strconv"
	"strings"

	"bfkit/internal/meta"
	"bfkit/io/parquet"
)

// table writes rows of numbers as they come: as CSV, as parquet, or as a JSON list
// of one object a row. NaN is left empty, or null.
type table struct {
	to       Output
	names    []string
	integers int // the first columns that parquet stores as such

	rows    int
	text    *bufio.Writer // which keeps its first error for the calls after it
	parquet *parquet.RowWriter
}

func newTable(to Output, names ...string) *table { return &table{to: to, names: names} }

// start writes what comes before the rows, once.
func (t *table) start() (err error) {
	switch {
	case t.text != nil || t.parquet != nil:
	case t.to.Format == "parquet":
		t.parquet, err = parquet.NewRowWriter(t.to.Writer, t.names[:t.integers], t.names[t.integers:])
	case t.to.Format == "json":
		t.text = bufio.NewWriter(t.to.Writer)
		_, err = t.text.WriteString("[")
	default:
		t.text = bufio.NewWriter(t.to.Writer)
		_, err = t.text.WriteString(strings.Join(t.names, ",") + "\n")
	}
	return err
}

func (t *table) add(row ...float64) error {
	if err := t.start(); err != nil {
		return err
	}
	if t.parquet != nil {
		return t.parquet.Write(row)
	}
	cells := make([]string, len(row))
	for i, v := range row {
		if !math.IsNaN(v) {
			cells[i] = strconv.FormatFloat(v, 'g', 10, 64)
		}
	}
	line := strings.Join(cells, ",") + "\n"
	if t.to.Format == "json" {
		for i, name := range t.names {
			cells[i] = strconv.Quote(name) + ":" + cmp.Or(cells[i], "null")
		}
		line = strings.Repeat(",", min(t.rows, 1)) + "\n {" + strings.Join(cells, ", ") + "}"
	}
	t.rows++
	_, err := t.text.WriteString(line)
	return err
}

// close ends the table, of which only parquet keeps the meta.
func (t *table) close(m meta.Meta) error {
	if err := t.start(); err != nil {
		return err
	}
	if t.parquet == nil {
		if t.to.Format == "json" {
			t.text.WriteString("\n]\n")
		}
		return t.text.Flush()
	}
	m.Shared = nil
	text, err := m.Text()
	if err != nil {
		return err
	}
	return t.parquet.Close(text)
}
