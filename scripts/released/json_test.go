package released

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
)

// labels are the keys and columns that tell the records of a list or table apart.
// Records are matched by them, so that a new method may take any place in a report.
var labels = []string{"name", "key", "capture", "study", "look", "scene", "method"}

// recordPath names the next record under path, by the labels that it has.
func (m members) recordPath(path string, label func(string) string) string {
	var words []string
	for _, key := range labels {
		words = append(words, strings.Fields(label(key))...)
	}
	first := path + "/" + strings.Join(words, "_")
	path = first
	for n := 2; m[path].form != ""; n++ {
		path = fmt.Sprintf("%s#%d", first, n)
	}
	m[path] = member{form: "object"}
	return path
}

// addScalar adds a cell of a table, or a value in JSON. Such numbers are mostly decibels,
// for which an error is not relative.
func (m members) addScalar(path, text string) {
	if v, err := strconv.ParseFloat(text, 64); err == nil {
		m[path] = member{form: "scalar", values: []complex128{complex(v, 0)}, scale: 1}
	} else {
		m[path] = member{form: "scalar", text: text}
	}
}

func (m members) addJSON(path string, value json.RawMessage) error {
	var (
		object map[string]json.RawMessage
		list   []json.RawMessage
	)
	switch {
	case json.Unmarshal(value, &object) == nil && object != nil:
		m[path] = member{form: "object"}
		for key, v := range object {
			if err := m.addJSON(path+"/"+key, v); err != nil {
				return err
			}
		}
	case json.Unmarshal(value, &list) == nil && list != nil:
		m[path] = member{form: fmt.Sprintf("list of %d", len(list))}
		for i, v := range list {
			at := fmt.Sprintf("%s/%d", path, i)
			if record := map[string]json.RawMessage{}; json.Unmarshal(v, &record) == nil && record != nil {
				m[path] = member{form: "list of records"}
				at = m.recordPath(path, func(key string) (label string) {
					_ = json.Unmarshal(record[key], &label) // only text is a label
					return label
				})
			}
			if err := m.addJSON(at, v); err != nil {
				return err
			}
		}
	case json.Valid(value):
		m.addScalar(path, string(value))
	default:
		return fmt.Errorf("%s is not JSON", path)
	}
	return nil
}
