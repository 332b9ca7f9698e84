package text

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/charset"
	"bfkit/io/internal/pattern"
)

// maxCells bounds the rows times the columns.
const maxCells = 1 << 22

var summary = pattern.Lazy(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|mean|average|avg):?$`)

// sheet is a text cut into columns.
type sheet struct {
	preamble []line // titles, comments and the header
	header   line   // number is 0 without one
	rows     []line
	columns  []*column
	comments []line // those below the first row, and the remarks that end rows
	warnings []string

	separator    rune
	point, comma cell // the first numbers read with each decimal mark
}

type cell struct {
	line int
	text string
}

func readSheet(r io.Reader, v vocabulary) (*sheet, error) {
	text, err := charset.Decode(r)
	if err != nil {
		return nil, err
	}
	return sheetOf(text, v)
}

func sheetOf(text string, v vocabulary) (*sheet, error) {
	if isXML(text) {
		return xmlSheet(text)
	}
	s := new(sheet)
	lines, declared, err := linesOf(text)
	if err != nil {
		return nil, err
	}
	if s.separator = declared; declared == 0 {
		if s.separator, err = chooseSeparator(lines, v.name); err != nil {
			return nil, err
		}
	}
	start := s.dataStart(lines, v)
	s.preamble = lines[:start]
	s.rows = slices.DeleteFunc(slices.Clone(lines[start:]), func(l line) bool { return l.comment })
	if len(s.rows) == 0 {
		return nil, fault.WithHint(errors.New("the text has no rows of numbers"), "write one line for each sensor")
	}
	for _, l := range lines[start:] {
		if l.comment || l.remark != "" {
			s.comments = append(s.comments, l)
		}
	}
	if err := s.cut(); err != nil {
		return nil, err
	}
	if !s.transposeLabelled(v) {
		if err := s.nameColumns(v); err != nil {
			return nil, err
		}
	}
	if err := s.dropEmpty(v); err != nil {
		return nil, err
	}
	return s, s.adoptUnitColumns(v)
}

// warn records a doubt about a line that was read all the same.
func (s *sheet) warn(l line, format string, args ...any) {
	s.warnings = append(s.warnings, l.blame(format, args...).Error())
}

// blame returns an error that quotes l, and goes on to say what is wrong with it.
func (l line) blame(format string, args ...any) error {
	return fmt.Errorf("line %d: %s %s", l.number, quote(l.text+l.remark), fmt.Sprintf(format, args...))
}

// dropEmpty removes the columns that hold nothing and are not wanted. Without
// a header, a gap between numbers would move the later ones to another meaning.
func (s *sheet) dropEmpty(v vocabulary) error {
	for j := 1; j < len(s.columns)-1 && s.header.number == 0 && s.separator != '\t'; j++ {
		if s.columns[j].empty() && s.columns[j-1].numeric() {
			return s.headerError("fill it in, remove it, or name the columns in a header", "has an empty column among its values")
		}
	}
	s.columns = slices.DeleteFunc(s.columns, func(c *column) bool { return c.empty() && !v.name(c.name) })
	return nil
}

// dataStart returns the index of the first row of data.
func (s *sheet) dataStart(lines []line, v vocabulary) int {
	var typical profile
	for _, l := range lines[max(0, len(lines)-3):] {
		if p := profileOf(l, s.separator); !l.comment && p.numbers >= typical.numbers {
			typical = p
		}
	}
	start := -1
	for i, l := range lines {
		if l.comment {
			continue
		}
		p := profileOf(l, s.separator)
		switch {
		case v.namesIn(l, s.separator) != nil, s.isDefaultHeader(l, lines[len(lines)-1]):
			start = -1 // what looked like data, such as "sensors,8", was above the header
		case p.isTitle(typical, s.separator):
		case start < 0:
			start = i
		}
		if start >= 0 && p.numbers >= typical.numbers && p.words <= typical.words {
			break
		}
	}
	if start < 0 {
		return len(lines)
	}
	return start
}

// isDefaultHeader recognises ",0,1,2", which pandas writes above unnamed columns and an index.
func (s *sheet) isDefaultHeader(l, last line) bool {
	fields, below := split(l.text, s.separator), split(last.text, s.separator)
	return len(fields) > 1 && fields[0] == "" && countsFrom(0, fields[1:]) && len(below) > 0 && below[0] != ""
}

// cut fills the columns. Cells that a short row lacks are empty.
func (s *sheet) cut() error {
	for i, l := range s.rows {
		for j, field := range split(l.text, s.separator) {
			if j == len(s.columns) {
				if (j+1)*len(s.rows) > maxCells {
					return fault.WithHint(fmt.Errorf("line %d: the text has more than %d cells", l.number, maxCells), "save it as .npy")
				}
				s.columns = append(s.columns, &column{cells: make([]string, len(s.rows))})
			}
			s.columns[j].cells[i] = field
		}
	}
	if last := len(s.rows) - 1; len(s.columns) > 1 && summary().MatchString(s.columns[0].cells[last]) {
		return fault.WithHint(fmt.Errorf("line %d: %s sums up the rows, and is no sensor", s.rows[last].number, quote(s.rows[last].text)),
			"remove the line, or start it with #")
	}
	return s.checkWidths()
}

// checkWidths refuses rows that differ in how many of their cells reach to the
// last number. A stray separator would shift the rest into the wrong columns.
func (s *sheet) checkWidths() error {
	widths, tally, usual := make([]int, len(s.rows)), map[int]int{}, 0
	for i := range s.rows {
		for j, c := range slices.Backward(s.columns) {
			if meantAsNumber(c.cells[i]) {
				widths[i] = j + 1
				break
			}
		}
		if tally[widths[i]]++; widths[i] > 0 && (usual == 0 || tally[widths[i]] > tally[usual]) {
			usual = widths[i]
		}
	}
	if usual == 1 && len(s.rows) > 1 && len(s.columns) > 1 && (&column{cells: s.columns[1].cells[1:]}).empty() && widths[0] == 1 {
		return fault.WithHint(fmt.Errorf("line %d: %s may be a title, or a value with a remark", s.rows[0].number, quote(s.rows[0].text)),
			"put # before the title or the remark")
	}
	for i, l := range s.rows {
		// A cell that is filled, but with no number, gets a better message when it is read.
		if widths[i] > usual || widths[i] < usual && s.columns[usual-1].cells[i] == "" {
			return fault.WithHint(fmt.Errorf("line %d: %s does not have the %d values of the other rows", l.number, quote(l.text), usual),
				"give every row the same columns and separator, or start the line with # to skip it")
		}
	}
	return nil
}
