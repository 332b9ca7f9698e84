package text

import (
	"math"
	"slices"
	"time"

	"bfkit/io/internal/rate"
)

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
	step, doubt := fitStep(times, c.resolution(max(math.Abs(times[0]), math.Abs(c.last))))
	if !(step > 0) {
		s.warn("column %s does not rise, so the sample rate is not known; give --rate", quote(f.label(c.column)))
		return nil
	}
	c.step, c.lastCell, c.days, s.clock = step, cell{}, 0, c

	seconds := s.secondsPerUnit(times[0])
	if seconds == 0 {
		return nil
	}
	if s.Rate = rate.Roundest(step*seconds, doubt); doubt > 1e-3 {
		s.warn("the times give the rate as %g Hz, but only to within %.2g %%; --rate overrules it", s.Rate, 100*doubt)
	}
	s.setStart(times[0] * seconds)
	return nil
}

// secondsPerUnit returns the length of the unit of the clock, whose first value is given.
// It returns 0 if the clock only numbers the rows, or if its unit is in doubt.
func (s *Series) secondsPerUnit(first float64) float64 {
	f, c := s.form, s.clock
	name := f.label(c.column)
	unit, named := timeUnit(name)
	if words := wordsOf(name); !named && len(words) > 1 && secondsIn(words[len(words)-1]) != 0 {
		unit, named = words[len(words)-1], true // as in "X (ms)"
	}
	switch whole := c.decimals <= 0; {
	case !f.numeric[c.column]:
		return 1
	case !named && (whole || f.names != nil && isCounterName(name)):
		return 0
	case (!named || unit == "" || unit == "utc") && mayBeSerialDate(first, c.step):
		s.warn("column %s may be in seconds, or in days as a spreadsheet saves dates, so the sample rate is not known; give --rate, or write (s) after its name", quote(name))
		return 0
	case !named:
		s.warn("column %s is taken to be in seconds; --rate overrules that", quote(name))
		return 1
	case secondsIn(unit) == 0, unit == "" && (whole || c.step >= 1):
		s.warn("column %s does not say that it is in s, ms, us or ns, so the sample rate is not known; give --rate", quote(name))
		return 0
	}
	return secondsIn(unit)
}

// mayBeSerialDate reports whether times make sense as a spreadsheet's days since 1900:
// they begin between 1970 and 2100, and are at most a minute apart.
func mayBeSerialDate(first, step float64) bool {
	const year1970, year2100, minute = 25569, 73051, 1.0 / (24 * 60)
	return first >= year1970 && first < year2100 && step < 1.01*minute
}

// setStart finds the start from the first time, in seconds, if that tells the date.
func (s *Series) setStart(first float64) {
	const year2001 = 1e9 // larger numbers of seconds count from 1970
	origin := s.clock.date
	switch {
	case s.clock.otherDate != "":
		s.warn("dates such as %s are not read, so --join cannot align or check this file by them; write them as 2024-05-01", quote(s.clock.otherDate))
		return
	case origin.IsZero() && first > year2001 && first < 4*year2001:
		origin = time.Unix(0, 0).UTC()
	case origin.IsZero():
		return
	}
	s.Start = origin.Add(time.Duration(math.Round(first*1e6)) * time.Microsecond)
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
