package driver

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bfkit/internal/method"
	"bfkit/internal/sys/console"
)

// Warning is something that the user was told. Later stages do not repeat it.
type Warning struct {
	Key   string `json:"key"`
	Text  string `json:"text"` // as it was in the first cell
	Hint  bool   `json:"hint,omitempty"`
	Cells int    `json:"cells,omitempty"` // how many it holds for, where there are several
}

func (w Warning) describe(cells int) string {
	if w.Cells == 0 {
		return w.Text
	}
	return fmt.Sprintf("%d of %d cells: %s", w.Cells, cells, w.Text)
}

// warn says something about the input as a whole, at once and once only.
func (s *Source) warn(key, format string, args ...any) {
	s.record(Warning{Key: key, Text: fmt.Sprintf(format, args...)})
}

func (s *Source) record(w Warning) {
	at, found := slices.BinarySearchFunc(s.Meta.Warnings, w.Key, func(w Warning, key string) int { return cmp.Compare(w.Key, key) })
	if found {
		return
	}
	s.Meta.Warnings = slices.Insert(s.Meta.Warnings, at, w)
	say, text := console.Warn, w.describe(s.Meta.Cells())
	if w.Hint {
		say = console.Hint
	}
	if s.Name != standardInput {
		text = s.Name + ": " + text
	}
	say(text)
}

// count notes something about one cell. Each reports the totals when it ends.
func (s *Source) count(note method.Note) {
	at := slices.IndexFunc(s.counted, func(w Warning) bool { return w.Key == note.Key })
	if at < 0 {
		at = len(s.counted)
		s.counted = append(s.counted, Warning{Key: note.Key, Text: note.Text, Hint: note.Hint})
	}
	if s.Meta.gridded() {
		s.counted[at].Cells++
	}
}

// some lists the first few indices.
func some(indices []int) string {
	var words []string
	for _, i := range indices[:min(len(indices), 8)] {
		words = append(words, strconv.Itoa(i))
	}
	if len(indices) > len(words) {
		words = append(words, "…")
	}
	return strings.Join(words, ", ")
}
