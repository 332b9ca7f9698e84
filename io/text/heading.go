package text

import (
	"regexp"
	"slices"
	"strings"

	"bfkit/io/internal/pattern"
)

// lengths gives each unit in metres, as a fraction, so that 42 mm is exactly what 0.042 is.
var lengths = []struct {
	symbol     string
	names      func() *regexp.Regexp
	times, per float64
}{
	{"m", pattern.Lazy(`^(m|m[eè]t(er|re|ro)s?|metern|metri)$`), 1, 1},
	{"mm", pattern.Lazy(`^(mm|mill?[ií]m[eè]t(er|re|ro)[sn]?)$`), 1, 1e3},
	{"cm", pattern.Lazy(`^(cm|[cz]ent[ií]m[eè]t(er|re|ro)[sn]?)$`), 1, 1e2},
	{"dm", pattern.Lazy(`^(dm|decimet(er|re)s?)$`), 1, 10},
	{"µm", pattern.Lazy(`^(µm|um|microns?|micromet(er|re)s?)$`), 1, 1e6},
	{"km", pattern.Lazy(`^(km|kilom[eè]t(er|re)s?)$`), 1e3, 1},
	{"in", pattern.Lazy(`^(in|inch|inches|zoll)$`), 254, 1e4},
	{"ft", pattern.Lazy(`^(ft|foot|feet)$`), 3048, 1e4},
	{"yd", pattern.Lazy(`^(yds?|yards?)$`), 9144, 1e4},
	{"mil", pattern.Lazy(`^(mils?|thou)$`), 254, 1e7},
	{"fathoms", pattern.Lazy(`^(ftm|fathoms?)$`), 18288, 1e4},
	{"nmi", pattern.Lazy(`^nmi$`), 1852, 1},
}

// lengthOf returns the index in lengths of a unit, or −1.
func lengthOf(word string) int {
	for i, unit := range lengths {
		if unit.names().MatchString(word) {
			return i
		}
	}
	return -1
}

// frame is a family of names for the axes.
type frame int

const (
	lettered frame = iota + 1
	compass        // x is east, and y north
	body           // x is ahead, the boresight, and y to port
	vertical
	geographic // longitude stands for x, and latitude for y
)

// direction is where a coordinate grows. The zero value is none.
type direction struct {
	frame    frame
	axis     int
	reversed bool
}

var directions = []struct {
	names func() *regexp.Regexp
	direction
}{
	{pattern.Lazy(`^x$`), direction{lettered, 0, false}},
	{pattern.Lazy(`^y$`), direction{lettered, 1, false}},
	{pattern.Lazy(`^z$`), direction{lettered, 2, false}},
	{pattern.Lazy(`^(east(ings?|wards?)?|ost|rechtswert)$`), direction{compass, 0, false}},
	{pattern.Lazy(`^west(ings?|wards?)?$`), direction{compass, 0, true}},
	{pattern.Lazy(`^(north(ings?|wards?)?|nord|hochwert)$`), direction{compass, 1, false}},
	{pattern.Lazy(`^south(ings?|wards?)?$`), direction{compass, 1, true}},
	{pattern.Lazy(`^(forwards?|fwd|fore|front|ahead|bow)$`), direction{body, 0, false}},
	{pattern.Lazy(`^(aft|astern|back(wards?)?|rear)$`), direction{body, 0, true}},
	{pattern.Lazy(`^(port|left)$`), direction{body, 1, false}},
	{pattern.Lazy(`^(starboard|stbd|right)$`), direction{body, 1, true}},
	{pattern.Lazy(`^(up(wards?)?|heights?|hgt|alt|altitudes?|elev|elevations?|stel|höhe)$`), direction{vertical, 2, false}},
	{pattern.Lazy(`^(down(wards?)?|depths?|stdp|tiefe)$`), direction{vertical, 2, true}},
	{pattern.Lazy(`^(lons?|long|lng|longitudes?|stlo|längengrad)$`), direction{geographic, 0, false}},
	{pattern.Lazy(`^(lats?|latitudes?|stla|breitengrad)$`), direction{geographic, 1, false}},
}

func directionOf(word string) direction {
	for _, d := range directions {
		if d.names().MatchString(word) {
			return d.direction
		}
	}
	return direction{}
}

var (
	gluedAxis  = pattern.Lazy(`^(?:p|pos|coord)?([xyz])(?:pos|coord)?(mm|cm|m)?$`)
	looseAxis  = pattern.Lazy(`^(?:d|mic|loc)([xyz])$`)
	fillerWord = pattern.Lazy(`^(pos|positions?|coord|coords|coordinates?|axis|offset|location|loc|local|mic|sensor|element|antenna|in)$`)
	// harmlessWord tells one column from another, and changes the meaning of neither.
	harmlessWord = pattern.Lazy(`^([0-9]+|measured|meas|nominal|nom|actual|true|surveyed|estimated?|est|calibrated|design|mean|avg|final|new|` +
		`rel|relative|abs|absolute|delta|global|world|room|array|ant|rx|tx|elem|ch|chan|value|val|cent(er|re)|cartesian|utm|enu|ned|ecef|itrf|` +
		`gps|wgs|decimal|dd|geodetic|ellipsoid(al)?|above|below|sea|level|surface|ground|asl|msl|agl|positive|points?|pointing|towards?|along|direction|is|of|the|` + sensorWords + `)$`)
	degreeUnit = pattern.Lazy(`^(deg|degs|degrees?|[°º])$`)
	radianUnit = pattern.Lazy(`^(rads?|radians?)$`)
	// otherUnit is no length, or no certain one: nm are nanometres and nautical miles.
	otherUnit = pattern.Lazy(`^(lambdas?|λ|wl|wavelengths?|nm|nautical|miles?|mi|px|pixels?|arcmin|arcsec|db)$`)
	notLength = pattern.Lazy(`^(min|minutes?|sec|seconds?|re|im|real|imag|gain|phase)$`)
	polarWord = pattern.Lazy(`^(r|rho|radius|angle|az|azi|azimuth|bearing|el|theta|phi|θ|φ|colatitude)$`)
	brackets  = pattern.Lazy(`[(\[]([^)\]]*)[)\]]`)
	// plainAxis matches the names that win over another for the same axis.
	plainAxis = pattern.Lazy(`^([xyz]|east(ing)?|north(ing)?|up|height)$`)
)

