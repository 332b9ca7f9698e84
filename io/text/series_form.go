package text

import (
	"fmt"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

// seriesForm is how a series is laid out, as its head shows.
type seriesForm struct {
	separator rune
	width     int
	numeric   []bool          // for each column: it holds numbers, not labels or dates
	names     []string        // nil without a header
	above     map[string]bool // the lines above the data
	marks     sheet           // the decimal marks met so far

	rows  []line     // of the head
	cells [][]string // of those rows
}

var remarksName = pattern.Lazy(`(?i)^(comment|remark|note)s?$`)

var unitCell = pattern.Lazy(`(?i)^(|-|[(\[].*[)\]]|[munµk]?(s|sec|v|pa|g|a)|seconds?|volts?|counts?|lsb|db|m/s(\^?2|²)?)$`)

func learnForm(head []line, declared rune, warn func(string, ...any)) (f *seriesForm, err error) {
	f = &seriesForm{separator: declared, above: map[string]bool{}}
	if declared == 0 {
		if f.separator, err = chooseSeparator(abridged(head), isTimeName); err != nil {
			return nil, err
		}
	}
	start := f.findRows(head)
	if start < 0 {
		return nil, errNoRows
	}
	if f.isNumberedHeader(head[start:], warn) {
		start++
	}
	for _, l := range head[:start] {
		f.above[l.text] = f.above[l.text] || !l.comment
	}
	for _, l := range head[start:] {
		if !f.isRow(l) {
			continue
		}
		if f.rows = append(f.rows, l); len(f.rows) == 1 {
			f.widenToHeader(head[:start], l)
		}
		cells, err := f.cut(nil, l)
		if err != nil {
			return nil, err
		}
		f.cells = append(f.cells, cells)
	}
	if len(f.rows) == 0 {
		return nil, errNoRows
	}
	f.numeric = make([]bool, f.width)
	for j := range f.numeric {
		f.numeric[j] = slices.ContainsFunc(f.cells, func(row []string) bool { return isNumber(row[j]) })
	}
	if err := f.findHeader(head[:start], warn); err != nil {
		return nil, err
	}
	if f.separator == whole && f.names == nil {
		warn("lines such as %s are read as one number with a decimal comma; if they are two, name the columns in a header", quote(f.rows[0].text))
	}
	return f, f.checkMarks()
}

// abridged cuts long lines short, so that they are quick to judge.
func abridged(lines []line) []line {
	const longest = 2 << 10
	lines = slices.Clone(lines)
	for i, l := range lines {
		if len(l.text) > longest {
			lines[i].text = l.text[:longest]
		}
	}
	return lines
}

// isSampleCell reports whether s is a number, or a missing or mistyped one. Names such
// as "ch 1" and "1 (V)" are none, and neither is the dash in a row of units.
func isSampleCell(s string) bool {
	if _, ok := parsePlain(s); ok || isNumber(s) || s != "-" && missing().MatchString(s) {
		return true
	}
	return meantAsNumber(s) && strings.ContainsAny(s[:1], "0123456789+-.") && hasDigit(s) && !strings.ContainsAny(s, "([:")
}

// isRow reports whether a line below the header is one of data.
func (f *seriesForm) isRow(l line) bool { return !l.comment && !f.above[l.text] }

// findRows sets the width to that of most of the last rows, and returns the index of
// the first row, or -1. Lines just above that are half numbers count as rows with a
// mistake, not as titles, so that no snapshot is lost without a word.
func (f *seriesForm) findRows(head []line) int {
	type shape struct{ fields, numbers int }
	shapeOf := func(i int) shape {
		if head[i].comment {
			return shape{}
		}
		fields := split(head[i].text, f.separator)
		return shape{len(fields), count(fields, isSampleCell)}
	}
	var usual shape
	tally := map[shape]int{}
	for i, counted := len(head)-1, 0; i >= 0 && counted < votes; i-- {
		if s := shapeOf(i); s.numbers > 0 {
			if tally[s]++; tally[s] > tally[usual] || tally[s] == tally[usual] && s.numbers > usual.numbers {
				usual = s
			}
			counted++
		}
	}
	f.width = usual.fields
	start := 0
	for start < len(head) && (usual.numbers == 0 || shapeOf(start) != usual) {
		start++
	}
	if start == len(head) {
		return -1
	}
	for i := start - 1; i >= 0; i-- {
		if head[i].comment {
			continue
		}
		fields := split(head[i].text, f.separator)
		numbers := count(fields, isSampleCell)
		labels := usual.fields - usual.numbers
		if numbers == 0 || 2*numbers < len(fields)-labels || numbers == 1 && fields[0] != "" && !isSampleCell(fields[0]) && labels == 0 {
			break
		}
		start = i
	}
	return start
}

// isNumberedHeader reports whether the first line numbers the columns, as 0,1,2 or time,1,2.
func (f *seriesForm) isNumberedHeader(lines []line, warn func(string, ...any)) bool {
	fields := split(lines[0].text, f.separator)
	counts := func(fields []string) bool { return len(fields) > 0 && (countsFrom(0, fields) || countsFrom(1, fields)) }
	if len(lines) < 2 || len(fields) < 2 {
		return false
	}
	if !isSampleCell(fields[0]) && !date().MatchString(fields[0]) {
		below := split(lines[1].text, f.separator)
		return counts(fields[1:]) && len(below) > 0 && (isNumber(below[0]) || isTimeName(fields[0]))
	}
	if !counts(fields) {
		return false
	}
	fractions := slices.ContainsFunc(split(lines[1].text, f.separator), func(s string) bool { return strings.ContainsAny(s, ".,eEij") })
	if fractions {
		warn("line %d: %s is taken as a header; if it is a snapshot, write it with decimal points", lines[0].number, quote(lines[0].text))
	} else {
		warn("line %d: %s is taken as a snapshot; if it is a header, start it with #", lines[0].number, quote(lines[0].text))
	}
	return fractions
}

// widenToHeader counts a last column that the header names, but most rows leave empty.
func (f *seriesForm) widenToHeader(above []line, first line) {
	if len(above) == 0 || f.separator == spaces || f.separator == whole {
		return
	}
	header := above[len(above)-1].text
	if n := len(split(header, f.separator)); n > f.width && strings.Count(first.text, string(f.separator)) >= n-1 {
		f.width = n
	}
}

// findHeader names the columns from the last line above the data that has a field for
// each, with any units from the line below it.
func (f *seriesForm) findHeader(above []line, warn func(string, ...any)) error {
	for i, l := range slices.Backward(above) {
		names := f.namesIn(l)
		if i > 0 && count(split(l.text, f.separator), unitCell().MatchString) == len(split(l.text, f.separator)) && f.namesIn(above[i-1]) != nil {
			names = f.namesIn(above[i-1])
			for j, unit := range split(l.text, f.separator) {
				if unit = strings.Trim(unit, "()[]-"); unit != "" && j < len(names) && !slices.Contains(wordsOf(names[j]), strings.ToLower(unit)) {
					names[j] += " (" + unit + ")"
				}
			}
		}
		if f.names = names; names != nil {
			return nil
		}
		if l.comment {
			continue
		}
		switch n := len(split(l.text, f.separator)); {
		case f.separator == ',' && n > 1 && n < f.width && f.allWhole():
			return fault.WithHint(fmt.Errorf("line %d: the header %s names %d columns, and line %d has %d", l.number, quote(l.text), n, f.rows[0].number, f.width),
				"give each column one name; with decimal commas, separate the values by semicolons")
		case n > 1 && (f.separator != spaces || slices.ContainsFunc(split(l.text, spaces), isPartName)):
			warn("line %d: %s is taken as a title, not a header: it has %d fields for %d columns", l.number, quote(l.text), n, f.width)
		}
		break
	}
	return nil
}

// namesIn returns a name for each column if l has them, and otherwise nil.
func (f *seriesForm) namesIn(l line) []string {
	text := l.text
	if l.comment {
		text = leadIn().ReplaceAllString(text, "")
	}
	for _, separator := range []rune{f.separator, separatorOf(text), '\t'} {
		names := split(text, separator)
		if len(names) == f.width-1 && len(names) > 0 && !l.comment && separator == f.separator && f.countsRows(0) && !isTimeName(names[0]) {
			names = append([]string{""}, names...) // R leaves the row names without one
		}
		if len(names) == f.width+1 && remarksName().MatchString(names[f.width]) {
			names = names[:f.width] // a column that no row fills
		}
		// Words in a comment or a title may happen to be as many as the columns.
		prose := (separator == spaces || f.width == 1) && !slices.ContainsFunc(names, func(s string) bool {
			return isTimeName(s) || isPartName(s) || namesIndex(s) || name().MatchString(s)
		})
		if len(names) == f.width && !(prose && l.comment) {
			return names
		}
	}
	return nil
}

// column returns the cells of the head in column j.
func (f *seriesForm) column(j int) []string {
	cells := make([]string, len(f.cells))
	for i, row := range f.cells {
		cells[i] = row[j]
	}
	return cells
}

func (f *seriesForm) countsRows(j int) bool { return (&column{cells: f.column(j)}).counts() }
