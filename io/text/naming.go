package text

import (
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

// aside matches the end of a sentence that has stopped describing the columns.
var aside = pattern.Lazy(`(?i)\b(from|origin|relative|reference|cent(er|re)d?|site)\b.*`)

// nameColumns finds the header: the last line above the data that has names in
// v, or else the line just above it if that has a field for each column.
func (s *sheet) nameColumns(v vocabulary) error {
	var units []string
	for i, l := range slices.Backward(s.preamble) {
		if i > 0 && units == nil && v.namesIn(s.preamble[i-1], s.separator) != nil {
			if units = v.unitsIn(l, s.separator); units != nil {
				continue
			}
		}
		names := v.namesIn(l, s.separator)
		if s.namesLoneColumn(l, v) {
			names = []string{l.text}
		} else if joined := v.joinUnits(names); len(names) > len(s.columns) || len(joined) == len(s.columns)-1 && s.columns[0].numbersRows() {
			names = joined
		}
		v.addUnits(names, units)
		switch {
		case names != nil && s.assign(l, names, v), s.assignFromProse(l, names, v):
			if units != nil {
				s.preamble = slices.Delete(s.preamble, i+1, i+2)
			}
			return nil
		case !l.comment && !aside().MatchString(l.text) && v.meantAsHeader(names):
			return fault.WithHint(l.blame("names %d columns, and line %d has %d", len(names), s.rows[0].number, len(s.columns)),
				"give each column one name; with decimal commas, separate the values by semicolons")
		}
	}
	for _, l := range slices.Backward(s.preamble) {
		names := split(l.text, s.separator)
		switch {
		case l.comment && !(len(names) == len(s.columns) && len(names) > 1 && namesChannel(names[0])):
			continue
		case s.isDefaultHeader(l, s.rows[len(s.rows)-1]):
			s.columns[0].name = "index"
		case v.unitsIn(l, s.separator) != nil && len(names) == len(s.columns):
			s.assign(l, names, v)
		case len(names) == len(s.columns) && (s.separator != spaces || slices.ContainsFunc(names[:1], namesIndex)):
			s.assign(l, names, v)
		}
		break
	}
	return nil
}

// meantAsHeader tells names that do not fit the columns from a title, such as
// "Gain calibration" or "The north arm of the long array".
func (v vocabulary) meantAsHeader(fields []string) bool {
	names := count(fields, v.name) + count(fields, namesIndex)
	symbols := count(fields, func(s string) bool { return len(s) <= 2 && v.name(s) })
	return names > 1 && (2*names >= len(fields) || symbols > 1 || !slices.ContainsFunc(wordsOf(strings.Join(fields, " ")), isTitleWord))
}

// namesLoneColumn reports whether all of l is the name of a text's one column of
// real numbers, as "phase lag (deg)" is, and neither "Array X" nor "facing east".
func (s *sheet) namesLoneColumn(l line, v vocabulary) bool {
	words := wordsOf(brackets().ReplaceAllString(l.text, ""))
	return len(s.columns) == 1 && !s.columns[0].isComplex() && v.name(l.text) && !slices.ContainsFunc(words, func(w string) bool {
		return isNumber(w) || !v.knows(w) || isTitleWord(w) && !linkWord().MatchString(w)
	})
}

// joinUnits makes one name of words that spaces parted, as in "gain in dB phase (0.1 deg)".
func (v vocabulary) joinUnits(names []string) []string {
	var joined []string
	open, depth := false, 0 // whether the last name may take a unit, and its open brackets
	for i, name := range names {
		last := len(joined) - 1
		switch {
		case depth > 0, last >= 0 && strings.IndexAny(name, "([") == 0 && v.name(joined[last]):
			joined[last] += " " + name
			open = false
			depth += strings.Count(name, "(") + strings.Count(name, "[") - strings.Count(name, ")") - strings.Count(name, "]")
		case open && name == "in" && i+1 < len(names) && v.unit(names[i+1]):
			joined[last] += " in"
		case open && v.unit(name):
			joined[last] += " (" + name + ")"
			open = false
		default:
			joined, open = append(joined, name), v.name(name) && !v.unit(name)
		}
	}
	return joined
}

// addUnits gives names the units of the row below them. Where spaces separate,
// that row has nothing for the columns that have no unit.
func (v vocabulary) addUnits(names, units []string) {
	sparse := len(units) < len(names) && count(units, v.unit) == len(units) && len(units) == count(names, v.name)
	for j := range names {
		if len(units) == 0 || sparse && !v.name(names[j]) {
			continue
		}
		if v.unit(units[0]) {
			names[j] += " (" + strings.Trim(units[0], "()[]") + ")"
		}
		units = units[1:]
	}
}

// assignFromProse takes the names from a line such as "the columns are x y z,
// in mm" or "lat/lon". fields are the line's, if it was found to have names.
func (s *sheet) assignFromProse(l line, fields []string, v vocabulary) bool {
	if fields == nil || aside().MatchString(l.text) {
		text := aside().ReplaceAllString(l.text, "")
		if fields = wordsOf(text); profileOf(line{text: text}, spaces).numbers > 0 {
			return false
		}
	}
	fields = v.joinUnits(fields)
	names := slices.DeleteFunc(slices.Clone(fields), func(name string) bool { return !v.name(name) })
	if len(names) < 2 || v.oneColumn(names) || slices.ContainsFunc(names, v.weak) {
		return false
	}
	// The column that numbers the rows has its name before the others.
	_, numbers := s.columns[0].numbering()
	if at := slices.Index(fields, names[0]); at > 0 && namesIndex(fields[at-1]) && (len(s.data()) > len(names) || numbers != nil && distinct(numbers) && !l.comment) {
		names = slices.Insert(names, 0, fields[at-1])
	}
	return s.assign(l, names, v)
}

// assign gives the columns their names, and reports whether those fit.
func (s *sheet) assign(header line, names []string, v vocabulary) bool {
	columns := s.columns
	// Columns of remarks at the end may be all empty, or have no name.
	for len(names) > len(columns) && !v.name(names[len(names)-1]) {
		names = names[:len(names)-1]
	}
	for len(columns) > len(names) && !columns[len(columns)-1].numeric() {
		columns = columns[:len(columns)-1]
	}
	if len(names) != len(columns) {
		names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
		columns = slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return c.empty() || c.holdsUnits(v) })
	}
	// R and pandas leave the column of row names unnamed.
	if len(columns) == len(names)+1 && (columns[0].numbersRows() || !columns[0].numeric()) {
		names = append([]string{""}, names...)
	}
	if len(names) != len(columns) {
		return false
	}
	for j, c := range columns {
		if c.name = names[j]; j == 0 && c.name == "" {
			c.name = "index"
		}
	}
	s.header = header
	return true
}

