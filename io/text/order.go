package text

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"bfkit/io/internal/pattern"
)

var (
	channelWord  = pattern.Lazy(`^(ch|chn|chan|channels?|input|adc|daq|track|kanal|canal|canale|voie)$`)
	labelWord    = pattern.Lazy(`^(name|label|serial|station)$`)
	numberedName = pattern.Lazy(`^([^0-9]*?)([0-9]{1,9})$`)
)

// namesChannel reports whether name heads the recorder's channel of each sensor.
func namesChannel(name string) bool {
	return slices.ContainsFunc(wordsOf(name), channelWord().MatchString)
}

// numbering returns the whole numbers in c, or those that follow one prefix, as
// in mic1, mic2. It returns none for any other column.
func (c *column) numbering() (prefix string, numbers []int) {
	for i, text := range c.cells {
		var before string
		var n int
		if v, ok := parseNumber(text); ok {
			if v != complex(math.Trunc(real(v)), 0) || math.Abs(real(v)) > 1e9 {
				return "", nil
			}
			n = int(real(v))
		} else if m := numberedName().FindStringSubmatch(text); m != nil {
			before = m[1]
			n, _ = strconv.Atoi(m[2]) // nine digits fit
		} else {
			return "", nil
		}
		if i > 0 && !strings.EqualFold(before, prefix) {
			return "", nil
		}
		prefix, numbers = before, append(numbers, n)
	}
	return prefix, numbers
}

// numbersRows reports whether c holds each number from 0 or 1 up once, in any order.
func (c *column) numbersRows() bool {
	prefix, numbers := c.numbering()
	return prefix == "" && numbers != nil && consecutive(numbers) && slices.Contains([]int{0, 1}, slices.Min(numbers))
}

// countsUp reports whether c holds whole numbers that rise by one, from any start.
func (c *column) countsUp() bool {
	_, numbers := c.numbering()
	return numbers != nil && consecutive(numbers) && slices.IsSorted(numbers)
}

// shuffledCodes reports whether c holds short codes, such as A, B and C, out of order.
func (c *column) shuffledCodes() bool {
	return !slices.IsSorted(c.cells) && !slices.ContainsFunc(c.cells, func(s string) bool { return len(s) > 1 && !hasDigit(s) })
}

func distinct(numbers []int) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(numbers)))) == len(numbers)
}

func consecutive(numbers []int) bool {
	return distinct(numbers) && slices.Max(numbers)-slices.Min(numbers) == len(numbers)-1
}

// order puts the rows in the order of the capture's channels.
//
// A column of channels says what that is. Sensors' numbers probably do, so they
// are followed with a warning. Labels, and serial numbers, need not.
func (s *sheet) order(v vocabulary) {
	var shuffled *column
	ascending := false
	remarks := new(column)
	for _, l := range s.rows {
		remarks.cells = append(remarks.cells, strings.Trim(l.remark, " \t#%/"))
	}
	for _, c := range append(slices.Clip(s.columns), remarks) {
		prefix, numbers := c.numbering()
		switch {
		case numbers == nil && namesChannel(c.name) && !v.name(c.name) && c.shuffledCodes():
			s.warn(s.top(), "has channels that are not all numbers, so the rows are taken in the order of the file")
			return
		case numbers == nil || v.strong(c.name):
		case namesChannel(c.name) || namesChannel(prefix):
			if c.name = "channel"; distinct(numbers) {
				s.sortBy(numbers)
			} else if !c.constant() {
				s.warn(s.top(), "has channels that come twice, so the rows are taken in the order of the file")
			}
			return
		case prefix == "" && !namesIndex(c.name) && (c.name == "" || len(numbers) < 3 || !c.numbersRows()), !distinct(numbers):
		case slices.IsSorted(numbers):
			ascending = true
		case shuffled == nil && slices.Max(numbers)-slices.Min(numbers) < 2*len(numbers):
			shuffled = c
		}
	}
	if shuffled == nil {
		return
	}
	const remedy = `head a column "channel" to give the order of the capture`
	prefix, numbers := shuffled.numbering()
	name := cmp.Or(prefix, shuffled.name)
	if ascending || !consecutive(numbers) || !namesIndex(name) || slices.ContainsFunc(wordsOf(name), labelWord().MatchString) {
		s.warn(s.top(), "has sensors that are numbered out of order, and are taken in the order of the file; %s", remedy)
		return
	}
	s.warn(s.top(), "has sensors that are numbered out of order, and are taken in the order of their numbers; %s", remedy)
	s.sortBy(numbers)
}

// sortBy puts the rows in the order of their numbers, which are distinct.
func (s *sheet) sortBy(numbers []int) {
	s.rows = sortedBy(s.rows, numbers)
	for _, c := range s.columns {
		c.cells = sortedBy(c.cells, numbers)
	}
}

func sortedBy[T any](items []T, numbers []int) []T {
	ranked, sorted := slices.Sorted(slices.Values(numbers)), make([]T, len(items))
	for i, item := range items {
		at, _ := slices.BinarySearch(ranked, numbers[i])
		sorted[at] = item
	}
	return sorted
}
