package console

import (
	"strings"
	"unicode/utf8"
)

// Wrap breaks text between words into lines of at most width columns. The first
// line is taken to begin at column start, and the others are indented by indent
// spaces. A word too long for a line is left whole.
func Wrap(text string, width, start, indent int) string {
	var b strings.Builder
	column := start
	for i, word := range strings.Fields(text) {
		length := utf8.RuneCountInString(word)
		if i > 0 && column+1+length > width {
			b.WriteString("\n" + strings.Repeat(" ", indent))
			column = indent
		} else if i > 0 {
			b.WriteByte(' ')
			column++
		}
		b.WriteString(word)
		column += length
	}
	return b.String()
}
