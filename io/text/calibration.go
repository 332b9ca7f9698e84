package text

import (
	"io"
	"math"
	"slices"
)

// Calibration is the response of each sensor: at the frequency f, it multiplies
// what arrives by Gains[i]·exp(−j2πf·Delays[i]).
type Calibration struct {
	Gains     []complex128
	Delays    []float64 // how late each sensor records, in seconds; nil if the text has none
	InSamples bool      // Delays count samples, not seconds
	Warnings  []string  // what was in doubt, and how it was taken
}

// ReadCalibration reads one response a sensor, from a line each or from one line.
//
// It takes what ReadVectors does, and a column of delays. Columns headed as
// corrections are inverted, as are the factors of Acoular's XML.
func ReadCalibration(r io.Reader) (Calibration, error) {
	s, err := readSheet(r, complexWords)
	if err != nil {
		return Calibration{}, err
	}
	quantities, err := s.quantities()
	if err != nil {
		return Calibration{}, err
	}
	if len(quantities) > 1 && len(s.rows) > 1 {
		return Calibration{}, s.headerError(complexHint, "has %d values in each of %d rows, which is not a list of gains", len(quantities), len(s.rows))
	}
	var c Calibration
	for _, q := range quantities {
		corrected := s.undoCorrections(&q)
		gains, err := s.combine(q)
		if err != nil {
			return Calibration{}, err
		}
		for _, g := range gains {
			if corrected {
				g = reciprocal(g)
			}
			c.Gains = append(c.Gains, g)
		}
		if err := c.addDelays(s, q[delay]); err != nil {
			return Calibration{}, err
		}
	}
	if c.Delays != nil && len(c.Delays) != len(c.Gains) {
		return Calibration{}, s.headerError(complexHint, "has a delay for only some of the sensors")
	}
	s.checkPlausible(quantities[0], c.Gains)
	c.Warnings = slices.Compact(s.warnings)
	return c, nil
}

func (c *Calibration) addDelays(s *sheet, f factor) error {
	if !f.present() {
		return nil
	}
	values, err := s.values(f.column, false)
	for _, v := range values {
		if f.opposite {
			v = -v
		}
		c.Delays = append(c.Delays, real(v)*f.meaning.unit.size)
	}
	c.InSamples = f.meaning.unit == samples
	return err
}

// undoCorrections reverses the parts of q that are headed as corrections. It
// reports whether the whole of q is one, which is left for the caller to invert.
func (s *sheet) undoCorrections(q *quantity) (whole bool) {
	headed := false
	for p := range q {
		if f := &q[p]; f.present() && f.correction {
			if headed = true; part(p) < magnitude {
				whole = true
			} else {
				f.opposite = !f.opposite
			}
		}
	}
	l, mentioned := s.proseWith(func(text string) bool { return slices.ContainsFunc(wordsOf(text), correctionWord().MatchString) })
	if headed {
		s.warn(s.top(), "gives corrections, so each sensor is taken to have their inverse; leave that word out if they are the sensors' own responses")
	} else if mentioned && !q[magnitude].opposite {
		s.warn(l, "speaks of corrections, but the values are taken as the sensors' own responses; a header such as \"gain correction (dB)\" would invert them")
	}
	return whole
}

// checkPlausible warns of numbers without a header that make unlikely gains.
// A reversed sensor has a negative gain, but of the same size as the others.
func (s *sheet) checkPlausible(q quantity, gains []complex128) {
	least, most, mostImaginary := math.Inf(1), 0.0, 0.0
	negative := false
	for _, g := range gains {
		if g != 0 {
			least, most, negative = min(least, math.Abs(real(g))), max(most, math.Abs(real(g))), negative || real(g) < 0
			mostImaginary = max(mostImaginary, math.Abs(imag(g)))
		}
	}
	switch re, m := q[realPart], q[magnitude]; {
	case m.present() && m.meaning.unit.part == entire && !m.isComplex() && !q[phase].present() && negative && most > 3*least:
		s.warn(s.top(), "starts values of either sign that look like decibels or phases, but are taken as linear gains; \"gain (linear)\" or \"gain (dB)\" would settle it")
	case re.present() && re.name == "" && len(gains) > 3 && mostImaginary > 3*most:
		s.warn(s.top(), "starts two columns that look like a gain and a phase, but are taken as re and im; a header would settle it")
	}
}
