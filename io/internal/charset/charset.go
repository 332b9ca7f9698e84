// Package charset decodes text in whatever encoding an editor or a spreadsheet saved it.
package charset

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
)

// MaxBytes is the most text that is held in memory at once.
const MaxBytes = 32 << 20

// toASCII replaces what word processors and spreadsheets put in place of ASCII.
var toASCII = strings.NewReplacer(
	"\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u0085", "\n", "\f", "\n",
	"\u2212", "-", "\u2010", "-", "\u2011", "-", "\u2012", "-", "\u2013", "-",
	"\u00a0", " ", "\u2007", " ", "\u2009", " ", "\u202f", " ",
	"\u201c", `"`, "\u201d", `"`, "\u03bc", "µ",
	"\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "",
)

// ReadAll returns the bytes of r, unless there are over MaxBytes.
func ReadAll(r io.Reader) ([]byte, error) {
	b, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if len(b) > MaxBytes {
		return nil, fault.WithHint(fmt.Errorf("the text is longer than %d MiB", MaxBytes>>20), "check that this is the right file, or save it as .npy")
	}
	return b, err
}

// Decode returns all of r as normalised UTF-8.
func Decode(r io.Reader) (string, error) {
	b, err := ReadAll(r)
	if err != nil {
		return "", err
	}
	if b, err = Detect(b).NewDecoder().Bytes(b); err != nil {
		return "", err
	}
	b = bytes.TrimRight(b, "\x00\x1a") // padding, and the end-of-file mark of DOS
	if bytes.ContainsAny(b, "\x00\x01\x02\x03\x04") {
		return "", fault.WithHint(errors.New("the file is binary, not text"), "save it as CSV or .npy")
	}
	return Normalise(string(b)), nil
}

// Normalise ends every line in \n, and puts ASCII for typographic and full-width characters.
func Normalise(s string) string { return toASCII.Replace(width.Fold.String(s)) }

// Detect returns the encoding of a text that begins with b; for UTF-8, encoding.Nop.
func Detect(b []byte) encoding.Encoding {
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
