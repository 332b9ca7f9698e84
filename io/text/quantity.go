package text

import (
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
)

const complexHint = "head the columns re and im, or any of \"gain (dB)\", \"phase (deg)\" and \"delay (us)\", or write complex numbers such as 1+2j"

// factor is a column, and what is known of it. The column is nil for a part that has none.
type factor struct {
	*column
	meaning
}

func factorOf(c *column) factor { return factor{c, meaningOf(c.title())} }

func (f factor) present() bool { return f.column != nil }

// quantity is the columns that make one column of the result, by part.
type quantity [delay + 1]factor

// quantities returns the columns of the result, with the unit of each part settled.
func (s *sheet) quantities() ([]quantity, error) {
	quantities, err := s.namedQuantities()
	if err == nil && len(quantities) == 0 {
		quantities, err = s.unnamedQuantities()
	}
	if err != nil {
		return nil, err
	}
	mentions := s.mentions(complexWords)
	bare := false // a magnitude has nothing to say that it is linear
	for i := range quantities {
		for p := magnitude; p <= delay; p++ {
			if f := &quantities[i][p]; f.present() {
				if err := s.resolveUnit(f, mentions); err != nil {
					return nil, err
				}
				bare = bare || f.meaning.unit.part == entire && f.unknown == nil && f.deviation == "" && !f.isComplex()
			}
		}
	}
	if bare {
		err = s.checkProse(complexWords, "the values are taken as linear gains", complexHint)
	}
	s.order(complexWords)
	return quantities, err
}

// namedQuantities pairs the columns by name. If a text gives both forms, it takes re and im.
func (s *sheet) namedQuantities() ([]quantity, error) {
	var named []factor
	var times [delay + 1]int
	hasQ := slices.ContainsFunc(s.columns, func(c *column) bool { return slices.Contains(wordsOf(c.name), "q") })
	for _, c := range s.columns {
		if complexWords.name(c.title()) && (!namesIndex(c.name) || hasQ) && !(c.name == "" && c.numbersRows()) {
			named = append(named, factorOf(c))
		} else if namesIndex(c.name) && meaningOf(c.name).part != entire {
			c.name = "index"
		}
	}
	// Beside a gain, "gain std" says how well it is known.
	if slices.ContainsFunc(named, func(f factor) bool { return !f.unrelated }) {
		named = slices.DeleteFunc(named, func(f factor) bool { return f.unrelated && f.part >= magnitude })
	}
	for _, f := range named {
		times[f.part]++
	}
	var quantities []quantity
	place := map[string]int{} // of the latest quantity with these other words
	for _, f := range named {
		key := strings.Join(f.rest, " ")
		if slices.Max(times[:]) == 1 {
			key = ""
		}
		if i, ok := place[key]; !ok || quantities[i][f.part].present() {
			place[key], quantities = len(quantities), append(quantities, quantity{})
		}
		quantities[place[key]][f.part] = f
	}
	unused := slices.DeleteFunc(s.data(), func(c *column) bool {
		return slices.ContainsFunc(named, func(f factor) bool { return f.column == c }) || meaningOf(c.name).unrelated ||
			c.numbersRows() && len(s.rows) > 2 || namesChannel(c.name)
	})
	for i, q := range quantities {
		switch {
		case q[realPart].present() && q[imaginaryPart].present():
			quantities[i][magnitude], quantities[i][phase] = factor{}, factor{}
		case q[realPart].present() || q[imaginaryPart].present():
			return nil, s.headerError(complexHint, "has a real or an imaginary part without its partner")
		case !(q[magnitude].present() && q[phase].present()) && (len(unused) > 0 || len(quantities) > 1 && len(s.rows) > 1):
			return nil, s.headerError(complexHint, "has a magnitude, a phase or a delay without its partner, and other numbers")
		}
	}
	if len(quantities) > 0 && len(unused) > 0 {
		s.warn(s.top(), "has the column %s, which is not understood, and is left out", quote(unused[0].name))
	}
	return quantities, nil
}

