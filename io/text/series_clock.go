package text

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

var (
	timeName  = pattern.Lazy(`^(?:(?:elapsed|relative|rel|sample|unix|gps|utc|date|x) )?(?:time|times|timestamp|time stamp|datetime|elapsed|epoch|utc|t|zeit|temps|tiempo|tempo|tijd|x value)(?: (?:in )?(\pL+))?$`)
	clockTime = pattern.Lazy(`^(?:(\d{4})[-/](\d\d)[-/](\d\d)[T ]|(\S.*) )?(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?) ?(Z|UTC|[+-]\d\d:?\d\d)?$`)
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

	otherDate string // the first date that is not written year first, and so is not read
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
	for i, digits := range slices.Concat(m[1:4], m[5:8]) {
		parts[i], _ = parsePlain(digits) // 0 if there is no date
	}
	c.notePrecision(m[7])
	v, c.digits = 3600*parts[3]+60*parts[4]+parts[5], 15
	if m[1] == "" {
		c.otherDate = cmp.Or(c.otherDate, m[4])
		if c.lastCell.line > 0 && v+c.days < c.last-12*3600 {
			c.days += 24 * 3600
		}
		return v + c.days, nil
	}
	date := time.Date(int(parts[0]), time.Month(parts[1]), int(parts[2]), 0, 0, 0, 0, time.UTC)
	if zone, err := time.Parse("-0700", strings.Replace(m[8], ":", "", 1)); err == nil {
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
