package text

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

// lengths gives each unit in metres, as a fraction, so that 42 mm is exactly what 0.042 is.
var lengths = []struct {
	names      func() *regexp.Regexp
	times, per float64
}{
	{pattern.Lazy(`^(m|met(er|re)s?)$`), 1, 1},
	{pattern.Lazy(`^(mm|millimet(er|re)s?)$`), 1, 1e3},
	{pattern.Lazy(`^(cm|centimet(er|re)s?)$`), 1, 1e2},
	{pattern.Lazy(`^(dm|decimet(er|re)s?)$`), 1, 10},
	{pattern.Lazy(`^(µm|um|microns?|micromet(er|re)s?)$`), 1, 1e6},
	{pattern.Lazy(`^(km|kilomet(er|re)s?)$`), 1e3, 1},
	{pattern.Lazy(`^(in|inch|inches)$`), 254, 1e4},
	{pattern.Lazy(`^(ft|foot|feet)$`), 3048, 1e4},
}

const positionsHint = "head the columns x, y and z, in metres or with a unit as in \"x (mm)\", and write one line for each sensor"

var (
	axisWords  = [3][]string{{"x", "east", "easting"}, {"y", "north", "northing"}, {"z", "up", "height"}}
	gluedAxis  = pattern.Lazy(`^(?:p|pos|coord)?([xyz])(?:pos|coord)?(mm|cm|m)?$`)
	fillerWord = pattern.Lazy(`^(pos|positions?|coord|coords|coordinates?|axis|offset|location|loc|local|mic|sensor|element|antenna|in)$`)
	notLength  = pattern.Lazy(`^(lambdas?|λ|wl|wavelengths?|lat|latitude|lon|long|longitude|deg|degrees?|°|rad|radians?|radius|` +
		`angle|az|azimuth|el|elevation|theta|phi|re|im|real|imag|gain|phase|db)$`)
	inBrackets = pattern.Lazy(`[(\[] *([^)\] ]+) *[)\]]`)
	// A title states the unit, as in "positions in mm", or only mentions one, as in "pitch (mm)".
	statedUnit = pattern.Lazy(`(?i)(?:^|\PL)(?:(units?|positions?|coordinates?|coords|values|lengths|dimensions|geometry|layout|array|all|[xyz]|xyz)` +
		`(?: are| given)*(?: +in +| *[:=(\[] *(?:in )?)|in +|[(\[])(\pL+)`)
)

// lengthOf returns the index in lengths of a unit, or −1.
func lengthOf(word string) int {
	for i, unit := range lengths {
		if unit.names().MatchString(word) {
			return i
		}
	}
	return -1
}

// heading is what a column's name says of a coordinate.
type heading struct {
	axis  int // −1 for none
	unit  int // in lengths, or −1
	extra int // how many words are not understood
	wrong string
}

func headingOf(name string) heading {
	h := heading{axis: -1, unit: -1}
	words := wordsOf(name)
	for i, w := range words {
		if m := gluedAxis().FindStringSubmatch(w); m != nil {
			w, h.unit = m[1], max(h.unit, lengthOf(m[2]))
		}
		axis := slices.IndexFunc(axisWords[:], func(names []string) bool { return slices.Contains(names, w) })
		switch {
		case axis >= 0 && h.axis < 0:
			h.axis = axis
		case lengthOf(w) >= 0 && (w != "in" || i == len(words)-1):
			h.unit = lengthOf(w)
		case notLength().MatchString(w):
			h.wrong = w
		case !fillerWord().MatchString(w):
			h.extra++
		}
	}
	if m := inBrackets().FindStringSubmatch(name); m != nil && h.unit < 0 && h.extra > 0 {
		h.wrong = m[1]
	}
	return h
}

var positionWords = vocabulary{
	name: func(s string) bool { h := headingOf(s); return h.axis >= 0 && h.extra <= 1 },
	unit: func(s string) bool {
		w := wordsOf(s)
		return len(w) == 1 && (lengthOf(w[0]) >= 0 || notLength().MatchString(w[0]))
	},
}

