package text

import (
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sys/fault"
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
)

const complexHint = "head the columns re and im, or magnitude and \"phase (deg)\", or write complex numbers such as 1+2j"

var (
	partWords = map[string]part{
		"re": realPart, "real": realPart, "i": realPart, "inphase": realPart,
		"im": imaginaryPart, "imag": imaginaryPart, "imaginary": imaginaryPart, "q": imaginaryPart, "quadrature": imaginaryPart,
		"mag": magnitude, "magnitude": magnitude, "amp": magnitude, "ampl": magnitude, "amplitude": magnitude,
		"abs": magnitude, "modulus": magnitude, "gain": magnitude, "level": magnitude,
		"phase": phase, "angle": phase, "ang": phase, "arg": phase, "phi": phase,
	}
	unitWords = map[string]string{
		"db": "dB", "lin": "linear", "linear": "linear",
		"deg": "deg", "degree": "deg", "degrees": "deg", "°": "deg", "º": "deg", "rad": "rad", "radian": "rad", "radians": "rad",
	}
	inPhase = pattern.Lazy(`(?i)\bin[-_ ]phase`)
)

// meaning is what a column's name says of a complex number.
type meaning struct {
	part part
	unit string
	rest string // the other words, which tell one pair from another
}

func meaningOf(name string) meaning {
	var m meaning
	var rest []string
	for _, w := range wordsOf(inPhase().ReplaceAllString(name, "inphase")) {
		switch p := partWords[w]; {
		case p != entire && (m.part == entire || m.part == magnitude): // gain_re is a real part
			m.part = p
		case unitWords[w] != "":
			m.unit = unitWords[w]
		case p == entire && w != "in" && w != "part":
			rest = append(rest, w)
		}
	}
	switch {
	case m.part != entire:
	case m.unit == "dB":
		m.part = magnitude
	case (m.unit == "deg" || m.unit == "rad") && len(rest) == 0:
		m.part = phase
	}
	m.rest = strings.Join(rest, " ")
	return m
}

var complexWords = vocabulary{
	name: func(s string) bool { m := meaningOf(s); return m.part != entire && strings.Count(m.rest, " ") <= 1 },
	unit: func(s string) bool { w := wordsOf(s); return len(w) == 1 && unitWords[w[0]] != "" },
}

// quantity is the columns that make one column of the result, by part.
type quantity [phase + 1]*column

// ReadComplex reads a matrix, one row a line.
//
// A column holds real numbers or complex ones such as 1+2j, (1+2j) or 1 + 2i.
// Two real columns without names are re and im. A header may name pairs of
// columns: re and im, or magnitude and phase. A magnitude may be in dB
// (20·log10), and a phase must say deg or rad. Labels and row numbers are skipped.
func ReadComplex(r io.Reader) (*mat.CDense, error) {
	s, err := readSheet(r, complexWords)
	if err != nil {
		return nil, err
	}
	quantities, err := s.namedQuantities()
	if err == nil && len(quantities) == 0 {
		quantities, err = s.unnamedQuantities()
	}
	if err != nil {
		return nil, err
	}
	m := mat.NewCDense(len(s.rows), len(quantities), nil)
	for j, q := range quantities {
		values, err := s.combine(q)
		if err != nil {
			return nil, err
		}
		for i, v := range values {
			if err := s.checkFinite(i, v); err != nil {
				return nil, err
			}
			m.Set(i, j, v)
		}
	}
	return m, nil
}

