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
	// ambiguousUnit matches units that are also common words, or parts of them.
	ambiguousUnit = pattern.Lazy(`^(in|m|s|us|mi|mil|thou|foot|feet|yard|second|samples?|lin|linear|degree|cycles?|turns?|wavelength|lambda|λ|wl|[°º])$`)
	titleWord     = pattern.Lazy(`^(arrays?|subarray|line|ring|circle|circular|grid|spiral|ula|uca|ura|tank|baseline|positions?|coordinates|geometry|layout|` +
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

// checkProse is for values whose unit nothing gives. It looks for words that
// stand where a unit or the columns' names would, and that v does not know.
// taken says how the values are read.
func (s *sheet) checkProse(v vocabulary, taken, hint string) error {
	for _, l := range s.prose() {
		words, whole := wordsOf(l.text), s.original(l)
		doubtful := scaleWord().MatchString(l.text) || v.altersValues().MatchString(l.text)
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
