package released

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/parquet-go/parquet-go"
)

func (m members) addCSV(path string, r io.Reader) error {
	rows, err := csv.NewReader(r).ReadAll()
	if err != nil || len(rows) == 0 {
		return errors.Join(errors.New("not a table"), err)
	}
	m.addReport(path, rows[0], rows[1:])
	return nil
}

// addReport adds a table with a record in each row.
func (m members) addReport(path string, columns []string, rows [][]string) {
	for _, row := range rows {
		record := m.recordPath(path, func(key string) string {
			if at := slices.Index(columns, key); at >= 0 {
				return row[at]
			}
			return ""
		})
		for i, cell := range row {
			m.addScalar(record+"/"+columns[i], cell)
		}
	}
}

// addParquet reads with the library alone, as a user's program would.
func (m members) addParquet(path string, r *bytes.Reader) error {
	file, err := parquet.OpenFile(r, r.Size())
	if err != nil {
		return err
	}
	for _, pair := range file.Metadata().KeyValueMetadata {
		if err := m.addJSON(path+"/"+pair.Key, json.RawMessage(pair.Value)); err != nil {
			return err
		}
	}
	var columns []string
	for _, field := range file.Schema().Fields() {
		columns = append(columns, field.Name())
		m[path+"/columns/"+field.Name()] = member{form: field.Type().String()}
	}
	rows, err := parquetRows(file)
	if err != nil {
		return err
	}
	if slices.Contains(columns, "method") {
		m.addReport(path, columns, rows)
		return nil
	}
	return m.addArrays(path, columns, rows)
}

// addArrays adds each column of a capture, or of each member of a stage file.
func (m members) addArrays(path string, columns []string, rows [][]string) error {
	named := slices.Index(columns, "member")
	for _, row := range rows {
		array := path + "/array"
		if named >= 0 {
			array = path + "/" + row[named]
		}
		for i, cell := range row {
			if i == named {
				continue
			}
			v, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				return err
			}
			at := array + "/" + columns[i]
			if columns[i] == "im" { // it follows re, and shares its scale
				values := m[array+"/re"].values
				values[len(values)-1] += complex(0, v)
				continue
			}
			values := append(m[at].values, complex(v, 0))
			m[at] = member{form: fmt.Sprintf("%d rows", len(values)), values: values}
		}
	}
	return nil
}

func parquetRows(file *parquet.File) (rows [][]string, err error) {
	reader := parquet.NewReader(file)
	defer reader.Close()
	for batch := make([]parquet.Row, 256); err == nil; {
		var n int
		n, err = reader.ReadRows(batch)
		for _, row := range batch[:n] {
			cells := make([]string, len(row))
			for i, v := range row {
				switch {
				case v.IsNull():
				case v.Kind() == parquet.Double: // String would round it to single precision
					cells[i] = strconv.FormatFloat(v.Double(), 'g', -1, 64)
				default:
					cells[i] = v.String()
				}
			}
			rows = append(rows, cells)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return rows, err
}
