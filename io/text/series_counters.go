package text

import (
	"math"
	"slices"
)

// findCounters returns the columns of times and of row numbers, the times first. A
// column that was picked as a sensor is neither.
func (s *Series) findCounters(picked []int) (counters []int) {
	f := s.form
	var numbers []int
	for j := range f.width {
		switch cells := f.column(j); {
		case slices.Contains(picked, j):
		case f.names != nil && isTimeName(f.names[j]), clockTime().MatchString(cells[0]):
			counters = append(counters, j)
		case f.names != nil && isCounterName(f.names[j]) && (rises(cells) || len(cells) == 1):
			numbers = append(numbers, j)
		case len(counters) == 0 && f.looksLikeCounter(j):
			s.warn("column %s rises steadily, so it is taken to count the rows and is no sensor; --columns overrules that", quote(f.label(j)))
			if slices.ContainsFunc(cells, func(s string) bool { v, _ := parseNumber(s); return real(v) != float64(int64(real(v))) }) {
				counters = append(counters, j)
			} else {
				numbers = append(numbers, j)
			}
		}
	}
	return append(counters, numbers...)
}

// looksLikeCounter reports whether a column with no name that says so, at either side of
// the table, rises as no signal does and as the column at the other side does not.
func (f *seriesForm) looksLikeCounter(j int) bool {
	const long = 64 // rows, over which uneven steps are no chance
	other := f.width - 1
	switch {
	case f.width == 1 || len(f.cells) < 3:
		return false
	case j == other && len(f.cells) >= long:
		other = 0
	case j > 1 || j == other || j == 1 && !rises(f.column(0)):
		return false
	}
	cells, others := f.column(j), f.column(other)
	if len(cells) >= long {
		return rises(cells) && !rises(others)
	}
	return rises(cells) && risesEvenly(cells) && !(rises(others) && risesEvenly(others))
}

// rises reports whether cells are real numbers that never fall, and end above their start.
func rises(cells []string) bool {
	values := realsOf(cells)
	return len(values) > 1 && slices.IsSorted(values) && values[0] < values[len(values)-1]
}

// risesEvenly reports whether the steps between cells differ by under a tenth.
func risesEvenly(cells []string) bool {
	values := realsOf(cells)
	for i := 1; i < len(values); i++ {
		if step := (values[len(values)-1] - values[0]) / float64(len(values)-1); math.Abs(values[i]-values[i-1]-step) > step/10 {
			return false
		}
	}
	return len(values) > 1
}

// realsOf returns nil unless every cell is a real number.
func realsOf(cells []string) (values []float64) {
	for _, s := range cells {
		z, ok := parseNumber(s)
		if !ok || imag(z) != 0 {
			return nil
		}
		values = append(values, real(z))
	}
	return values
}
