package text

import (
	"errors"
	"io"
	"strings"

	"bfkit/io/internal/charset"

	"golang.org/x/text/encoding/charmap"
)

// ReadList reads a name a line, in any of the package's encodings and line
// endings, and skips blank lines. Since the names may be those of files, no
// character is respelt, and bytes that are not Unicode are kept as they are.
func ReadList(r io.Reader) ([]string, error) {
	b, err := charset.ReadAll(r)
	if err != nil {
		return nil, err
	}
	if e := charset.Detect(b); e != charmap.Windows1252 {
		if b, err = e.NewDecoder().Bytes(b); err != nil {
			return nil, err
		}
	}
	text := strings.TrimRight(string(b), "\x00\x1a")
	if strings.Contains(text, "\x00") {
		return nil, errors.New("the file is binary, not a list with a name a line")
	}
	var names []string
	for name := range strings.FieldsFuncSeq(text, func(c rune) bool { return c == '\n' || c == '\r' }) {
		// Lists that were joined have a mark at the start of each.
		if name = strings.TrimPrefix(name, "\ufeff"); strings.TrimSpace(name) != "" {
			names = append(names, name)
		}
	}
	return names, nil
}
