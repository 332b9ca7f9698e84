package text

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/charset"
)

// lineReader is charset.Decode and linesOf for a text of any length.
type lineReader struct {
	scanner  *bufio.Scanner
	number   int
	queue    []string // the rest of a line that Unicode's own separators break
	begun    bool     // a line has been delivered
	declared rune     // by a line "sep=;"
}

func newLineReader(r io.Reader) (*lineReader, error) {
	buffered := bufio.NewReaderSize(r, 64<<10)
	head, err := buffered.Peek(buffered.Size())
	if err != nil && err != io.EOF {
		return nil, err
	}
	// Encodings of single bytes are told apart line by line, as the head may be all ASCII.
	if r = buffered; charset.Detect(head) != encoding.Nop && charset.Detect(head) != charmap.Windows1252 {
		r = transform.NewReader(r, charset.Detect(head).NewDecoder())
	}
	lines := &lineReader{scanner: bufio.NewScanner(r)}
	lines.scanner.Buffer(make([]byte, 64<<10), charset.MaxBytes)
	lines.scanner.Split(scanLine)
	return lines, nil
}

// scanLine ends a line at \n, \r\n or \r.
func scanLine(data []byte, atEOF bool) (advance int, token []byte, err error) {
	end := bytes.IndexByte(data[:min(len(data), 1<<10)], '\n')
	if end < 0 {
		end = bytes.IndexAny(data, "\r\n")
	} else if i := bytes.IndexByte(data[:end], '\r'); i >= 0 {
		end = i
	}
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

// head returns the first lines that say something.
func (r *lineReader) head() (lines []line, err error) {
	for size := 0; len(lines) < headLines && (size < headBytes || len(lines) < 3); {
		l, err := r.next()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		lines, size = append(lines, l), size+len(l.text)
	}
	return lines, nil
}

// next returns the next line that says something.
func (r *lineReader) next() (line, error) {
	for {
		s, err := r.nextText()
		if err != nil {
			return line{}, err
		}
		r.number++
		if isPlainRow(s) {
			r.begun = true
			return line{number: r.number, text: s}, nil
		}
		if m := separatorLine().FindStringSubmatch(s); m != nil && !r.begun {
			r.declared, _ = utf8.DecodeRuneInString(m[1])
		} else if l := newLine(r.number, s); strings.Trim(l.text, " \t,;|\"[]") != "" && !isRule(l.text) {
			r.begun = true
			return l, nil
		}
	}
}

// isPlainRow reports whether s has a digit, and nothing that marks a comment or wraps a row.
func isPlainRow(s string) bool {
	digit := false
	for _, c := range []byte(s) {
		switch c {
		case '#', '%', '/', '!', '[', ']', '=', '`':
			return false
		}
		digit = digit || c-'0' < 10
	}
	return digit && (!strings.Contains(s, "(") || strings.Count(s, "(") > 1)
}

// nextText returns the next line as UTF-8, with plain signs and spaces.
func (r *lineReader) nextText() (s string, err error) {
	if len(r.queue) == 0 {
		if !r.scanner.Scan() {
			if errors.Is(r.scanner.Err(), bufio.ErrTooLong) {
				return "", fault.WithHint(fmt.Errorf("line %d is longer than %d MiB", r.number+1, charset.MaxBytes>>20), "write a line for each snapshot")
			}
			return "", cmp.Or(r.scanner.Err(), io.EOF)
		}
		b := r.scanner.Bytes()
		if isPrintable(b) {
			return string(b), nil
		}
		if b = bytes.TrimRight(b, "\x00\x1a"); bytes.ContainsFunc(b, isControl) {
			return "", fault.WithHint(fmt.Errorf("line %d is binary, not text", r.number+1), "cut the file short before that line, or record it again")
		}
		if !utf8.Valid(b) {
			b, _ = charmap.Windows1252.NewDecoder().Bytes(b) // every byte stands for something
		}
		r.queue = strings.Split(charset.Normalise(string(b)), "\n")
	}
	s, r.queue = r.queue[0], r.queue[1:]
	return s, nil
}

func isPrintable(b []byte) bool {
	for _, c := range b {
		if c-' ' > '~'-' ' && c != '\t' {
			return false
		}
	}
	return true
}

func isControl(c rune) bool { return c < ' ' && c != '\t' && c != '\f' && c != '\v' }
