package text

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

// cut returns the cells of a row, in the memory of dst.
func (f *seriesForm) cut(dst []string, l line) ([]string, error) {
	if cells := f.cutPlain(dst[:0], l.text); len(cells) == f.width {
		return cells, nil
	}
	cells := split(l.text, f.separator)
	if f.separator != spaces && len(cells) < f.width && strings.Count(l.text, string(f.separator)) >= f.width-1 {
		cells = append(cells, make([]string, f.width-len(cells))...) // split drops empty cells at the end
	}
	if len(cells) != f.width {
		return nil, fault.WithHint(fmt.Errorf("line %d: %s has %d values, and the other rows %d", l.number, quote(l.text), len(cells), f.width),
			"give every row the same columns and separator, or start the line with # to skip it")
	}
	return cells, nil
}

// cutPlain is a quick split for a row without quotes. It need only be right if it
// finds as many cells as there should be.
func (f *seriesForm) cutPlain(dst []string, s string) []string {
	switch {
	case strings.IndexByte(s, '"') >= 0, strings.IndexByte(s, '\'') >= 0, strings.HasSuffix(s, ";"), strings.HasSuffix(s, ","):
		return nil
	case f.separator == spaces:
		return slices.AppendSeq(dst, strings.FieldsSeq(s))
	}
	for cell := range strings.SplitSeq(s, string(f.separator)) {
		dst = append(dst, strings.TrimSpace(cell))
	}
	return dst
}

// value reads a cell. It may be complex only if that is allowed.
func (f *seriesForm) value(line int, text string, allowComplex bool) (complex128, error) {
	if f.marks.point.line == 0 || strings.IndexByte(text, ',') >= 0 {
		if err := f.marks.noteMark(cell{line, text}); err != nil {
			return 0, err
		}
	}
	if v, ok := parsePlain(text); ok {
		return complex(v, 0), nil
	}
	switch v, ok := parseNumber(text); {
	case ok && !allowComplex && imag(v) != 0:
		return 0, fault.WithHint(fmt.Errorf("line %d: %s is complex, but its column began as real numbers", line, quote(text)),
			"write the first rows as complex numbers too, such as 1+0j")
	case ok:
		return v, nil
	case text == "", missing().MatchString(text), complexNaN().MatchString(text):
		return complex(math.NaN(), 0), nil
	}
	return 0, fault.WithHint(fmt.Errorf("line %d: %s is not a number", line, quote(text)),
		"write it like -1.25, with no unit or thousands mark, or start the line with # to skip it")
}

// parsePlain is a quick parseNumber for a real number.
func parsePlain(text string) (float64, bool) {
	for _, c := range []byte(text) {
		if c-'0' > 9 && c-'+' > '.'-'+' && c|0x20 != 'e' { // from + to . are + , - .
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return v, err == nil
}

var (
	complexNaN  = pattern.Lazy(`(?i)^\(?[0-9.e+ -]*(nan|inf)[0-9.e+ -]*(nan|inf)?[ij]\)?$`)
	grouped     = pattern.Lazy(`^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$`)
	smallWhole  = pattern.Lazy(`^[+-]?[0-9]{1,3}$`)
	cutFraction = pattern.Lazy(`^(0[0-9]+|-0)$`)
)

// checkMarks refuses numbers in which a comma or a point may not be what it seems.
func (f *seriesForm) checkMarks() error {
	if f.separator == ',' && f.allWhole() {
		// Numbers that are all padded with zeros to one length are just that.
		for j := range f.width {
			cells := f.column(j)
			i := slices.IndexFunc(cells, cutFraction().MatchString)
			if i >= 0 && f.names == nil && (cells[i] == "-0" || j > 0 && !allPadded(f.cells[i])) {
				return fault.WithHint(fmt.Errorf("line %d: %s may have decimal commas as well as commas between its values", f.rows[i].number, quote(f.rows[i].text)),
					"separate the values by semicolons, or name each column in a header")
			}
		}
	}
	// In 1,234 beside 567, the mark groups thousands unless another cell shows otherwise.
	for j := range f.width {
		cells := f.column(j)
		i := slices.IndexFunc(cells, grouped().MatchString)
		if i < 0 || f.separator != ';' && !strings.Contains(cells[i], ",") || !slices.ContainsFunc(cells, smallWhole().MatchString) {
			continue
		}
		if !slices.ContainsFunc(cells, func(s string) bool { return isNumber(s) && !grouped().MatchString(s) && !smallWhole().MatchString(s) }) {
			return fault.WithHint(fmt.Errorf("line %d: the mark in %s may be a decimal one, or group thousands", f.rows[i].number, quote(cells[i])),
				"save the numbers with no thousands mark, or all with the same number of decimals")
		}
	}
	return nil
}

func allPadded(row []string) bool {
	digits := func(s string) int { return len(strings.TrimLeft(s, "+-")) }
	return !slices.ContainsFunc(row, func(s string) bool { return digits(s) != digits(row[0]) })
}

// allWhole reports whether no number in the head has a decimal mark.
func (f *seriesForm) allWhole() bool {
	return !slices.ContainsFunc(f.cells, func(row []string) bool {
		return slices.ContainsFunc(row, func(s string) bool { return strings.ContainsAny(s, ".,") && isNumber(s) })
	})
}