// holdsUnits reports whether c is a column of units, in which some cells may be empty.
func (c *column) holdsUnits(v vocabulary) bool {
	return !c.empty() && !namesIndex(c.name) && !slices.ContainsFunc(c.cells, func(s string) bool { return s != "" && !v.unit(s) })
}

// adoptUnitColumns gives the unit in a column of units to the values before it,
// back to the last such column. One that comes first is for all that follow.
func (s *sheet) adoptUnitColumns(v vocabulary) error {
	var waiting []*column
	leading := ""
	for _, c := range s.columns {
		words := wordsOf(c.name)
		named := slices.Contains(words, "unit") || slices.Contains(words, "units")
		if c.numeric() || !named && !(c.name == "" && c.holdsUnits(v)) {
			if c.numeric() && !namesIndex(c.name) {
				c.unit, waiting = leading, append(waiting, c)
			}
			continue
		}
		units := slices.Compact(slices.DeleteFunc(slices.Clone(c.cells), func(s string) bool { return s == "" }))
		switch {
		case named && len(units) > 1 && !slices.ContainsFunc(units, v.unit): // the names of recorders
			continue
		case len(units) > 1:
			return fault.WithHint(s.rows[slices.Index(c.cells, units[1])].blame("is in %s, and an earlier row in %s", quote(units[1]), quote(units[0])),
				"write every row in the same unit")
		case len(units) == 1 && waiting == nil:
			leading = units[0]
		case len(units) == 1:
			for _, value := range waiting {
				value.unit = units[0]
			}
			waiting = waiting[:0]
		}
	}
	return nil
}
