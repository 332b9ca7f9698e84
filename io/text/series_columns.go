package text

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

// sensorColumns is the column of a sensor, or the two of its real and imaginary parts.
type sensorColumns struct{ re, im int } // im is -1 for a lone column

var (
	digitRun    = pattern.Lazy(`[0-9]+`)
	counterName = pattern.Lazy(`^(|(sample|snapshot|frame|scan|point|line|record|seq|sequence|count|counter|tick|ticks)s?( (no|nr|num|number|index))?)$`)
)

const columnsHint = "pick the sensors with --columns, as in --columns 'ch*'"

func (s *Series) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

func isCounterName(name string) bool {
	return namesIndex(name) || counterName().MatchString(strings.Join(wordsOf(name), " "))
}

// label returns the name of column j, or its number.
func (f *seriesForm) label(j int) string {
	if f.names == nil {
		return strconv.Itoa(j)
	}
	return f.names[j]
}

// chooseColumns finds the column that counts the rows, and those of the sensors.
func (s *Series) chooseColumns(o SeriesOptions) (err error) {
	f := s.form
	var picked []int
	if len(o.Columns) > 0 {
		if picked, err = f.match(o.Columns); err != nil {
			return err
		}
	}
	counters := s.findCounters(picked)
	if picked == nil {
		if picked, err = s.dataColumns(counters); err != nil {
			return err
		}
	}
	if s.sensors, err = f.pair(picked); err != nil {
		return err
	}
	if len(o.Columns) == 0 {
		if err := f.checkAlike(s.sensors); err != nil {
			return err
		}
		s.checkOrder()
	}
	s.Sensors, s.Real, s.Oriented = len(s.sensors), true, f.names != nil || len(counters) > 0 || len(o.Columns) > 0
	for _, c := range s.sensors {
		isComplex := func(row []string) bool { return hasImaginary(row[c.re]) && isNumber(row[c.re]) }
		if s.Real = s.Real && c.im < 0 && !slices.ContainsFunc(f.cells, isComplex); f.names != nil {
			s.Names = append(s.Names, f.names[c.re])
		}
		if f.names != nil && c.im >= 0 {
			s.Names = append(s.Names, f.names[c.im])
		}
	}
	if o.IgnoreTimes {
		return nil
	}
	return s.startClock(counters)
}

// match returns the columns that names or patterns pick. A pair may be named without
// its re and im, and a column without its unit.
func (f *seriesForm) match(patterns []string) (picked []int, err error) {
	for _, p := range patterns {
		before, rest := len(picked), strings.Join(wordsOf(p), " ")
		for _, matches := range []func(name string) bool{
			func(name string) bool { return name == p },
			func(name string) bool { ok, _ := path.Match(p, name); return ok }, // a bad pattern matches nothing
			func(name string) bool {
				return strings.HasPrefix(name, p+" (") || isPartName(name) && halfOf(name, false).rest == rest
			},
		} {
			for j, found := 0, len(picked) > before; j < f.width && !found; j++ {
				if matches(f.label(j)) {
					picked = append(picked, j)
				}
			}
		}
		if len(picked) == before {
			return nil, fault.WithHint(fault.Usagef("--columns %s: there is no such column among %s", p, f.list()), "give names or patterns from that list")
		}
	}
	return picked, nil
}

// list names the first few columns.
func (f *seriesForm) list() string {
	const most = 12
	var names []string
	for j := range min(f.width, most) {
		names = append(names, quote(f.label(j)))
	}
	if f.width > most {
		names = append(names, fmt.Sprintf("and %d more", f.width-most))
	}
	return strings.Join(names, ", ")
}

// dataColumns returns the columns of numbers that are not counters.
func (s *Series) dataColumns(counters []int) (columns []int, err error) {
	f := s.form
	for j := range f.width {
		cells := f.column(j)
		empty := (&column{cells: cells}).empty()
		switch {
		case slices.Contains(counters, j), date().MatchString(cells[0]):
		case f.width > 1 && len(f.label(j)) > 1 && isCounterName(f.label(j)) && wholeNumbers(cells):
			return nil, fault.WithHint(fmt.Errorf("column %s labels the rows but does not count them, so a row may not be a snapshot", quote(f.names[j])),
				"give each sensor a column of its own; or %s", columnsHint)
		case slices.ContainsFunc(cells, isSampleCell), empty && name().MatchString(f.label(j)), empty && f.names == nil && j > 0 && f.separator != '\t':
			columns = append(columns, j)
		case !empty:
			s.warn("column %s is left out: it holds no numbers, only such as %s", quote(f.label(j)), quote(slices.Max(cells)))
		}
	}
	if len(columns) == 0 {
		return nil, fault.WithHint(errors.New("has no column of samples, only "+f.list()), "%s", columnsHint)
	}
	return columns, nil
}

func wholeNumbers(cells []string) bool {
	return !slices.ContainsFunc(cells, func(s string) bool { _, err := strconv.Atoi(s); return err != nil })
}
