package text

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

const maxLines = 1 << 17

// line is a line that is not blank.
type line struct {
	number  int
	text    string // without the comment mark or a trailing comment
	comment bool
	remark  string // the trailing comment
}

var (
	commentMark     = pattern.Lazy(`^[ \t"]*(#+|%+|//+|!+)`)
	trailingComment = pattern.Lazy(`(\s#|\s%|\s//)( +[^ ,;]|\pL|$)`)
	cellError       = pattern.Lazy(`^[ \t"]*#(N/A|[A-Z/0]+[!?]|#{3,}[,;\t])`)
	numberedRow     = pattern.Lazy(`^[ \t"]*#[ "]*[,;\t][ "]*\pL`)
	separatorLine   = pattern.Lazy(`(?i)^"?sep=(.)"?[,;\s]*$`)
	bracketed       = pattern.Lazy(`^ *(?:\[+([ 0-9.(+-][^\[\]]*)\]*|([^\[\]]*[ 0-9.ij)])\]+|\(([^()]*,[^()]*)\))[,; ]*$`)
)

// linesOf returns the lines that say something, and the separator if a line "sep=;" declares it.
func linesOf(text string) (lines []line, declared rune, err error) {
	number := 0
	for s := range strings.SplitSeq(text, "\n") {
		number++
		if len(lines) == maxLines {
			return nil, 0, fault.WithHint(fmt.Errorf("the text has more than %d lines", maxLines), "check that this is the right file")
		}
		if m := separatorLine().FindStringSubmatch(s); m != nil && len(lines) == 0 {
			declared, _ = utf8.DecodeRuneInString(m[1])
			continue
		}
		if l := newLine(number, s); strings.Trim(l.text, " \t,;|\"[]") != "" && !isRule(l.text) {
			lines = append(lines, l)
		}
	}
	return lines, declared, nil
}

// isRule reports whether s only draws a line, as under a header, or fences text pasted from Markdown.
func isRule(s string) bool {
	return strings.Trim(s, " \t-=_*+|:,;") == "" && (strings.Contains(s, "---") || strings.Contains(s, "===")) ||
		strings.HasPrefix(s, "```")
}

func newLine(number int, s string) line {
	// A spreadsheet's #N/A, and a column headed #, only look like comments.
	if mark := commentMark().FindString(s); mark != "" && !cellError().MatchString(s) && !numberedRow().MatchString(s) {
		return line{number: number, text: strings.TrimSpace(s[len(mark):]), comment: true}
	}
	l := line{number: number, text: s}
	if strings.ContainsAny(s, "#%/") {
		if at := trailingComment().FindStringIndex(s); at != nil && strings.Count(s[:at[0]], `"`)%2 == 0 {
			l.text, l.remark = s[:at[0]], s[at[0]:]
		}
	}
	// Rows pasted from Python or MATLAB come in brackets.
	if strings.ContainsAny(l.text, "[](") {
		if m := bracketed().FindStringSubmatch(l.text); m != nil {
			l.text = m[1] + m[2] + m[3]
		}
	}
	return l
}
