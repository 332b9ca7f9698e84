package text

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"bfkit/io/internal/pattern"
)

// part is what a column holds of a complex number.
type part int

const (
	entire part = iota
	realPart
	imaginaryPart
	magnitude
	phase
	delay
)

// measure is a unit of one part. The zero value is none.
type measure struct {
	part   part
	symbol string
	size   float64 // in radians, seconds or samples
}

var (
	decibels = measure{magnitude, "dB", 1}
	linear   = measure{magnitude, "linear", 1}
	samples  = measure{delay, "samples", 1}
)

var measures = []struct {
	names func() *regexp.Regexp
	measure
}{
	{pattern.Lazy(`^(db(v|u|m|fs|i|r)?|de[cz]ibels?)$`), decibels},
	{pattern.Lazy(`^(lin|linear|unitless|dimensionless)$`), linear},
	{degreeUnit, measure{phase, "deg", math.Pi / 180}},
	{radianUnit, measure{phase, "rad", 1}},
	{pattern.Lazy(`^(mrad|milliradians?)$`), measure{phase, "mrad", 1e-3}},
	{pattern.Lazy(`^(cycles?|turns?)$`), measure{phase, "cycles", 2 * math.Pi}},
	{pattern.Lazy(`^(s|secs?|seconds?)$`), measure{delay, "s", 1}},
	{pattern.Lazy(`^(ms|msecs?|milliseconds?)$`), measure{delay, "ms", 1e-3}},
	{pattern.Lazy(`^([uµ]s|[uµ]secs?|microseconds?)$`), measure{delay, "µs", 1e-6}},
	{pattern.Lazy(`^(ns|nsecs?|nanoseconds?)$`), measure{delay, "ns", 1e-9}},
	{pattern.Lazy(`^(ps|psecs?|picoseconds?)$`), measure{delay, "ps", 1e-12}},
	{pattern.Lazy(`^(samples?|samps?|smp)$`), samples},
}

func measureOf(word string) measure {
	for _, m := range measures {
		if m.names().MatchString(word) {
			return m.measure
		}
	}
	return measure{}
}

var (
	partWords = map[string]part{
		"re": realPart, "real": realPart, "i": realPart, "inphase": realPart,
		"im": imaginaryPart, "imag": imaginaryPart, "imaginary": imaginaryPart, "q": imaginaryPart, "quadrature": imaginaryPart,
		"mag": magnitude, "magnitude": magnitude, "amp": magnitude, "ampl": magnitude, "amplitude": magnitude, "abs": magnitude, "modulus": magnitude,
		"gain": magnitude, "level": magnitude, "sensitivity": magnitude, "sensitivities": magnitude, "sens": magnitude, "attenuation": magnitude, "loss": magnitude,
		"phase": phase, "angle": phase, "ang": phase, "arg": phase, "phi": phase,
		"delay": delay, "latency": delay, "skew": delay, "lag": delay, "tau": delay, "lead": delay, "advance": delay,
	}
	// oppositeWord turns a gain into a loss, or a delay into a lead.
	oppositeWord   = pattern.Lazy(`^(attenuation|loss|lead|advance)$`)
	correctionWord = pattern.Lazy(`^(corrections?|corr|compensations?|trim|equali[sz]ation|inverse)$`)
	// deviationWord names a difference from the nominal, and so needs a unit in which
	// the nominal is 0: decibels, a phase or a delay.
	deviationWord = pattern.Lazy(`^(offsets?|shifts?|errors?|err|mismatch|deviation|diff|difference|imbalance|time|timing|group|cable|power)$`)
	gainWord      = pattern.Lazy(`^(in|part|ratio|complex|factors?|response|coeff?|coefficients?|voltage|normali[sz]ed|norm|[aghw])$`)
	// unrelatedWord heads what is often listed with gains, and is no part of them.
	unrelatedWord = pattern.Lazy(`^([xyz]|f|freq|frequency|[kmg]?hz|temp|temperature|snr|std|stdev|sigma|uncertainty|coherence|quality|date|timestamp)$`)
	inPhase       = pattern.Lazy(`(?i)\bin[-_ ]phase`)
	// reference matches the "re 1 V/µPa" of a level, and a linear unit such as mV/Pa.
	reference = pattern.Lazy(`(?i)(db\pL*)[ _]+(?:re|ref|rel)\b[^)\]]*`)
	ratioUnit = pattern.Lazy(`(?i)\b([mµu]?v|counts?|lsb|pc) ?(/|_per_| per |_) ?([µu]?pa|v|g)\b|\ba\.u\.`)
)