// namedQuantities pairs the columns by name. If a text gives both forms, it takes re and im.
func (s *sheet) namedQuantities() ([]quantity, error) {
	var quantities []quantity
	place := map[string]int{} // of the latest quantity with these other words
	hasQ := slices.ContainsFunc(s.columns, func(c *column) bool { return slices.Contains(wordsOf(c.name), "q") })
	for _, c := range s.columns {
		if !complexWords.name(c.name) || namesIndex(c.name) && !hasQ {
			continue
		}
		m := meaningOf(c.name)
		if i, ok := place[m.rest]; !ok || quantities[i][m.part] != nil {
			place[m.rest], quantities = len(quantities), append(quantities, quantity{})
		}
		quantities[place[m.rest]][m.part] = c
	}
	for i, q := range quantities {
		switch {
		case q[realPart] != nil && q[imaginaryPart] != nil:
			quantities[i][magnitude], quantities[i][phase] = nil, nil
		case q[realPart] != nil || q[imaginaryPart] != nil:
			return nil, s.headerError(complexHint, "has a real or an imaginary part without its partner")
		case (q[magnitude] == nil || q[phase] == nil) && len(s.data()) > 1:
			return nil, s.headerError(complexHint, "has a magnitude or a phase without its partner, and other numbers")
		case q[phase] != nil && !slices.Contains([]string{"deg", "rad"}, meaningOf(q[phase].name).unit):
			return nil, s.headerError(`head the column "phase (deg)" or "phase (rad)"`, "does not say whether the phase is in degrees or radians")
		}
	}
	return quantities, nil
}

func (s *sheet) unnamedQuantities() ([]quantity, error) {
	columns := s.data()
	literal := slices.ContainsFunc(columns, func(c *column) bool { return slices.ContainsFunc(c.cells, hasImaginary) })
	if len(columns) > 1 && len(s.rows) > 2 && columns[0].counts() && (literal || len(columns) > 2) {
		columns = columns[1:]
	}
	if len(columns) == 0 {
		return nil, s.headerError(complexHint, "has no column of values")
	}
	if err := s.checkUnnamed(columns); err != nil {
		return nil, err
	}
	if len(columns) == 2 && !literal {
		if columns[0].name != "" {
			return nil, s.headerError(complexHint, "does not say what its two columns of real numbers are")
		}
		return []quantity{{realPart: columns[0], imaginaryPart: columns[1]}}, s.checkNotPolar()
	}
	quantities := make([]quantity, len(columns))
	for j, c := range columns {
		quantities[j][entire] = c
	}
	return quantities, nil
}

// checkNotPolar refuses to take two columns for re and im under a title such as "gain in dB and phase".
func (s *sheet) checkNotPolar() error {
	for _, l := range slices.Backward(s.preamble) {
		words := wordsOf(l.text)
		if slices.ContainsFunc(words, func(w string) bool { return w == "im" || strings.HasPrefix(w, "imag") }) {
			return nil
		}
		if slices.ContainsFunc(words, func(w string) bool { return unitWords[w] != "" }) ||
			slices.Contains(words, "phase") && slices.ContainsFunc(words, func(w string) bool { return partWords[w] == magnitude }) {
			return fault.WithHint(fmt.Errorf("line %d: %s suggests a magnitude and a phase, but does not head the columns", l.number, quote(l.text)),
				"%s", complexHint)
		}
	}
	return nil
}

// combine returns (re + j·im)·magnitude·exp(j·phase), of those parts that q has.
func (s *sheet) combine(q quantity) ([]complex128, error) {
	result := slices.Repeat([]complex128{1}, len(s.rows))
	for p, c := range q {
		if c == nil {
			continue
		}
		unit := meaningOf(c.name).unit
		values, err := s.values(c, part(p) == entire || part(p) == magnitude && q[phase] == nil && unit != "dB")
		if err != nil {
			return nil, err
		}
		for i, v := range values {
			switch {
			case part(p) == imaginaryPart:
				result[i] = complex(real(result[i]), real(v))
			case part(p) == phase && unit == "deg":
				result[i] *= cmplx.Rect(1, real(v)*math.Pi/180)
			case part(p) == phase:
				result[i] *= cmplx.Rect(1, real(v))
			case part(p) == magnitude && unit == "dB":
				result[i] = complex(math.Pow(10, real(v)/20), 0)
			case part(p) == magnitude && q[phase] != nil && real(v) < 0:
				return nil, fault.WithHint(fmt.Errorf("line %d: the magnitude %s is negative", s.rows[i].number, quote(c.cells[i])),
					`if it is in decibels, head the column "magnitude (dB)"`)
			default:
				result[i] = v
			}
		}
	}
	return result, nil
}
