package text

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
	"bfkit/io/internal/rate"
)

var (
	timeName  = pattern.Lazy(`^(?:(?:elapsed|relative|rel|sample|unix|gps|utc|date|x) )?(?:time|times|timestamp|time stamp|datetime|elapsed|epoch|utc|t|zeit|temps|tiempo|tempo|tijd|x value)(?: (?:in )?(\pL+))?$`)
	clockTime = pattern.Lazy(`^(?:(\d{4})[-/](\d\d)[-/](\d\d)[T ]|\S+ )?(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?) ?(Z|UTC|[+-]\d\d:?\d\d)?$`)
)

// secondsIn returns the length of a unit of time, or 0 for any other word.
func secondsIn(unit string) float64 {
	switch strings.TrimSuffix(unit, "s") {
	case "", "sec", "second", "sekunden", "utc":
		return 1
	case "m", "msec", "milli", "millisecond":
		return 1e-3
	case "u", "µ", "usec", "µsec", "micro", "microsecond":
		return 1e-6
	case "n", "nsec", "nanosecond":
		return 1e-9
	case "min", "minute":
		return 60
	}
	return 0
}

// timeUnit returns the word for the unit in the name of a column of times.
func timeUnit(name string) (unit string, isTime bool) {
	words := strings.Join(wordsOf(name), " ")
	if m := timeName().FindStringSubmatch(words); m != nil {
		return m[1], true
	}
	return words, len(words) > 2 && words != "min" && secondsIn(words) != 0
}

func isTimeName(name string) bool {
	_, isTime := timeUnit(name)
	return isTime
}

// clock reads a column of times or of row numbers, and checks that it keeps step.
type clock struct {
	column int
	step   float64 // in the column's unit; 0 while it is being learnt

	// The most decimals, and the most significant digits, that a cell has shown.
	decimals, digits int

	last     float64
	lastCell cell
	days     float64 // seconds for the midnights that times of day have passed
	date     time.Time
}

// read returns the value of a cell: a number, or a time of day in seconds.
func (c *clock) read(line int, text string) (float64, error) {
	v, ok := parsePlain(text)
	if ok {
		c.notePrecision(text)
		return v, nil
	}
	if z, ok := parseNumber(text); ok && imag(z) == 0 { // as NumPy writes one in a complex table
		c.decimals, c.digits = 15, 15
		return real(z), nil
	}
	m := clockTime().FindStringSubmatch(text)
	if m == nil {
		return 0, fault.WithHint(fmt.Errorf("line %d: %s is not a time", line, quote(text)), "write seconds, or a time such as 2024-05-01T12:00:00.125; --ignore-times leaves the times unread")
	}
	var parts [6]float64
	for i := range parts {
		parts[i], _ = parsePlain(m[i+1]) // 0 if there is no date
	}
	c.notePrecision(m[6])
	v, c.digits = 3600*parts[3]+60*parts[4]+parts[5], 15
	if m[1] == "" {
		if c.lastCell.line > 0 && v+c.days < c.last-12*3600 {
			c.days += 24 * 3600
		}
		return v + c.days, nil
	}
	date := time.Date(int(parts[0]), time.Month(parts[1]), int(parts[2]), 0, 0, 0, 0, time.UTC)
	if zone, err := time.Parse("-0700", strings.Replace(m[7], ":", "", 1)); err == nil {
		_, offset := zone.Zone()
		v -= float64(offset)
	}
	if c.date.IsZero() {
		c.date = date
	}
	return v + date.Sub(c.date).Seconds(), nil
}

func (c *clock) notePrecision(number string) {
	exponent := 0
	if i := strings.IndexAny(number, "eE"); i >= 0 {
		exponent, _ = strconv.Atoi(number[i+1:]) // the number has been parsed
		number = number[:i]
	}
	significant, decimals := len(strings.TrimLeft(number, "+-0.,")), 0
	if i := strings.IndexAny(number, ".,"); i >= 0 {
		if decimals = len(number) - 1 - i; significant > decimals {
			significant--
		}
	}
	if significant > 0 || exponent == 0 {
		c.decimals, c.digits = max(c.decimals, decimals-exponent), max(c.digits, significant)
	}
}

// resolution returns the place value of the last digit that a value near v is printed with.
func (c *clock) resolution(v float64) float64 {
	return max(math.Pow10(-c.decimals), math.Pow10(int(max(math.Floor(math.Log10(math.Abs(v))), -300))+1-min(c.digits, 16)))
}