// ReadPositions reads one sensor a line, and returns x, y and z in metres.
//
// A header's names x, y and z place the columns, and may carry a unit, as in
// "x (mm)"; so may a title, as in "positions in mm". Labels and row numbers are
// skipped, and a coordinate without a column is 0. Without such names, one
// column is y, two are x and y, and three are x, y and z.
func ReadPositions(r io.Reader) ([][3]float64, error) {
	s, err := readSheet(r, positionWords)
	if err != nil {
		return nil, err
	}
	axes, err := s.namedAxes()
	if err == nil && axes == [3]*column{} {
		axes, err = s.unnamedAxes()
	}
	if err != nil {
		return nil, err
	}
	units, err := s.units(axes)
	if err != nil {
		return nil, err
	}
	positions := make([][3]float64, len(s.rows))
	for axis, c := range axes {
		if c == nil {
			continue
		}
		values, err := s.values(c, false)
		if err != nil {
			return nil, err
		}
		for i, v := range values {
			positions[i][axis] = real(v) * lengths[units[axis]].times / lengths[units[axis]].per
			if err := s.checkFinite(i, complex(positions[i][axis], 0)); err != nil {
				return nil, err
			}
		}
	}
	return positions, nil
}

// namedAxes returns the column that each axis has by name, preferring x to x_error.
func (s *sheet) namedAxes() (axes [3]*column, err error) {
	columns := slices.Clone(s.columns)
	slices.SortStableFunc(columns, func(a, b *column) int { return cmp.Compare(headingOf(a.name).extra, headingOf(b.name).extra) })
	for _, c := range columns {
		switch h := headingOf(c.name); {
		case !positionWords.name(c.name):
		case axes[h.axis] == nil:
			axes[h.axis] = c
		case headingOf(axes[h.axis].name).extra == h.extra:
			return axes, s.headerError(positionsHint, "has two columns for %s", axisWords[h.axis][0])
		}
	}
	if axes == [3]*column{} || !slices.Contains(axes[:], nil) {
		return axes, nil
	}
	for _, c := range s.data() {
		if !positionWords.name(c.name) && !c.counts() {
			return axes, s.headerError(positionsHint, "has the column %s, which may be a coordinate", quote(c.name))
		}
	}
	return axes, nil
}

func (s *sheet) unnamedAxes() (axes [3]*column, err error) {
	columns := s.data()
	if len(columns) == 4 && columns[0].counts() {
		columns = columns[1:]
	} else if len(columns) > 1 && len(s.rows) > 2 && columns[0].name != "" && columns[0].counts() {
		return axes, s.headerError(positionsHint, "has the column %s, which may be a coordinate or number the rows", quote(columns[0].name))
	}
	switch len(columns) {
	case 1:
		axes[1] = columns[0]
	case 2, 3:
		copy(axes[:], columns)
	default:
		return axes, s.headerError(positionsHint, "has %d columns of numbers, and a position has one to three", len(columns))
	}
	return axes, s.checkUnnamed(columns)
}

// units returns the unit of each axis: its own, or else the one that the others or a title give.
func (s *sheet) units(axes [3]*column) (units [3]int, err error) {
	var given []int
	for axis, c := range axes {
		if c == nil {
			continue
		}
		h := headingOf(c.name)
		if h.wrong != "" {
			return units, s.headerError(positionsHint, "gives %s, which is no coordinate in a known unit of length", quote(c.name))
		}
		if units[axis] = h.unit; h.unit >= 0 && !slices.Contains(given, h.unit) {
			given = append(given, h.unit)
		}
	}
	if len(given) == 0 {
		unit, err := s.titleUnit()
		if err != nil {
			return units, err
		}
		given = []int{unit}
	}
	for axis := range units {
		if units[axis] < 0 && len(given) > 1 {
			return units, s.headerError(positionsHint, "has several units, and none for %s", axisWords[axis][0])
		}
		if units[axis] < 0 {
			units[axis] = given[0]
		}
	}
	return units, nil
}

// titleUnit returns the unit that the lines above the data state, or metres.
func (s *sheet) titleUnit() (int, error) {
	stated := -1
	var doubt error
	for _, l := range s.preamble {
		for _, m := range statedUnit().FindAllStringSubmatch(l.text+l.remark, -1) {
			w := strings.ToLower(m[2])
			unit := lengthOf(w)
			inWavelengths := w == "λ" || strings.HasPrefix(w, "lambda") || strings.HasPrefix(w, "wavelength")
			unclear := fault.WithHint(fmt.Errorf("line %d: %s suggests that the positions are in %s", l.number, quote(l.text+l.remark), w), "%s", positionsHint)
			switch {
			case unit < 0 && !inWavelengths, m[1] == "" && w == "in": // as in "(in water)"
			case m[1] == "" && unit != 0:
				doubt = unclear
			case m[1] == "":
			case inWavelengths, stated >= 0 && stated != unit:
				return 0, unclear
			default:
				stated = unit
			}
		}
	}
	if stated >= 0 {
		return stated, nil
	}
	return 0, doubt
}
