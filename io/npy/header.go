// Package npy reads and writes NumPy's npy files and npz archives.
//
// Headers are parsed here, as any writer may space and order them. Small
// arrays and the members of archives are read by github.com/sbinet/npyio,
// behind checks for what it gets wrong. Bulk payloads are left to the caller
// to stream: ReadHeader stops where the payload starts.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// Magic begins every npy file.
const Magic = "\x93NUMPY"

const (
	maxHeader = 1 << 20 // bytes
	maxAxes   = 32
	alignment = 64
	// firstAxisDigits is the room kept for the size of the first axis.
	firstAxisDigits = 19
)

// Header describes the payload of an npy file.
type Header struct {
	Descr   string  // NumPy's type string, such as "<c16"; "" for a record
	Fields  []Field // the fields of a record, in stored order
	Fortran bool    // the first axis, not the last, varies fastest
	Shape   []int   // empty for a scalar
}

// Field is one field of a record.
type Field struct {
	Name  string
	Descr string // "" if the field is itself an array or a record
}

// ReadHeader reads a header of version 1, 2 or 3, and leaves r at the payload.
// The shape is a claim: check it against the input before allocating for it.
func ReadHeader(r io.Reader) (Header, error) {
	size, err := readPreamble(r)
	if err != nil {
		return Header{}, err
	}
	text, err := io.ReadAll(io.LimitReader(r, size))
	if err != nil {
		return Header{}, err
	}
	if int64(len(text)) < size {
		return Header{}, errCutHeader
	}
	h, err := parseHeader(string(text))
	if err != nil {
		return Header{}, fmt.Errorf("damaged npy header: %w", err)
	}
	return h, nil
}

var errCutHeader = errors.New("the file is cut short inside its npy header")

// readPreamble returns the length of the header's text.
func readPreamble(r io.Reader) (int64, error) {
	var b [12]byte
	fill := func(p []byte) error {
		_, err := io.ReadFull(r, p)
		if err == io.EOF || err == io.ErrUnexpectedEOF {
			return errCutHeader
		}
		return err
	}
	if err := fill(b[:10]); err != nil {
		return 0, err
	}
	if string(b[:6]) != Magic {
		return 0, errors.New("not an npy file")
	}
	switch b[6] {
	case 1:
	case 2, 3:
		if err := fill(b[10:]); err != nil {
			return 0, err
		}
	default:
		return 0, fmt.Errorf("npy format version %d.%d is unknown; versions 1 to 3 are read", b[6], b[7])
	}
	size := int64(binary.LittleEndian.Uint32(b[8:]))
	if size > maxHeader {
		return 0, fmt.Errorf("the npy header claims %d bytes, over the limit of %d", size, maxHeader)
	}
	return size, nil
}

// Len returns the number of elements. For a Header from ReadHeader it is below
// 2⁵⁶, so that a count of bytes does not overflow either.
func (h Header) Len() int {
	n := 1
	for _, size := range h.Shape {
		n *= size
	}
	return n
}

// Bytes returns the header as NumPy spells it. Its length is a multiple of 64,
// and does not depend on the size of the first axis, so a writer that learns
// that size last can overwrite the header in place.
func (h Header) Bytes() []byte {
	order := "False"
	if h.Fortran {
		order = "True"
	}
	text := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': %s, }", h.descr(), order, FormatShape(h.Shape))
	length := len(text) + 1
	if len(h.Shape) > 0 {
		length += firstAxisDigits - len(strconv.Itoa(h.Shape[0]))
	}
	padded := func(preamble int) int { return (preamble+length+alignment-1)/alignment*alignment - preamble }

	b, size := []byte(Magic), padded(10)
	if size <= math.MaxUint16 {
		b = binary.LittleEndian.AppendUint16(append(b, 1, 0), uint16(size))
	} else {
		size = padded(12)
		b = binary.LittleEndian.AppendUint32(append(b, 2, 0), uint32(size))
	}
	return append(b, text+strings.Repeat(" ", size-len(text)-1)+"\n"...)
}

// descr returns the type as a Python literal.
func (h Header) descr() string {
	if h.Fields == nil {
		return "'" + h.Descr + "'"
	}
	fields := make([]string, len(h.Fields))
	for i, f := range h.Fields {
		fields[i] = fmt.Sprintf("(%s, '%s')", strconv.QuoteToASCII(f.Name), f.Descr)
	}
	return "[" + strings.Join(fields, ", ") + "]"
}

// FormatShape spells a shape as NumPy does: (), (3,) or (3, 4).
func FormatShape(shape []int) string {
	sizes := make([]string, len(shape))
	for i, size := range shape {
		sizes[i] = strconv.Itoa(size)
	}
	if len(sizes) == 1 {
		return "(" + sizes[0] + ",)"
	}
	return "(" + strings.Join(sizes, ", ") + ")"
}
