// Package console speaks to the user on standard error.
package console

import (
	"fmt"
	"os"
	"strings"
	"unicode"

	"golang.org/x/term"

	"bfkit/internal/sys/fault"
)

// Error prints err, and then its remedy if it has one.
func Error(err error) {
	say("error", err.Error())
	if hint := fault.Hint(err); hint != "" {
		Hint(hint)
	}
}

// Warn prints a warning.
func Warn(text string) { say("warning", text) }

// Hint prints advice.
func Hint(text string) { say("hint", text) }

// Note prints a finding that is no part of the output.
func Note(text string) { say("note", text) }

func say(level, text string) {
	fmt.Fprintf(os.Stderr, "bfkit: %s: %s\n", level, Printable(text))
}

// Printable replaces the control characters in text, so that a name read from
// a file can neither break a line nor drive the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Plural returns "1 row" or "2 rows".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// IsTerminal reports whether a person is at the other end of f.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