// advance checks that a row comes one step after the last. Rounding may change the
// step by less than the last digit, and a logger's jitter by half a step.
func (c *clock) advance(line int, text string) error {
	v, err := c.read(line, text)
	if err != nil {
		return err
	}
	if off := math.Abs(v - c.last - c.step); c.lastCell.line > 0 && c.step > 0 && off > c.step/2 && off >= 0.99*c.resolution(max(math.Abs(v), math.Abs(c.last))) {
		return fault.WithHint(fmt.Errorf("line %d: %s follows %s, but the other rows are %.6g apart: rows are missing, repeated or out of order", line, quote(text), quote(c.lastCell.text), c.step),
			"split the file there; or give --ignore-times and --rate, to take the rows as evenly spaced")
	}
	c.last, c.lastCell = v, cell{line, text}
	return nil
}

// startClock learns the step, and from it the rate, from the first of the counters.
func (s *Series) startClock(counters []int) error {
	f := s.form
	if len(counters) == 0 || len(f.rows) < 2 {
		return nil
	}
	first := slices.IndexFunc(counters, func(j int) bool { return f.numeric[j] || clockTime().MatchString(f.cells[0][j]) })
	if first < 0 {
		s.warn("times such as %s are not understood, so the sample rate is not known; give --rate", quote(f.cells[0][counters[0]]))
		return nil
	}
	c, times := &clock{column: counters[first], decimals: -300}, make([]float64, len(f.rows))
	for i, l := range f.rows {
		if err := c.advance(l.number, f.cells[i][c.column]); err != nil {
			return err
		}
		times[i] = c.last
	}
	label := quote(f.label(c.column))
	step, doubt := fitStep(times, c.resolution(max(math.Abs(times[0]), math.Abs(c.last))))
	if !(step > 0) {
		s.warn("column %s does not rise, so the sample rate is not known; give --rate", label)
		return nil
	}
	c.step, c.lastCell, c.days, s.clock = step, cell{}, 0, c

	unit, named := timeUnit(f.label(c.column))
	if words := wordsOf(f.label(c.column)); !named && len(words) > 1 && secondsIn(words[len(words)-1]) != 0 {
		unit, named = words[len(words)-1], true // as in "X (ms)"
	}
	seconds, whole := 1.0, f.numeric[c.column] && c.decimals <= 0
	switch {
	case !f.numeric[c.column]:
	case !named && (whole || f.names != nil && isCounterName(f.label(c.column))):
		return nil
	case !named:
		s.warn("column %s is taken to be in seconds; --rate overrules that", label)
	case secondsIn(unit) == 0, unit == "" && (whole || step >= 1):
		s.warn("column %s does not say that it is in s, ms, us or ns, so the sample rate is not known; give --rate", label)
		return nil
	default:
		seconds = secondsIn(unit)
	}
	if s.Rate = rate.Roundest(step*seconds, doubt); doubt > 1e-3 {
		s.warn("the times give the rate as %g Hz, but only to within %.2g %%; --rate overrules it", s.Rate, 100*doubt)
	}
	const year2001 = 1e9 // larger numbers of seconds count from 1970
	if first := times[0] * seconds; !c.date.IsZero() || first > year2001 && first < 4*year2001 {
		if s.Start = c.date; c.date.IsZero() {
			s.Start = time.Unix(0, 0).UTC()
		}
		s.Start = s.Start.Add(time.Duration(math.Round(first*1e6)) * time.Microsecond)
	}
	return nil
}

// fitStep returns the mean step between times, and the fraction by which it may be
// wrong. Gaps that stand out from the rounding are left out, to be reported later.
func fitStep(times []float64, resolution float64) (step, doubt float64) {
	steps := make([]float64, len(times)-1)
	for i := range steps {
		steps[i] = times[i+1] - times[i]
	}
	slices.Sort(steps)
	median := steps[(len(steps)-1)/2]
	steps = slices.DeleteFunc(steps, func(d float64) bool { return math.Abs(d-median) > max(median/2, 1.5*resolution) })
	span := 0.0
	for _, d := range steps {
		span += d
	}
	if span <= 0 {
		return 0, 0
	}
	return span / float64(len(steps)), (steps[len(steps)-1]-steps[0]+1e-15*math.Abs(times[len(times)-1]))/span + 1e-12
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
