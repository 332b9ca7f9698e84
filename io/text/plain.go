package text

import "io"

// ReadPlain returns all of a text in any of the package's encodings as UTF-8,
// with lines that end in \n, and with ASCII for typographic dashes and spaces.
func ReadPlain(r io.Reader) (string, error) { return decode(r) }
