package text

import (
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

const sensorWords = `(sensor|element|mic|microphone|hydrophone|geophone|antenna|channel|receiver|station|transducer)s?`

var (
	proseToken = pattern.Lazy(`\pL+|[0-9]+(?:[.,][0-9]+)?(?:e[+-]?[0-9]+)?|[°:=(\[/,;.]`)
	// linkWord may stand between the values and their unit: "gain of each microphone, given in dB".
	linkWord = pattern.Lazy(`^(of|for|each|every|the|all|per|are|is|given|measured|expressed|in|en|to|as|and|[:=(\[/]|` + sensorWords + `)$`)
	// anySubject stands for the values, whatever they are.
	anySubject = pattern.Lazy(`^(units?|values?|numbers|columns?|data|everything|note|converted|einheit(en)?|unités?|unidad(es)?)$`)
	// otherSubject comes before a unit that is not that of the values.
	otherSubject = pattern.Lazy(`^(from|not|than|nearest|rounded|snr|spl|noise|temperature)$`)
	// everyday units are also common words, or parts of them.
	everyday  = pattern.Lazy(`^(in|m|s|us|mi|mil|thou|foot|feet|yard|second|samples?|lin|linear|degree|cycles?|turns?|wavelength|lambda|λ|wl|[°º])$`)
	titleWord = pattern.Lazy(`^(arrays?|subarray|line|ring|circle|circular|grid|spiral|ula|uca|ura|tank|baseline|positions?|coordinates|geometry|layout|` +
		`calibration|cal|calib|steering|vectors?|weights?|values?|data|table|report|export|survey|trials?|deployment|experiment|test|example|comments?|notes?|end|` + sensorWords + `)$`)
	// placeWord follows "in" without being a unit.
	placeWord = pattern.Lazy(`^(order|sequence|rows?|columns?|water|air|space|room|lab|situ|use|total|d|enu|ned|utm|ecef|frame|plane|si|csv|[xyz]+)$`)
	sentence  = pattern.Lazy(`(?i)\b(not|by|with|this|from|was|see|on|at)\b`)
	unitField = pattern.Lazy(`(?i)\bunit(s?)"?\s*(?:[:=,;\t]|\b(?:are|is|of)\b)[\s"]*(?:in )?([^,;]+)`)
	scaleWord = pattern.Lazy(`(?i)\b(scale(d by| factor)?|multipl(y|ied) by|divided? by|times)\s*[:=,;]?\s*[0-9.]`)
	waveBand  = pattern.Lazy(`(?i)\bmm[- ]?wave|\bmillimet(er|re)[- ]wave`)
)

func isTitleWord(s string) bool { return titleWord().MatchString(strings.ToLower(s)) }

func isPlaceWord(w string) bool { return placeWord().MatchString(w) }

// knows reports whether w is among the words that are used of such a file.
func (v vocabulary) knows(w string) bool {
	return v.unit(w) || v.name(w) || v.subject(w) || isTitleWord(w) || namesIndex(w) || anySubject().MatchString(w) ||
		linkWord().MatchString(w) || isPlaceWord(w) || harmlessWord().MatchString(w)
}

// prose returns the titles and comments, and what the header says beside its names.
func (s *sheet) prose() []line {
	var all []line
	for _, l := range s.preamble {
		if l.number == s.header.number {
			l.text = s.withoutNames(l.text)
		}
		all = append(all, line{number: l.number, text: l.text + l.remark, comment: l.comment})
	}
	for _, l := range s.comments {
		if !l.comment {
			l = line{number: l.number, text: l.remark}
		}
		all = append(all, l)
	}
	return all
}

// withoutNames removes from text each word of the columns' names, once for each time that it is in one.
func (s *sheet) withoutNames(text string) string {
	left := map[string]int{}
	for _, c := range s.columns {
		for _, w := range wordsOf(c.name) {
			left[w]++
		}
	}
	return word().ReplaceAllStringFunc(camelBreak().ReplaceAllString(text, "$1 $2"), func(w string) string {
		if left[strings.ToLower(w)]--; left[strings.ToLower(w)] < 0 {
			return w
		}
		return ""
	})
}

// original returns the line of the text that l was taken from.
func (s *sheet) original(l line) line {
	if l.number == s.header.number {
		return s.header
	}
	return l
}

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
	case everyday().MatchString(m.unit) && !introduced && !(alone && endsClause(at(i-1))):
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

// checkProse is for values whose unit nothing gives. It looks for words that
// stand where a unit or the columns' names would, and that v does not know.
// taken says how the values are read.
func (s *sheet) checkProse(v vocabulary, taken, hint string) error {
	for _, l := range s.prose() {
		words, whole := wordsOf(l.text), s.original(l)
		doubtful := scaleWord().MatchString(l.text) || v.telling().MatchString(l.text)
		if m := unitField().FindStringSubmatch(l.text); m != nil {
			unit := wordsOf(m[2])
			scaled := len(unit) > 1 && isNumber(unit[0]) && slices.ContainsFunc(unit, v.unit)
			unknown := len(unit) > 0 && !isNumber(unit[0]) && !slices.ContainsFunc(unit, v.knows)
			if scaled || unknown && m[1] != "" {
				return fault.WithHint(whole.blame("gives the unit %s, which is not known", quote(m[2])), "%s", hint)
			}
			doubtful = doubtful || unknown
		}
		if n := len(words); n > 0 && l.number < s.rows[0].number && !slices.ContainsFunc(words, isNumber) {
			end := strings.TrimRight(l.text, " \t.,;\"")
			bracketed := strings.HasSuffix(strings.ToLower(end), "("+words[n-1]+")") || strings.HasSuffix(end, "]")
			afterIn := n > 1 && (words[n-2] == "in" || words[n-2] == "units") && (n == 2 || v.knows(words[n-3]))
			heads := n == len(s.data()) && (s.header.number == 0 || l.number > s.header.number) && !sentence().MatchString(l.text)
			titled := slices.ContainsFunc(words, func(w string) bool { return isTitleWord(w) || isPlaceWord(w) || v.unit(w) })
			likeHeader := l.number != s.header.number && count(words, v.knows) < n && (n == 1 || heads && !titled)
			doubtful = doubtful || likeHeader || !v.knows(words[n-1]) && (afterIn || bracketed && n <= 4)
		}
		if doubtful {
			s.warn(whole, "is not understood, so %s; a header with units would settle it", taken)
			return nil
		}
	}
	return nil
}
