package results

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"reflect"
	"strconv"
	"strings"

	"bfkit/io/parquet"
)

// kind tells saved results from bfkit's other files.
const kind = "report"

// header opens every saved file.
type header struct {
	FormatVersion int    `json:"format_version"`
	Kind          string `json:"kind"`
}

type saved struct {
	header
	*Results
}

// WriteJSON writes all of r but the data of its plots.
func (r *Results) WriteJSON(w io.Writer) error {
	e := json.NewEncoder(w)
	e.SetIndent("", " ")
	return e.Encode(saved{header{FormatVersion, kind}, r})
}

// WriteParquet writes the table of r, and what WriteJSON would as its meta.
func (r *Results) WriteParquet(w io.Writer) error {
	meta, err := json.Marshal(saved{header{FormatVersion, kind}, r})
	if err != nil {
		return err
	}
	return parquet.WriteTable(w, r.table(), string(meta))
}

// WriteCSV writes the table of r. Missing numbers are empty.
func (r *Results) WriteCSV(w io.Writer) error {
	columns := r.table()
	records := make([][]string, 1+len(columns[0].Text))
	for _, c := range columns {
		records[0] = append(records[0], c.Name)
		for j, text := range c.Text {
			records[j+1] = append(records[j+1], asText(text))
		}
		for j, v := range c.Real {
			cell := ""
			if !math.IsNaN(v) {
				cell = strconv.FormatFloat(v, 'g', -1, 64)
			}
			records[j+1] = append(records[j+1], cell)
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

// asText puts an apostrophe before what a spreadsheet would run as a formula.
func asText(cell string) string {
	if strings.IndexAny(strings.TrimLeft(cell, " "), "=+-@\t\r\n") == 0 {
		return "'" + cell
	}
	return cell
}

// table returns a row for each detection or point of the studies, or else for each score and failure.
func (r *Results) table() []parquet.Column {
	if len(r.Detections) > 0 {
		return columns(r.Detections)
	}
	if len(r.Studies) > 0 {
		type row struct {
			Study     string `json:"study"`
			Parameter string `json:"parameter"`
			Point
		}
		var rows []row
		for _, s := range r.Studies {
			for _, p := range s.Points {
				rows = append(rows, row{s.Name, s.Parameter, p})
			}
		}
		return columns(rows)
	}
	type row struct {
		Capture string `json:"capture"`
		Look    string `json:"look"`
		Basis   Basis  `json:"basis"`
		Score
		Azimuth   Number `json:"azimuth_deg"`
		Elevation Number `json:"elevation_deg"`
	}
	var rows []row
	for _, c := range r.Captures {
		for _, look := range c.Looks {
			for _, s := range look.Scores {
				rows = append(rows, row{c.Name, look.Name, c.Basis, s, look.Azimuth, look.Elevation})
			}
		}
	}
	for _, f := range r.Failures {
		rows = append(rows, row{Capture: f.Capture, Score: Score{Verdict: Failed, Note: f.Cause}})
	}
	return columns(rows)
}

// columns returns the text and number fields of the rows, named by their json
// tags, so that the three formats cannot drift apart. A field that older files lack is
// tagged column:"last", so that the other columns keep their places.
func columns[Row any](rows []Row) []parquet.Column {
	var all, last []parquet.Column
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Row]()) {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		c := parquet.Column{Name: name}
		at := func(j int) reflect.Value { return reflect.ValueOf(&rows[j]).Elem().FieldByIndex(field.Index) }
		switch {
		case field.Type.Kind() == reflect.String:
			c.Text = make([]string, len(rows))
			for j := range rows {
				c.Text[j] = strings.ToValidUTF8(at(j).String(), "\uFFFD")
			}
		case field.Type.Kind() == reflect.Int:
			for j := range rows {
				c.Real = append(c.Real, float64(at(j).Int()))
			}
		case field.Type == reflect.TypeFor[Number]():
			for j := range rows {
				c.Real = append(c.Real, at(j).Interface().(Number).Float())
			}
		default:
			continue
		}
		if field.Tag.Get("column") == "last" {
			last = append(last, c)
		} else {
			all = append(all, c)
		}
	}
	return append(all, last...)
}
