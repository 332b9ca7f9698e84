package cells

import (
	"cmp"
	"fmt"
	"slices"

	"bfkit/beam"
	"bfkit/internal/meta"
	"bfkit/internal/sys/console"
)

// Log tells the user each warning about an input once, and keeps it for the output's
// meta, so that later stages do not repeat it.
type Log struct {
	name     string
	warnings []meta.Warning // told so far, by key
	counted  []meta.Warning // of cells, to be told when the last is done
}

// newLog returns the log of the input called name, of which the user was told so much already.
func newLog(name string, told []meta.Warning) *Log {
	return &Log{name: name, warnings: slices.Clone(told)}
}

// Warn says something about the input as a whole, at once and once only.
func (l *Log) Warn(key, format string, args ...any) {
	l.record(meta.Warning{Key: key, Text: fmt.Sprintf(format, args...)}, 0)
}

// record tells w, which may hold for some of so many cells.
func (l *Log) record(w meta.Warning, cells int) {
	at, found := slices.BinarySearchFunc(l.warnings, w.Key, func(w meta.Warning, key string) int { return cmp.Compare(w.Key, key) })
	if found {
		return
	}
	l.warnings = slices.Insert(l.warnings, at, w)
	say, text := console.Warn, w.Describe(cells)
	if w.Hint {
		say = console.Hint
	}
	if l.name != standardInput {
		text = l.name + ": " + text
	}
	say(text)
}

// remedies complete the library's notes, which know nothing of flags.
var remedies = map[string]string{
	"try-auto":   "; try --method auto",
	"cancelling": "; use --method auto",
	"no-moments": "; give the capture, or make the file again with this release",
}

// count takes in the notes on one cell, which may be one of many.
func (l *Log) count(notes []beam.Note, many bool) {
	for _, note := range notes {
		at := slices.IndexFunc(l.counted, func(w meta.Warning) bool { return w.Key == note.Key })
		if at < 0 {
			at = len(l.counted)
			l.counted = append(l.counted, meta.Warning{Key: note.Key, Text: note.Text + remedies[note.Key], Hint: note.Hint})
		}
		if many {
			l.counted[at].Cells++
		}
	}
}

// reportCounts tells what was noted of the cells, of which there were so many.
func (l *Log) reportCounts(cells int) {
	for _, w := range l.counted {
		// Among many cells, a few will call for a hint by chance.
		if !w.Hint || w.Cells == 0 || 10*w.Cells >= cells {
			l.record(w, cells)
		}
	}
	l.counted = nil
}

// notes returns what the user should know of the work on a cell.
func (c *Cell) notes() (notes []beam.Note) {
	if r := c.result; r != nil {
		if r.Regularised != "" {
			notes = append(notes, beam.Note{Key: "regularised", Text: "regularised: " + r.Regularised})
		}
		if len(r.Dead) > 0 {
			notes = append(notes, beam.Note{Key: "dead-sensors", Text: fmt.Sprintf("left out %s, with weight 0: sensor %s",
				console.Plural(len(r.Dead), "dead (all-zero) channel"), console.Few(r.Dead))})
		}
	}
	if c.model != nil {
		for _, note := range c.model.Notes() {
			// A command that compares the methods gives its own advice.
			if advises := note.Key == "try-auto" || note.Key == "cancelling"; !advises || c.source.Options.Weights != nil {
				notes = append(notes, note)
			}
		}
	}
	return notes
}