func (s *sheet) unnamedQuantities() ([]quantity, error) {
	columns := s.data()
	literal := slices.ContainsFunc(columns, (*column).isComplex)
	if len(columns) > 1 && len(s.rows) > 2 && (columns[0].numbersRows() || len(columns) == 2 && columns[0].countsUp()) {
		// As real parts, 1, 2, 3 and so on are likely only with no imaginary ones.
		pair := len(columns) == 2 && !literal && columns[0].name == ""
		zero, _ := parseNumber(columns[1].cells[0])
		if !pair || !columns[1].constant() || zero != 0 {
			if !namesChannel(columns[0].name) {
				columns[0].name = "index"
			}
			if columns = columns[1:]; pair {
				s.warn(s.top(), "starts a column that is taken to number the sensors, not as real parts; a header would settle it")
			}
		}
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
		return []quantity{{realPart: factorOf(columns[0]), imaginaryPart: factorOf(columns[1])}}, s.checkNotPolar()
	}
	p, err := entire, error(nil)
	if !literal {
		p, err = s.partInProse()
	}
	quantities := make([]quantity, len(columns))
	for j, c := range columns {
		f := factorOf(c)
		if f.part = p; !literal && f.meaning.unit.part != entire {
			f.part = f.meaning.unit.part
		}
		quantities[j][f.part] = f
	}
	return quantities, err
}

// partInProse returns what the titles and comments say that real numbers are: by
// a unit, or else by naming a phase or a delay and no gain.
func (s *sheet) partInProse() (part, error) {
	found := entire
	for _, m := range s.mentions(complexWords) {
		if p := measureOf(m.unit).part; m.role <= suggested {
			if found != entire && found != p {
				return 0, fault.WithHint(m.line.blame("gives units for several things, and there is one value a sensor"), "%s", complexHint)
			}
			found = p
		}
	}
	if found != entire {
		return found, nil
	}
	var where line
	plain := false // all of that line is understood
	for _, l := range s.prose() {
		words := slices.DeleteFunc(wordsOf(aside().ReplaceAllString(l.text, "")), complexWords.unit)
		for i, w := range words {
			// In "angle 30" and "delay and sum", the word is not about the values.
			if p := partOf(w); p >= magnitude && (found == entire || p == magnitude) && (i+1 == len(words) || !isNumber(words[i+1]) && words[i+1] != "and") {
				found, where = p, s.original(l)
				plain = count(words, complexWords.knows) == len(words) && !aside().MatchString(l.text)
			}
		}
	}
	if found > magnitude && !plain {
		s.warn(where, "speaks of phases or delays, but the values are taken as linear gains; a header such as \"phase (deg)\" would settle it")
		return magnitude, nil
	}
	return max(found, magnitude), nil
}

// checkNotPolar refuses to take two columns for re and im under a title such as "gain in dB and phase".
func (s *sheet) checkNotPolar() error {
	for _, l := range slices.Backward(s.preamble) {
		words := wordsOf(l.text)
		has := func(p part) bool { return slices.ContainsFunc(words, func(w string) bool { return partOf(w) == p }) }
		if slices.ContainsFunc(words, func(w string) bool { return w == "im" || strings.HasPrefix(w, "imag") }) {
			return nil
		}
		if has(magnitude) && (slices.Contains(words, "phase") || slices.Contains(words, "phases") || has(delay)) || slices.Contains(words, "polar") {
			return notHeading(l)
		}
	}
	for _, m := range s.mentions(complexWords) {
		if m.role <= passing {
			return notHeading(m.line)
		}
	}
	return s.checkProse(complexWords, "the columns are taken as re and im", complexHint)
}

func notHeading(l line) error {
	return fault.WithHint(l.blame("suggests a magnitude and a phase or a delay, but does not head the columns"), "%s", complexHint)
}
