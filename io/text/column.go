package text

import (
	"cmp"
	"fmt"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"bfkit/internal/sys/fault"
)

type column struct {
	name  string
	unit  string // from a row or a column of units
	cells []string
	row   line // the line that holds it, in a text with a column for each sensor
}

// title is the column's name with its unit.
func (c *column) title() string {
	if c.unit == "" {
		return c.name
	}
	return strings.TrimSpace(c.name + " (" + c.unit + ")")
}

func (c *column) constant() bool {
	first, _ := parseNumber(c.cells[0])
	return !slices.ContainsFunc(c.cells, func(s string) bool { v, _ := parseNumber(s); return v != first })
}

func (c *column) isComplex() bool { return slices.ContainsFunc(c.cells, hasImaginary) }

func (c *column) empty() bool {
	return !slices.ContainsFunc(c.cells, func(s string) bool { return s != "" })
}

// numeric tells a column of numbers, even with mistakes, from one of labels.
func (c *column) numeric() bool {
	return slices.ContainsFunc(c.cells, isNumber) || count(c.cells, meantAsNumber) == len(c.cells)
}

// counts reports whether c numbers the rows, from 0 or 1.
func (c *column) counts() bool { return countsFrom(0, c.cells) || countsFrom(1, c.cells) }

func countsFrom(first int, fields []string) bool {
	for i, field := range fields {
		if n, err := strconv.Atoi(field); err != nil || n != first+i {
			return false
		}
	}
	return true
}

// data returns the columns of numbers that are not named as an index.
func (s *sheet) data() []*column {
	return slices.DeleteFunc(slices.Clone(s.columns), func(c *column) bool { return !c.numeric() || namesIndex(c.name) })
}

// checkUnnamed refuses a first row that may be the "0,1,2" that pandas writes for a header.
func (s *sheet) checkUnnamed(columns []*column) error {
	for j, c := range columns {
		whole := func(cell string) bool { return !strings.ContainsAny(cell, ".,") }
		if len(columns) < 2 || len(s.rows) < 3 || s.header.number > 0 || c.cells[0] != strconv.Itoa(j) || slices.ContainsFunc(c.cells[1:], whole) {
			return nil
		}
	}
	return fault.WithHint(fmt.Errorf("line %d: %s may be a header, or a row of data", s.rows[0].number, quote(s.rows[0].text)),
		"name the columns in a header, or write that row with decimal points")
}

// values reads c. It may hold complex numbers only if those are allowed.
func (s *sheet) values(c *column, allowComplex bool) ([]complex128, error) {
	values := make([]complex128, len(c.cells))
	for i, text := range c.cells {
		row := cmp.Or(c.row, s.rows[i])
		at := cell{row.number, text}
		var ok bool
		switch values[i], ok = parseNumber(text); {
		case text == "":
			return nil, fault.WithHint(fmt.Errorf("line %d: %s lacks a value", at.line, quote(row.text)), "fill it in, with 0 if that is meant")
		case !ok:
			return nil, fault.WithHint(fmt.Errorf("line %d: %s is not a finite number", at.line, quote(text)),
				"write it like -1.25, with no unit or thousands mark, or start the line with # to skip it")
		case hasImaginary(text) && !allowComplex:
			return nil, fault.WithHint(fmt.Errorf("line %d: %s is complex", at.line, quote(text)), "this column takes real numbers")
		}
		if err := s.noteMark(at); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// noteMark refuses a text with both decimal marks, since one of them may group thousands.
func (s *sheet) noteMark(at cell) error {
	if s.point.line == 0 && strings.Contains(at.text, ".") {
		s.point = at
	}
	if s.comma.line == 0 && strings.Contains(at.text, ",") {
		s.comma = at
	}
	if s.point.line == 0 || s.comma.line == 0 {
		return nil
	}
	return fault.WithHint(fmt.Errorf("line %d has %s and line %d has %s: a point or a comma may mark thousands",
		s.point.line, quote(s.point.text), s.comma.line, quote(s.comma.text)), "use one decimal mark throughout, and no thousands mark")
}

// top returns the header, or the first row if there is none.
func (s *sheet) top() line { return cmp.Or(s.header, s.rows[0]) }

func (s *sheet) headerError(hint, format string, args ...any) error {
	return fault.WithHint(s.top().blame(format, args...), "%s", hint)
}

// checkFinite refuses a value of the given row that overflowed when its unit was applied.
func (s *sheet) checkFinite(row int, v complex128) error {
	if cmplx.IsInf(v) || cmplx.IsNaN(v) {
		return fault.WithHint(fmt.Errorf("line %d: %s is too large", s.rows[row].number, quote(s.rows[row].text)), "check the value and its unit")
	}
	return nil
}
