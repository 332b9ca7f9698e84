// Package text reads sensor positions, calibrations and complex vectors from
// text, as people type it or spreadsheets export it.
//
// The encoding is UTF-8, UTF-16, UTF-32 or a legacy code page. Values are
// separated by commas, semicolons, tabs, bars or spaces, and may be quoted or
// have decimal commas. Titles, a header and a row of units may stand above the
// data; blank rows and comments (#, % or //) may stand anywhere. What could be
// read in two ways is an error or a warning, and a row of data that cannot be
// read is an error.
// Errors count lines from 1, as editors do. A file may have up to 32 MiB.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/width"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

const (
	maxBytes = 32 << 20
	maxLines = 1 << 17
)

// plain replaces what word processors and spreadsheets put in place of ASCII.
var plain = strings.NewReplacer(
	"\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u0085", "\n", "\f", "\n",
	"\u2212", "-", "\u2010", "-", "\u2011", "-", "\u2012", "-", "\u2013", "-",
	"\u00a0", " ", "\u2007", " ", "\u2009", " ", "\u202f", " ",
	"\u201c", `"`, "\u201d", `"`, "\u03bc", "µ",
	"\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "",
)

func readAll(r io.Reader) ([]byte, error) {
	b, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if len(b) > maxBytes {
		return nil, fault.WithHint(fmt.Errorf("the text is longer than %d MiB", maxBytes>>20), "check that this is the right file, or save it as .npy")
	}
	return b, err
}

// decode returns all of r as UTF-8, with lines that end in \n.
func decode(r io.Reader) (string, error) {
	b, err := readAll(r)
	if err != nil {
		return "", err
	}
	if b, err = encodingOf(b).NewDecoder().Bytes(b); err != nil {
		return "", err
	}
	b = bytes.TrimRight(b, "\x00\x1a") // padding, and the end-of-file mark of DOS
	if bytes.ContainsAny(b, "\x00\x01\x02\x03\x04") {
		return "", fault.WithHint(errors.New("the file is binary, not text"), "save it as CSV or .npy")
	}
	return plain.Replace(width.Fold.String(string(b))), nil
}

func encodingOf(b []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(b, []byte(mark)) }
	var zeros [2]int // ASCII in UTF-16 has one in every other byte
	for i, c := range bytes.TrimRight(b, "\x00") {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > len(b)/8+2*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > len(b)/8+2*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(b), starts("\xef\xbb\xbf"):
		return encoding.Nop
	}
	// Numbers are the same in every code page, so a wrong guess garbles only titles.
	return charmap.Windows1252
}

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