// heading is what a column's name says of a coordinate.
type heading struct {
	direction
	also    direction // a second one, as in "x (north)"
	unit    int       // in lengths, or −1
	angle   string    // a unit of angle
	rank    int       // of the columns for one axis, the lowest is taken
	unknown []string
	several bool // it names more than one coordinate
	polar   bool
	wrong   bool // it is in no unit that a coordinate may have
}

func headingOf(name string) heading {
	h := heading{unit: -1}
	words := wordsOf(name)
	for i, w := range words {
		if m := gluedAxis().FindStringSubmatch(w); m != nil {
			w, h.unit = m[1], max(h.unit, lengthOf(m[2]))
		} else if m := looseAxis().FindStringSubmatch(w); m != nil {
			w, h.rank = m[1], h.rank+2
		} else if long := map[string]string{"n": "north", "e": "east", "s": "south", "w": "west"}[w]; long != "" && h.frame == geographic {
			w = long
		}
		switch d := directionOf(w); {
		case d.frame != 0 && h.frame == 0:
			if h.direction = d; !plainAxis().MatchString(w) {
				h.rank += 2
			}
		case d.frame != 0 && h.also.frame == 0:
			h.also, h.rank = d, h.rank+1
		case d.frame != 0:
			h.several = true
		case lengthOf(w) >= 0 && (w != "in" || i == len(words)-1):
			h.wrong = h.wrong || h.unit >= 0 && h.unit != lengthOf(w)
			h.unit = lengthOf(w)
		case degreeUnit().MatchString(w), radianUnit().MatchString(w):
			h.angle = w
		case polarWord().MatchString(w):
			h.polar = true
		case otherUnit().MatchString(w), notLength().MatchString(w):
			h.wrong = true
		case fillerWord().MatchString(w):
		case harmlessWord().MatchString(w), isTitleWord(w), isPlaceWord(w):
			h.rank++
		default:
			h.unknown, h.rank = append(h.unknown, w), h.rank+1
		}
	}
	if h.also.frame == lettered {
		h.several = h.several || h.frame == lettered
		h.direction, h.also = h.also, h.direction
	}
	if strings.HasPrefix(name, "-") {
		h.reversed = !h.reversed
	}
	// Brackets hold a unit, so all in them must be understood; a number there is a scale.
	for _, m := range brackets().FindAllStringSubmatch(name, -1) {
		inside := wordsOf(m[1])
		h.wrong = h.wrong || len(inside) > 0 && isNumber(inside[0]) ||
			slices.ContainsFunc(inside, func(w string) bool { return slices.Contains(h.unknown, w) }) && (len(inside) == 1 && h.unit < 0 || slices.ContainsFunc(inside, isLength))
	}
	h.wrong = h.wrong || strings.ContainsAny(name, "*×/") && hasDigit(name) || strings.HasSuffix(name, `"`)
	return h
}

func isLength(word string) bool { return lengthOf(word) >= 0 }

// coordinate reports whether h is of one coordinate, and not of "front left", say.
func (h heading) coordinate() bool {
	sameAxis := h.also.axis == h.axis && (h.frame == geographic || h.also.frame == vertical && h.also.reversed == h.reversed)
	return h.frame != 0 && !h.several && len(h.unknown) <= 1 && (h.also.frame == 0 || h.frame == lettered || sameAxis)
}

var positionSubject = pattern.Lazy(`^(pos|positions?|positionen|coordinates?|coords?|koordinaten|coordonnées|coordenadas|locations?|lengths|distances|offsets|` +
	`dimensions|measurements|geometry|layout|array|all|xyz?|[xyz])$`)

var positionWords = vocabulary{
	name: func(s string) bool {
		h := headingOf(s)
		return h.coordinate() || h.polar && h.frame == 0 && h.unknown == nil
	},
	weak: func(s string) bool {
		h := headingOf(s)
		return h.frame == 0 || h.frame == body || h.frame == compass && h.reversed
	},
	unit: func(s string) bool {
		w := wordsOf(s)
		return len(w) == 1 && (isLength(w[0]) || otherUnit().MatchString(w[0]) || degreeUnit().MatchString(w[0]) || radianUnit().MatchString(w[0]))
	},
	subject: func(w string) bool { return positionSubject().MatchString(w) || directionOf(w).frame >= vertical },
	altersValues: pattern.Lazy(`(?i)\b(in|of|to|by) (half[- ]?)?(the )?(wavelengths?|lambdas?|λ)\W*$|(wavelength|lambda|λ)\S* units|^\W*x? ?[0-9][0-9.e-]* *[cm]?m\W*$|` +
		`\b(first|second|third|last|[123](st|nd|rd)) col|\bcol(umn)? [123]\b|\bdepths? .*\bpositive|left[- ]handed`),
	oneColumn: func(names []string) bool {
		var axes []int
		for _, name := range names {
			if h := headingOf(name); h.coordinate() {
				axes = append(axes, h.axis)
			}
		}
		return len(axes) > 1 && len(slices.Compact(axes)) == 1
	},
}