// partOf returns the part that a word names, in the singular or the plural.
func partOf(word string) part {
	if len(word) > 3 && partWords[word] == entire {
		word = strings.TrimSuffix(word, "s")
	}
	return partWords[word]
}

// meaning is what a column's name says of a complex number.
type meaning struct {
	part       part
	unit       measure
	opposite   bool
	correction bool     // it is what undoes the sensor's response
	deviation  string   // a word that needs a unit other than linear
	unrelated  bool     // it is no part of the number
	rest       []string // the other words, which tell one pair from another
	unknown    []string // those of them that are not understood
	wrong      bool     // its unit is not known, or is not one of its part
}

func meaningOf(name string) meaning {
	var m meaning
	if strings.HasPrefix(name, acoularFactor) {
		return meaning{part: magnitude, unit: linear, opposite: true}
	}
	name = ratioUnit().ReplaceAllString(reference().ReplaceAllString(inPhase().ReplaceAllString(name, "inphase"), "$1"), " linear ")
	for _, w := range wordsOf(name) {
		switch p, unit := partOf(w), measureOf(w); {
		case p == delay && m.part == phase: // a phase lag, or a phase lead
			m.opposite = !oppositeWord().MatchString(w)
		case p != entire && (m.part == entire || m.part == magnitude): // gain_re is a real part
			m.part, m.opposite = p, m.opposite || oppositeWord().MatchString(w)
		case p != entire, w == "in", w == "part":
		case unit.part != entire && (m.unit.part == entire || m.unit == linear || m.unit == samples):
			m.unit = unit
		case unit == linear, unit == m.unit && unit.part != entire:
		default:
			m.rest = append(m.rest, w)
			m.note(w)
		}
	}
	// A lone "time (s)" may be when the row was measured.
	if m.part == entire && (m.unit == decibels || m.unit.part > magnitude && m.unknown == nil && !slices.Equal(m.rest, []string{"time"})) {
		m.part = m.unit.part
	}
	m.wrong = strings.Contains(name, "%") || m.part >= magnitude && m.unit.part != entire && m.unit.part != m.part
	for _, inside := range brackets().FindAllStringSubmatch(name, -1) {
		m.wrong = m.wrong || m.unit.part != entire && hasDigit(inside[1]) && m.unit != decibels && m.unit != linear ||
			m.unit.part == entire && slices.ContainsFunc(wordsOf(inside[1]), func(w string) bool { return slices.Contains(m.unknown, w) })
	}
	return m
}

// note takes in a word that is neither a part nor a unit.
func (m *meaning) note(w string) {
	switch {
	case correctionWord().MatchString(w):
		m.correction = true
	case deviationWord().MatchString(w):
		m.deviation = w
	case unrelatedWord().MatchString(w) && (len(w) > 1 || m.part == entire):
		m.unrelated = true
	case !gainWord().MatchString(w) && !harmlessWord().MatchString(w) && !isTitleWord(w):
		m.unknown = append(m.unknown, w)
	}
}

var complexWords = vocabulary{
	name: func(s string) bool {
		m := meaningOf(s)
		return m.part != entire && (len(m.rest) <= 2 || m.unknown == nil && m.unit.part != entire) && !(m.unrelated && m.unit.part != entire && !namesPart(s))
	},
	weak: func(s string) bool {
		w := wordsOf(s)
		return len(w) == 1 && (ambiguousUnit().MatchString(w[0]) || oppositeWord().MatchString(w[0]))
	},
	unit: func(s string) bool { w := wordsOf(s); return len(w) == 1 && measureOf(w[0]).part != entire },
	subject: func(w string) bool {
		return partOf(w) >= magnitude || deviationWord().MatchString(w) || correctionWord().MatchString(w) || w == "calibration" || w == "response"
	},
	altersValues: pattern.Lazy(`(?i)(\b|_|0)(log(10|arithmic)?[ (]\W*(gain|amp|mag|scale|[a-z]\))|log10|power[ _](ratio|gain)s?\b|lengths?(\b|_))|^\W*(power|offsets?|errors?)\W*$`),
	oneColumn:    func([]string) bool { return false },
}

func namesPart(name string) bool {
	return slices.ContainsFunc(wordsOf(name), func(w string) bool { return partOf(w) != entire })
}
