package text

import (
	"fmt"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

// Two separators stand for more than a character.
const (
	spaces rune = ' '  // any run of spaces and tabs
	whole  rune = '\n' // none: a line is one value
)

// votes is how many lines, from the end, choose the separator.
const votes = 200

var (
	quoted       = pattern.Lazy(`"[^"]*"`)
	spacedSign   = pattern.Lazy(`(?i)([0-9.]) +([+-]) *((?:[0-9.,]+(?:e[+-]?[0-9]+)?)?\*?[ij](?:[ \t)]|$)|[ij]\*?[0-9.])`)
	spacedUnit   = pattern.Lazy(`([\pL0-9]) +([(\[][\pL°]+[)\]])`)
	decimalComma = pattern.Lazy(`^[^,.]*[0-9],[0-9][^,.]*$`)
	loneDecimal  = pattern.Lazy(`(?i)^\s*[+-]?[0-9]+(,[0-9]+)?(e[+-]?[0-9]+)?([+-][0-9]+(,[0-9]+)?(e[+-]?[0-9]+)?[ij])?[\s;]*$`)
	zeroAfter    = pattern.Lazy(`,0[0-9]`)
)

// split cuts s at each separator outside quotes, and trims the fields.
func split(s string, separator rune) []string {
	if separator == spaces && strings.ContainsAny(s, "ijIJ([") {
		s = spacedUnit().ReplaceAllString(spacedSign().ReplaceAllString(s, "$1$2$3"), "$1$2")
	}
	var fields []string
	start, inQuotes := 0, false
	cut := func(end int) {
		if field := unquote(s[start:end]); field != "" || separator != spaces || strings.Contains(s[start:end], `"`) {
			fields = append(fields, field)
		}
	}
	for i, c := range s {
		switch {
		case c == '"':
			// A quote within a field, as in 5", opens nothing.
			inQuotes = !inQuotes && (strings.Trim(s[start:i], " =") == "" || s[i-1] == '"')
		case !inQuotes && (c == separator || separator == spaces && c == '\t'):
			cut(i)
			start = i + len(string(c))
		}
	}
	cut(len(s))
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	if n := len(fields); n > 0 {
		fields[n-1] = strings.TrimRight(fields[n-1], ",;")
	}
	return fields
}

// unquote also removes the marks with which spreadsheets keep a number as text: '5 and ="5".
func unquote(field string) string {
	field = strings.TrimSpace(field)
	if strings.HasPrefix(field, `="`) {
		field = field[1:]
	}
	if len(field) >= 2 && field[0] == '"' && field[len(field)-1] == '"' {
		field = field[1 : len(field)-1]
	}
	return strings.Trim(field, " '")
}

// separatorOf returns the separator that one line suggests.
func separatorOf(s string) rune {
	s = strings.TrimRight(quoted().ReplaceAllString(s, "0"), " \t,;")
	switch {
	case strings.Contains(s, ";"):
		return ';'
	case strings.Contains(s, "|"):
		return '|'
	case strings.Contains(s, ",") && !commasAreDecimal(s):
		return ','
	case strings.Contains(strings.TrimSpace(s), "\t"):
		return '\t'
	}
	return spaces
}

// commasAreDecimal reports whether s reads like "0,5 1,5", where spaces or tabs separate.
func commasAreDecimal(s string) bool {
	numbers := 0
	for _, field := range split(s, spaces) {
		switch {
		case isNumber(field) && (!strings.HasPrefix(field, ",") && !strings.Contains(s, ", ")):
			numbers++
		case strings.Contains(field, ",") && !decimalComma().MatchString(field):
			return false
		}
	}
	return numbers >= 2 || numbers == 1 && strings.Contains(strings.TrimSpace(s), "\t")
}

// chooseSeparator returns the separator of most of the last lines that have digits.
func chooseSeparator(lines []line, known func(string) bool) (rune, error) {
	var rows []line
	for _, l := range slices.Backward(lines) {
		if !l.comment && hasDigit(l.text) && len(rows) < votes {
			rows = append(rows, l)
		}
	}
	best, tally := spaces, map[rune]int{}
	for _, l := range rows {
		separator := separatorOf(l.text)
		if !slices.ContainsFunc(split(l.text, separator), isNumber) {
			continue
		}
		if tally[separator]++; tally[separator] > tally[best] {
			best = separator
		}
	}
	switch {
	case best == ',':
		return commaOrDecimal(lines, known)
	case best == '\t' && !evenTabs(rows):
		return spaces, nil
	}
	return best, nil
}

// evenTabs reports whether tabs mark cells, and do not just align what was typed.
func evenTabs(rows []line) bool {
	return !slices.ContainsFunc(rows, func(l line) bool {
		return slices.ContainsFunc(split(l.text, '\t'), func(field string) bool {
			parts := split(field, spaces)
			return len(parts) > 1 && !slices.ContainsFunc(parts, func(part string) bool { return !isNumber(part) })
		}) || slices.Contains(split(strings.TrimSpace(l.text), '\t'), "") && !sameTabs(rows, l)
	})
}

// sameTabs reports whether every row with a tab has as many as l.
func sameTabs(rows []line, l line) bool {
	return !slices.ContainsFunc(rows, func(other line) bool {
		n := strings.Count(other.text, "\t")
		return n > 0 && n != strings.Count(l.text, "\t")
	})
}

// commaOrDecimal decides whether lines such as 1,5 hold two numbers or one.
func commaOrDecimal(lines []line, known func(string) bool) (rune, error) {
	var above, example line
	decimal := false
	for _, l := range lines {
		switch {
		case loneDecimal().MatchString(l.text) && !l.comment:
			decimal = decimal || !strings.Contains(l.text, ",") || zeroAfter().MatchString(l.text) || strings.Count(l.text, ",") == 2
			if example.number == 0 {
				example = l
			}
		case example.number == 0:
			above = l
		case !l.comment:
			return ',', nil
		}
	}
	names := split(above.text, separatorOf(above.text))
	switch {
	case example.number == 0, len(names) == 2 && (known(names[0]) || known(names[1]) || !above.comment && strings.Contains(above.text, ",")):
		return ',', nil
	case decimal, len(names) == 1 && known(names[0]):
		return whole, nil
	}
	return 0, fault.WithHint(fmt.Errorf("line %d: %s may be two values, or one with a decimal comma", example.number, quote(example.text)),
		"write decimal points, or add a header that names each column")
}

// quote returns s for a message, shortened.
func quote(s string) string {
	if runes := []rune(strings.TrimSpace(s)); len(runes) > 60 {
		return fmt.Sprintf("%q…", string(runes[:60]))
	}
	return fmt.Sprintf("%q", strings.TrimSpace(s))
}
