package parquet

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bfkit/io/internal/pattern"
	"bfkit/io/internal/table"
)

var (
	columnRange = pattern.Lazy(`^(.*)\{([0-9]{1,7})\.\.([0-9]{1,7})\}(.*)$`)
	lastNumber  = pattern.Lazy(`^(.*?)([0-9]{1,7})([^0-9]*)$`)
)

// checkOrder warns of numbered sensors that were sorted as text, as a pivot
// leaves them: 0, 1, 10, 11, 2.
func checkOrder(groups []group) []string {
	var names []string
	for _, g := range groups {
		names = append(names, g.name)
	}
	// With re and im after the number, ch10_re sorts before ch1_re.
	asText := slices.IsSorted(names) || slices.IsSortedFunc(groups, func(a, b group) int { return cmp.Compare(a.re.Name, b.re.Name) })
	if len(families(groups)) > 1 || !asText || slices.IsSortedFunc(names, byNumbers) {
		return nil
	}
	at := 1
	for byNumbers(names[at-1], names[at]) <= 0 {
		at++
	}
	return []string{fmt.Sprintf("column %q comes before %q, as if sorted as text, and the sensors are taken in that order; --columns '%s' takes them by number",
		names[at-1], names[at], spellRange(slices.SortedFunc(slices.Values(names), byNumbers)))}
}

// byNumbers compares names of one family by the numbers in them.
func byNumbers(a, b string) int {
	return slices.CompareFunc(digits().FindAllString(a, -1), digits().FindAllString(b, -1), func(m, n string) int {
		m, n = strings.TrimLeft(m, "0"), strings.TrimLeft(n, "0")
		return cmp.Or(cmp.Compare(len(m), len(n)), cmp.Compare(m, n))
	})
}

// spellRange returns names as --columns takes them, with a range for each run.
func spellRange(names []string) string {
	var entries []string
	for len(names) > 0 {
		entry, run := names[0], 1
		if m := lastNumber().FindStringSubmatch(entry); m != nil {
			first, _ := strconv.Atoi(m[2]) // seven digits fit
			for run < len(names) && names[run] == m[1]+strconv.Itoa(first+run)+m[3] && m[2] == strconv.Itoa(first) {
				run++
			}
			if run > 1 {
				entry = fmt.Sprintf("%s{%d..%d}%s", m[1], first, first+run-1, m[3])
			}
		}
		entries, names = append(entries, entry), names[run:]
	}
	return strings.Join(entries, ",")
}

// expandRanges replaces an entry such as ch{0..11} by the names that it stands
// for, as a shell would, unless a column has that very name.
func expandRanges(entries []string, columns []*table.Column) (expanded []string) {
	for _, entry := range entries {
		m := columnRange().FindStringSubmatch(entry)
		if m == nil || slices.ContainsFunc(columns, func(c *table.Column) bool { return c.Name == entry }) {
			expanded = append(expanded, entry)
			continue
		}
		from, _ := strconv.Atoi(m[2]) // seven digits fit
		to, _ := strconv.Atoi(m[3])
		width := 0
		if m[2] != strconv.Itoa(from) || m[3] != strconv.Itoa(to) {
			width = max(len(m[2]), len(m[3]))
		}
		// One more name than there are columns is enough to be reported as missing.
		for i := range min(max(to-from, from-to), len(columns)) + 1 {
			expanded = append(expanded, fmt.Sprintf("%s%0*d%s", m[1], width, from+i*cmp.Compare(to, from), m[4]))
		}
	}
	return expanded
}
