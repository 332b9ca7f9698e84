package text

import (
	"bytes"
	"errors"
	"io"
	"time"

	"bfkit/internal/sys/fault"
)

// The head of a series, from which its form is learnt, is so many lines or bytes.
const (
	headLines = 5000
	headBytes = 4 << 20
)

// SeriesOptions says how to read a Series.
type SeriesOptions struct {
	// Columns are the names or patterns of the columns to read, in the order wanted.
	// Columns without a header are called 0, 1, and so on.
	Columns []string

	// IgnoreTimes leaves a column of times or row numbers unused and unchecked.
	IgnoreTimes bool
}

// Series streams a capture from text that has a row for each snapshot. It may be
// of any length. An empty cell, or one such as NaN or #N/A, is read as NaN.
type Series struct {
	Sensors  int
	Names    []string  // of the sensors' columns; nil if there is no header
	Real     bool      // no number is complex
	Oriented bool      // a header or a column of times shows that the columns are sensors
	Rate     float64   // from a column of times; 0 if there is none
	Start    time.Time // from a column of dates and times; zero if there is none
	Warnings []string

	lines   *lineReader
	pending []line // of the head, not yet delivered
	form    *seriesForm
	sensors []sensorColumns
	clock   *clock // nil if no column counts the rows
	cells   []string
}

// IsSeries reports whether head begins a text that ends in a row of numbers.
func IsSeries(head []byte) bool {
	lines, err := newLineReader(bytes.NewReader(head))
	if err != nil {
		return false
	}
	first, err := lines.head()
	if err != nil {
		return false
	}
	rows, numeric := 0, 0
	for i := len(first) - 1; i >= 0 && rows < votes; i-- {
		if l := first[i]; !l.comment {
			l.text = l.text[:min(len(l.text), 1<<10)]
			if p := profileOf(l, separatorOf(l.text)); p.numbers > 0 && p.numbers >= p.words || p.numbers > 1 {
				numeric++
			}
			rows++
		}
	}
	return numeric > 0 && 5*numeric >= rows
}

// OpenSeries reads the head of a text, and works out what its columns are.
func OpenSeries(r io.Reader, o SeriesOptions) (s *Series, err error) {
	s = new(Series)
	if s.lines, err = newLineReader(r); err != nil {
		return nil, err
	}
	head, err := s.lines.head()
	if err != nil {
		return nil, err
	}
	if s.form, err = learnForm(head, s.lines.declared, s.warn); err != nil {
		return nil, err
	}
	if err := s.chooseColumns(o); err != nil {
		return nil, err
	}
	s.pending, s.form.rows, s.form.cells = s.form.rows, nil, nil
	return s, nil
}

// Read fills dst with whole snapshots, and returns their number. It returns fewer
// than fit only at the end, and 0 and io.EOF after that.
func (s *Series) Read(dst []complex128) (rows int, err error) {
	for ; len(dst) >= s.Sensors; dst, rows = dst[s.Sensors:], rows+1 {
		l, err := s.nextRow()
		if err == io.EOF && rows > 0 {
			break
		}
		if err == nil {
			err = s.readRow(dst, l)
		}
		if err != nil {
			return 0, err
		}
	}
	return rows, nil
}

// nextRow passes over comments, and the header where files were run together.
func (s *Series) nextRow() (l line, err error) {
	if len(s.pending) > 0 {
		l, s.pending = s.pending[0], s.pending[1:]
		return l, nil
	}
	for {
		if l, err = s.lines.next(); err != nil || s.form.isRow(l) {
			return l, err
		}
	}
}

func (s *Series) readRow(dst []complex128, l line) (err error) {
	if s.cells, err = s.form.cut(s.cells, l); err != nil {
		return err
	}
	if s.clock != nil {
		if err := s.clock.advance(l.number, s.cells[s.clock.column]); err != nil {
			return err
		}
	}
	for i, c := range s.sensors {
		if dst[i], err = s.form.value(l.number, s.cells[c.re], !s.Real && c.im < 0); err != nil {
			return err
		}
		if c.im >= 0 {
			im, err := s.form.value(l.number, s.cells[c.im], false)
			if err != nil {
				return err
			}
			dst[i] = complex(real(dst[i]), real(im))
		}
	}
	return nil
}

var errNoRows = fault.WithHint(errors.New("the text has no rows of numbers"), "write a line for each snapshot, with a column for each sensor")
