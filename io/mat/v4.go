package mat

import (
	"bytes"
	"encoding/binary"
	"io"
)

const header4Size = 20

// types4 are the stored types of version 4, by their code.
var types4 = []storedType{{"f8", 8}, {"f4", 4}, {"i4", 4}, {"i2", 2}, {"u2", 2}, {"u1", 1}}

// header4 precedes each variable of version 4.
type header4 struct {
	Variable
	descr string
	width int64
	size  int64 // of the header and the name
}

// parseHeader4 is strict, since it stands in for the magic number that version
// 4 lacks.
func parseHeader4(b []byte) (h header4, ok bool) {
	if len(b) < header4Size {
		return h, false
	}
	// The type's decimal digits are byte order, 0, stored type and class.
	order, machine := binary.ByteOrder(binary.LittleEndian), int64(0)
	if order.Uint32(b) >= 1000 {
		order, machine = binary.BigEndian, 1000
	}
	field := func(i int) int64 { return int64(int32(order.Uint32(b[4*i:]))) }
	code, rows, columns, imaginary, nameSize := field(0)-machine, field(1), field(2), field(3), field(4)
	if code < 0 || code/10 >= int64(len(types4)) || code%10 > 2 || rows < 0 || columns < 0 || imaginary&^1 != 0 ||
		nameSize < 2 || nameSize > min(maxName+1, int64(len(b)-header4Size)) {
		return h, false
	}
	name, _, terminated := bytes.Cut(b[header4Size:][:nameSize], []byte{0})
	if !terminated || len(name) == 0 || bytes.ContainsFunc(name, func(c rune) bool { return c < ' ' || c > '~' }) {
		return h, false
	}
	stored := types4[code/10]
	h = header4{descr: stored.descr(order), width: stored.size, size: header4Size + nameSize}
	h.Name, h.Shape, h.Complex = string(name), []int{int(rows), int(columns)}, imaginary == 1
	h.Class = []string{"double", "char", "sparse"}[code%10]
	if h.Class == "double" && stored.code == "f4" {
		h.Class = "single"
	}
	return h, true
}

func (l *lister) list4(file *io.SectionReader) error {
	for at := int64(0); at < file.Size(); {
		head, err := readUpTo(file, at, header4Size+maxName+1)
		if err != nil {
			return err
		}
		h, ok := parseHeader4(head)
		if !ok {
			return damaged("no variable starts at byte %d", at)
		}
		at += h.size
		parts := make([]Part, 1, 2)
		if h.Complex && h.Class != "sparse" {
			parts = parts[:2]
		}
		for i := range parts {
			parts[i] = Part{Descr: h.descr, Data: io.NewSectionReader(file, at, h.length()*h.width)}
			if at += parts[i].Data.Size(); at > file.Size() {
				return errCut
			}
		}
		if h.Class == "double" || h.Class == "single" {
			h.open = func(_ *Variable, into *Values) error {
				into.Parts = parts
				return nil
			}
		}
		if err := l.add(h.Variable); err != nil {
			return err
		}
	}
	return nil
}
