package parquet

import (
	"slices"
	"strings"

	"bfkit/io/internal/pattern"
	"bfkit/io/internal/table"
)

// halves lists the words for a real and an imaginary part. Longer words come
// first, and i is a real part if it has a q.
var halves = [][2]string{
	{"inphase", "quadrature"}, {"in_phase", "quadrature"}, {"real", "imaginary"}, {"real", "imag"},
	{"re", "im"}, {"i", "q"}, {"r", "i"},
}

// group is a column, or the two columns of a complex quantity.
type group struct {
	name   string
	re, im *table.Column // im is nil for a column without a partner
}

func (g group) columns() []*table.Column {
	if g.im == nil {
		return []*table.Column{g.re}
	}
	return []*table.Column{g.re, g.im}
}

// pairUp joins columns whose names differ only in the word for the part. A
// pair stands where its first column does.
func pairUp(columns []*table.Column) []group {
	pairs := map[*table.Column]group{}
	// Exact names go first, so that A_re and a_re find their own partners.
	for _, fold := range []func(string) string{strings.Clone, lowerASCII} {
		for _, words := range halves {
			pairBy(pairs, columns, words, fold)
		}
	}
	var groups []group
	seen := map[*table.Column]bool{}
	for _, c := range columns {
		g, paired := pairs[c]
		if !paired {
			g = group{name: c.Name, re: c}
		}
		if !seen[g.re] {
			groups, seen[g.re] = append(groups, g), true
		}
	}
	return groups
}

// pairBy adds to pairs those free columns that match under fold but for words.
func pairBy(pairs map[*table.Column]group, columns []*table.Column, words [2]string, fold func(string) string) {
	free := func(c *table.Column) bool { return c != nil && pairs[c].re == nil }
	imaginary := map[[2]string]*table.Column{}
	for _, c := range columns {
		for _, rest := range around(c.Name, words[1]) {
			if key := [2]string{fold(rest[0]), fold(rest[1])}; !free(imaginary[key]) {
				imaginary[key] = c
			}
		}
	}
	for _, re := range columns {
		for _, rest := range around(re.Name, words[0]) {
			if im := imaginary[[2]string{fold(rest[0]), fold(rest[1])}]; free(re) && free(im) && im != re {
				name := strings.Trim(strings.TrimRight(rest[0], separators)+rest[1], separators)
				pairs[re] = group{name, re, im}
				pairs[im] = pairs[re]
			}
		}
	}
}

const separators = " _-./:"

// around returns what stands before and after each place where name has word,
// in any case, unless that is within a longer word: rear and rair are no pair.
func around(name, word string) [][2]string {
	var places [][2]string
	lower := lowerASCII(name)
	for i := range len(name) {
		if !strings.HasPrefix(lower[i:], word) {
			continue
		}
		before, after := name[:i], name[i+len(word):]
		if before == "" || after == "" || !isLower(before[i-1]) || !isLower(name[i]) || !isLower(after[0]) {
			places = append(places, [2]string{before, after})
		}
	}
	return places
}

func isLower(c byte) bool { return 'a' <= c && c <= 'z' }

// lowerASCII keeps the length in bytes, which strings.ToLower need not.
func lowerASCII(s string) string {
	b := []byte(s)
	for i, c := range b {
		if 'A' <= c && c <= 'Z' {
			b[i] = c + 'a' - 'A'
		}
	}
	return string(b)
}

var (
	camelBreak = pattern.Lazy(`(\p{Ll})(\p{Lu})`)
	letters    = pattern.Lazy(`\pL+`)
	digits     = pattern.Lazy(`[0-9]+`)

	// These match the words of a name, joined by spaces.
	halfName  = pattern.Lazy(`(^| )(re|im|real|imag|imaginary|i|q|inphase|quadrature)( |$)`)
	polarName = pattern.Lazy(`(^| )(phase|angle|arg)( |$)`)
	longName  = pattern.Lazy(`^(member|sensor|channel|chan|ch|antenna|ant|element|mic|microphone|hydrophone|rx)( (id|index|idx|name|number|no|nr))?$`)
	indexName = pattern.Lazy(`(^| )(time|times|timestamp|datetime|date|epoch|utc|elapsed|index|idx|id|counter|rownum|rowid)( |$)|` +
		`^(|i|k|n|no|nr|(t|ts|sec|secs|seconds|sample|snapshot|snap|row|frame|pulse|chirp|ping|seq|sequence|step|tick|ticks|count)` +
		`( (s|sec|seconds|ms|us|µs|ns|no|nr|num|number|count))?)$`)
	// generatedIndex matches whole names that pandas and DuckDB make up.
	generatedIndex = pattern.Lazy(`^(__index_level_[0-9]+__|Unnamed: 0|level_0|file_row_number)$`)
)

// wordsOf returns the words of name in lower case, joined by spaces.
func wordsOf(name string) string {
	return strings.ToLower(strings.Join(letters().FindAllString(camelBreak().ReplaceAllString(name, "$1 $2"), -1), " "))
}

// family is the same for names that differ only in their numbers.
func family(name string) string { return digits().ReplaceAllString(strings.ToLower(name), "*") }

// families counts the groups of each family.
func families(groups []group) map[string]int {
	sizes := map[string]int{}
	for _, g := range groups {
		sizes[family(g.name)]++
	}
	return sizes
}

// looksLikeIndex reports whether g has a usual name for a row number or a time.
// A name with a number, such as t1, is a sensor's.
func looksLikeIndex(g group) bool {
	return g.im == nil && g.re.Depth() == 0 &&
		(generatedIndex().MatchString(g.name) || !digits().MatchString(g.name) && indexName().MatchString(wordsOf(g.name)))
}

// split returns the groups that satisfy test, and the others.
func split(groups []group, test func(group) bool) (yes, no []group) {
	return slices.DeleteFunc(slices.Clone(groups), func(g group) bool { return !test(g) }),
		slices.DeleteFunc(slices.Clone(groups), test)
}
