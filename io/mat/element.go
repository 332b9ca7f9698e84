package mat

import (
	"compress/zlib"
	"encoding/binary"
	"io"
)

// Types of the data elements of version 5.
const (
	miInt32      = 5
	miUint32     = 6
	miMatrix     = 14
	miCompressed = 15
)

const (
	tagSize = 8
	// maxRatio is the most that deflate can expand.
	maxRatio = 1032
)

// storedType is a type of number, by NumPy's code for it.
type storedType struct {
	code string
	size int64
}

func (t storedType) descr(order binary.ByteOrder) string {
	if order == binary.BigEndian {
		return ">" + t.code
	}
	return "<" + t.code
}

// types5 are the stored types of version 5, by the type of their element.
var types5 = map[uint32]storedType{
	1: {"i1", 1}, 2: {"u1", 1}, 3: {"i2", 2}, 4: {"u2", 2}, 5: {"i4", 4}, 6: {"u4", 4},
	7: {"f4", 4}, 9: {"f8", 8}, 12: {"i8", 8}, 13: {"u8", 8},
}

// element is the extent of a data element within a scanner's bytes.
type element struct {
	typ        uint32
	start, end int64 // of the data
	next       int64 // after the padding
}

func (e element) size() int64 { return e.end - e.start }

// scanner reads data elements at rising offsets of the file, or of one
// compressed element as it is inflated.
type scanner struct {
	order    binary.ByteOrder
	stored   *io.SectionReader
	inflater io.Reader // nil if stored is not compressed
	at       int64     // in inflater
}

// inflate returns a scanner at the start of what compressed holds.
func inflate(compressed *io.SectionReader, order binary.ByteOrder) (*scanner, error) {
	z, err := zlib.NewReader(io.NewSectionReader(compressed, 0, compressed.Size()))
	if err != nil {
		return nil, inflateError(err)
	}
	return &scanner{order: order, stored: compressed, inflater: checkedInflater{z}}, nil
}

// checkedInflater tells damage to its source from errors of whoever reads it.
type checkedInflater struct{ io.Reader }

func (c checkedInflater) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = inflateError(err)
	}
	return n, err
}

func inflateError(err error) error { return damaged("its compressed data is bad (%v)", err) }

// reader returns a reader of n bytes from offset.
func (s *scanner) reader(offset, n int64) (io.Reader, error) {
	if s.inflater == nil {
		return io.NewSectionReader(s.stored, offset, n), nil
	}
	_, err := io.CopyN(io.Discard, s.inflater, offset-s.at)
	s.at = offset + n
	return io.LimitReader(s.inflater, n), err
}

func (s *scanner) read(offset, n int64) ([]byte, error) {
	r, err := s.reader(offset, n)
	if err != nil {
		return nil, err
	}
	b := make([]byte, n)
	_, err = io.ReadFull(r, b)
	return b, err
}

// element reads the tag at offset, of an element that must end by limit.
func (s *scanner) element(offset, limit int64) (element, error) {
	if offset+tagSize > limit {
		return element{}, errCut
	}
	b, err := s.read(offset, 4)
	if err != nil {
		return element{}, err
	}
	typ := s.order.Uint32(b)
	if size := int64(typ >> 16); size > 4 {
		return element{}, damaged("a small element claims %d bytes", size)
	} else if size > 0 { // up to four bytes share the tag
		return element{typ: typ & 0xffff, start: offset + 4, end: offset + 4 + size, next: offset + tagSize}, nil
	}
	if b, err = s.read(offset+4, 4); err != nil {
		return element{}, err
	}
	start, size := offset+tagSize, int64(s.order.Uint32(b))
	if start+size > limit {
		return element{}, errCut
	}
	e := element{typ: typ, start: start, end: start + size, next: start + size}
	if typ != miCompressed {
		e.next += -size & 7
	}
	return e, nil
}

// take reads the data of the first element in rest, and moves rest past it.
func (s *scanner) take(rest *element, what string, limit int64) (element, []byte, error) {
	e, err := s.element(rest.start, rest.end)
	if err != nil {
		return e, nil, err
	}
	if e.size() > limit {
		return e, nil, damaged("%s of %d bytes is over the limit of %d", what, e.size(), limit)
	}
	rest.start = e.next
	b, err := s.read(e.start, e.size())
	return e, b, err
}

// takeInts is take for at least one 32-bit integer, and at most limit.
func (s *scanner) takeInts(rest *element, what string, limit int64) ([]int, error) {
	e, b, err := s.take(rest, what, 4*limit)
	if err != nil {
		return nil, err
	}
	if e.typ != miInt32 && e.typ != miUint32 || len(b) == 0 || len(b)%4 != 0 {
		return nil, damaged("%s is not a list of integers", what)
	}
	ints := make([]int, len(b)/4)
	for i := range ints {
		ints[i] = int(int32(s.order.Uint32(b[4*i:])))
	}
	return ints, nil
}
