package text

import (
	"slices"
	"strings"
)

// role is how a title or a comment uses a unit.
type role int

const (
	stated    role = iota // "positions in mm": it is the unit of the values
	suggested             // "Abstand in mm": it may be
	passing               // "the mm version"
	labelling             // "pitch (mm): 42"
	measuring             // "pitch 42 mm"
)

type mention struct {
	line   line
	unit   string
	role   role
	amount float64 // if measuring
}

// mentions returns each use of a unit in the prose.
func (s *sheet) mentions(v vocabulary) []mention {
	var all []mention
	for _, l := range s.prose() {
		text := strings.ReplaceAll(camelBreak().ReplaceAllString(reference().ReplaceAllString(l.text, "$1"), "$1 $2"), "_", " ")
		tokens := proseToken().FindAllString(strings.ToLower(waveBand().ReplaceAllString(text, "")), -1)
		for i, t := range tokens {
			if !v.unit(t) {
				continue
			}
			m, ok := v.mentionAt(tokens, i)
			// A comment among the rows may speak only of those that follow.
			if m.role == stated && l.comment && l.number > s.rows[0].number && l.number < s.rows[len(s.rows)-1].number {
				m.role = suggested
			}
			if m.line = s.original(l); ok {
				all = append(all, m)
			}
		}
	}
	return all
}

func endsClause(token string) bool { return token == "" || strings.Contains(",;.", token) }

// mentionAt judges the unit at tokens[i] by the words around it.
func (v vocabulary) mentionAt(tokens []string, i int) (m mention, ok bool) {
	at := func(k int) string {
		if k < 0 || k >= len(tokens) {
			return ""
		}
		return tokens[k]
	}
	isSubject := func(w string) bool { return v.subject(w) || anySubject().MatchString(w) }
	m.unit = tokens[i]
	if amount, ok := parseNumber(at(i - 1)); ok {
		m.role, m.amount = measuring, real(amount)
		return m, true
	}
	back := i - 1
	for linkWord().MatchString(at(back)) || v.unit(at(back)) || at(back) == "from" && back < i-1 {
		back--
	}
	introduced := slices.Contains([]string{"in", "en", "to", ":", "=", "(", "[", "/"}, at(i-1))
	last := endsClause(at(i+1)) || v.unit(at(i+1)) && m.unit != "in" || at(i+1) == "[" || at(i+1) == "("
	first := endsClause(at(back)) || back == 0 && isNumber(at(0)) // as in "8 microphones in mm"
	alone := first && (last || at(i+1) == "from" || at(i+1) == "relative")
	switch {
	case otherSubject().MatchString(at(back)), m.unit == "in" && !last:
		return m, false
	case ambiguousUnit().MatchString(m.unit) && !introduced && !(alone && endsClause(at(i-1))):
		return m, false
	case (at(i+1) == ":" || at(i+1) == "=") && isNumber(at(i+2)) && (endsClause(at(i+3)) || v.unit(at(i+3))):
		m.role = labelling
		return m, introduced
	case isSubject(at(back)), alone, first && (introduced || isSubject(at(i+1))):
		m.role = stated
	case slices.Contains([]string{"in", "en", "(", "["}, at(i-1)):
		m.role = suggested
	default:
		m.role = passing
	}
	return m, true
}
