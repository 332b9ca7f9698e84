package text

import (
	"regexp"
	"slices"
	"strings"

	"bfkit/io/internal/pattern"
)

var (
	camelBreak = pattern.Lazy(`(\p{Ll})(\p{Lu}\p{Ll}|(?:[XYZIQ]|DB)\b)`)
	word       = pattern.Lazy(`\pL+|[0-9]+|°`)
	leadIn     = pattern.Lazy(`^[\pL ]{2,}: *`) // as in "columns: x y z"
	token      = pattern.Lazy(`[^\s;|"]+`)
	indexName  = pattern.Lazy(`^(unnamed 0|[ikn]|((sensor|element|elem|mic|microphone|hydrophone|antenna|ant|channel|chan|ch|rx|tx|row|receiver|station|` +
		`index|idx|id|no|nr|num|number|name|label|serial) ?)+)$`)
)

// wordsOf returns the words and numbers of a column's name, in lower case.
func wordsOf(name string) []string {
	return word().FindAllString(strings.ToLower(camelBreak().ReplaceAllString(strings.ReplaceAll(name, "'s ", " "), "$1 $2")), -1)
}

// namesIndex reports whether name heads a column that numbers or labels the rows.
func namesIndex(name string) bool {
	return name == "#" || indexName().MatchString(strings.Join(wordsOf(name), " "))
}

// vocabulary is what a reader expects above its data.
type vocabulary struct {
	name    func(string) bool // of a column that it wants
	weak    func(string) bool // a name that is as likely to be a word of a sentence, such as "left"
	unit    func(string) bool
	subject func(string) bool // a word for the values, as "positions" is in "positions in mm"

	// altersValues matches a title or comment that changes what the values mean in a way
	// that is not supported, such as "in wavelengths".
	altersValues func() *regexp.Regexp
	// oneColumn reports whether several names only describe one column, as in "z is depth".
	oneColumn func([]string) bool
}

func (v vocabulary) strong(s string) bool { return v.name(s) && !v.weak(s) }

// namesIn returns the fields of l if they are a header in v. A header may be
// separated otherwise than the data, as it often is in a comment.
func (v vocabulary) namesIn(l line, separator rune) []string {
	text := l.text
	if l.comment {
		text = leadIn().ReplaceAllString(text, "")
	}
	// In "lat 47.1, lon 8.2", the names have their own values.
	if l.comment && profileOf(line{text: brackets().ReplaceAllString(text, "")}, spaces).numbers > 0 {
		return nil
	}
	for _, s := range []rune{separatorOf(text), separator} {
		names := split(text, s)
		if s == spaces && separator != spaces && len(names) > 1 && v.name(text) {
			continue // one name, such as "x in mm"
		}
		wanted, indexes := count(names, v.name), count(names, namesIndex)
		loose := s == spaces || l.comment
		phrase := func(name string) bool { return v.weak(name) && slices.ContainsFunc(wordsOf(name), isPlaceWord) }
		if loose && (wanted+indexes+count(names, v.unit) < len(names) || slices.ContainsFunc(names, phrase)) {
			wanted = count(names, v.strong)
		}
		if loose && wanted == 1 && indexes == 0 && len(names) > 1 && slices.ContainsFunc(wordsOf(text), isTitleWord) && !slices.ContainsFunc(names, v.unit) {
			continue // a title, such as "long array"
		}
		if l.comment && v.oneColumn(names) {
			continue
		}
		if (wanted >= 2 || wanted == 1 && 2*(wanted+indexes) >= len(names)) && !slices.ContainsFunc(names, isNumber) {
			return names
		}
	}
	return nil
}

// unitsIn returns the fields of l if they are a row of units.
func (v vocabulary) unitsIn(l line, separator rune) []string {
	units := split(l.text, separator)
	blank := func(s string) bool { return strings.Trim(s, "-()[]") == "" }
	if n := count(units, v.unit); n > 0 && n+count(units, blank) == len(units) {
		return units
	}
	return nil
}

func count[T any](items []T, test func(T) bool) int {
	n := 0
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}

// profile counts what a line is made of, however it is separated.
type profile struct {
	fields         int // by the file's separator
	numbers, words int
	run            int  // the most numbers in a row
	leads          bool // a number comes first
}

func profileOf(l line, separator rune) profile {
	fields := split(l.text, separator)
	p, run := profile{fields: len(fields)}, 0
	for _, field := range fields {
		tokens := []string{field}
		if !isNumber(field) {
			tokens = token().FindAllString(field, -1)
		}
		for _, t := range tokens {
			if t = strings.Trim(t, ","); !meantAsNumber(t) || strings.Trim(t, "-") == "" {
				p.words, run = p.words+1, 0
				continue
			}
			p.leads = p.leads || p.words == 0
			p.numbers, run = p.numbers+1, run+1
			p.run = max(p.run, run)
		}
	}
	return p
}

// isTitle reports whether a line is too unlike a row of data to be one with a mistake.
func (p profile) isTitle(row profile, separator rune) bool {
	switch {
	case p.numbers == 0:
		return true
	case p.fields == row.fields && p.fields > 1 && separator != spaces,
		p.numbers >= row.numbers && p.leads,
		p.run >= row.numbers && row.numbers > 1:
		return false
	}
	extra := p.words - row.words
	return extra >= 2 || p.words > 0 && 2*p.numbers < row.numbers || extra == 1 && (row.numbers == 1 || p.fields == 1)
}
