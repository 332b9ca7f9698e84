package text

import (
	"slices"
	"strings"
)

// transpose makes a row of each column of numbers, for a text that has a column for
// each sensor. The new columns have no names, but for one of the sensors' labels.
func (s *sheet) transpose() {
	sensors := slices.DeleteFunc(slices.Clone(s.columns), func(c *column) bool { return !c.numeric() })
	turned := make([]*column, len(s.rows))
	for i, l := range s.rows {
		turned[i] = &column{row: l}
		for _, c := range sensors {
			turned[i].cells = append(turned[i].cells, c.cells[i])
		}
	}
	if n := len(s.preamble); n > 0 && !s.preamble[n-1].comment {
		labels := split(s.preamble[n-1].text, s.separator)
		if len(labels) >= len(sensors) && len(labels) <= len(s.columns) {
			c := &column{name: "label", cells: labels[len(labels)-len(sensors):], row: s.preamble[n-1]}
			if _, numbers := c.numbering(); numbers != nil {
				turned, s.preamble = append(turned, c), s.preamble[:n-1]
			}
		}
	}
	s.columns, s.header, s.rows = turned, line{}, slices.Repeat(s.rows[:1], len(sensors))
}

// transposeLabelled transposes a text whose rows are labelled as columns would be, as in
// "x, 0, 0.1, 0.2", and reports whether it did. A label may also end its row as a remark.
func (s *sheet) transposeLabelled(v vocabulary) bool {
	first := slices.IndexFunc(s.columns, (*column).numeric)
	if first < 0 || slices.ContainsFunc(s.preamble, func(l line) bool { return !l.comment && count(v.namesIn(l, s.separator), v.name) > 1 }) {
		return false
	}
	var labels []string
	for i, l := range s.rows {
		var words []string
		for _, c := range s.columns[:first] {
			words = append(words, c.cells[i])
		}
		if first == 0 {
			words = []string{strings.Trim(l.remark, " \t#%/")}
		}
		if last := s.columns[len(s.columns)-1]; v.unit(last.cells[i]) {
			words = append(words, last.cells[i])
		}
		label := strings.Trim(strings.Join(words, " "), " :=")
		if label == "" && i == 0 && first > 0 {
			label = "index"
		}
		if !v.strong(label) && !namesIndex(label) || slices.Contains(labels, label) || hasDigit(label) {
			return false
		}
		labels = append(labels, label)
	}
	if !slices.ContainsFunc(labels, v.name) {
		return false
	}
	s.transpose()
	for j, label := range labels {
		s.columns[j].name = label
	}
	if s.header = s.rows[0]; first == 0 {
		s.comments = slices.DeleteFunc(s.comments, func(l line) bool { return !l.comment })
	}
	return true
}
