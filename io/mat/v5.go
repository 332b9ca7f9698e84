package mat

import (
	"encoding/binary"
	"io"
	"slices"
)

const fileHeaderSize = 128

// The flags of an array: its class in the low byte, then these bits.
const (
	flagLogical = 1 << 9
	flagComplex = 1 << 11
)

const (
	classCell   = 1
	classStruct = 2
	classDouble = 6 // the first numeric class
	classUint64 = 15
	classOpaque = 17
)

var classNames = []string{
	1: "cell", "struct", "object", "char", "sparse", "double", "single",
	"int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "function_handle", "object",
}

func (l *lister) list5(file *io.SectionReader, head []byte) error {
	s := &scanner{order: binary.LittleEndian, stored: file}
	if head[fileHeaderSize-2] == 'M' {
		s.order = binary.BigEndian
	}
	for at := int64(fileHeaderSize); at < file.Size(); {
		e, err := s.element(at, file.Size())
		if err != nil {
			return err
		}
		if err := l.variable(s, e); err != nil {
			return err
		}
		at = e.next
	}
	return nil
}

// variable lists an element at the top level of the file.
func (l *lister) variable(s *scanner, e element) (err error) {
	if e.typ == miCompressed {
		if s, err = inflate(io.NewSectionReader(s.stored, e.start, e.size()), s.order); err != nil {
			return err
		}
		if e, err = s.element(0, maxRatio*e.size()); err != nil {
			return err
		}
	}
	return l.matrix(s, e, "", 0)
}

// matrix lists the array in e. A field is given its name; a variable holds its own.
func (l *lister) matrix(s *scanner, e element, name string, depth int) error {
	if e.typ != miMatrix {
		return damaged("an element of type %d stands where an array should", e.typ)
	}
	if e.size() == 0 {
		return nil // a field that was never set
	}
	v, class, err := s.describe(&e)
	if err != nil {
		return err
	}
	if depth > 0 {
		v.Name = name
	}
	switch {
	case v.Name == "":
		return nil // MATLAB's own store for objects
	case class == classStruct && v.length() == 1:
		return l.fields(s, e, 1, func(int64) string { return v.Name }, depth)
	case class == classStruct, class == classCell:
		source, compressed := scanner{order: s.order, stored: s.stored}, s.inflater != nil
		v.list = func(v *Variable, into *lister) (err error) {
			s := &source
			if compressed {
				if s, err = inflate(s.stored, s.order); err != nil {
					return err
				}
			}
			return into.elements(s, e, v, depth)
		}
	case class >= classDouble && class <= classUint64 && v.Class != "logical":
		source := scanner{order: s.order, stored: s.stored} // keeps no inflater alive
		compressed := s.inflater != nil
		v.open = func(v *Variable, into *Values) error {
			if compressed {
				return source.inflateParts(e, v, into)
			}
			return source.findParts(e, v, into)
		}
	}
	return l.add(v)
}

// describe reads the flags, the shape and the name of an array, and moves rest
// past them.
func (s *scanner) describe(rest *element) (v Variable, class int, err error) {
	flags, err := s.takeInts(rest, "a set of flags", 2)
	if err != nil {
		return v, 0, err
	}
	if class = flags[0] & 0xff; class == 0 || class >= len(classNames) {
		return v, 0, damaged("an array has the unknown class %d", class)
	}
	v.Class, v.Complex = classNames[class], flags[0]&flagComplex != 0
	if flags[0]&flagLogical != 0 {
		v.Class = "logical"
	}
	if class != classOpaque {
		if v.Shape, err = s.takeInts(rest, "a shape", maxAxes); err != nil {
			return v, 0, err
		}
		if slices.Min(v.Shape) < 0 {
			return v, 0, damaged("an array has the shape %v", v.Shape)
		}
	}
	_, name, err := s.take(rest, "a name", maxName)
	v.Name = string(name)
	return v, class, err
}

// findParts finds the parts of v, which are the elements in rest.
func (s *scanner) findParts(rest element, v *Variable, into *Values) error {
	for len(into.Parts) == 0 || v.Complex && len(into.Parts) == 1 {
		e, err := s.element(rest.start, rest.end)
		if err != nil {
			return err
		}
		t, ok := types5[e.typ]
		if !ok {
			return damaged("numbers are stored as the unknown type %d", e.typ)
		}
		if e.size() != v.length()*t.size {
			return damaged("the shape %v claims %d values, but %d are stored", v.Shape, v.length(), e.size()/t.size)
		}
		into.Parts = append(into.Parts, Part{Descr: t.descr(s.order), Data: io.NewSectionReader(s.stored, e.start, e.size())})
		rest.start = e.next
	}
	return nil
}

// inflateParts is findParts for compressed elements.
func (s *scanner) inflateParts(rest element, v *Variable, into *Values) error {
	if most := 2 * (tagSize + 8*v.length()); rest.size() > most {
		return damaged("the shape %v needs at most %d bytes, but claims %d", v.Shape, most, rest.size())
	}
	z, err := inflate(s.stored, s.order)
	if err != nil {
		return err
	}
	r, err := z.reader(rest.start, rest.size())
	if err != nil {
		return err
	}
	if _, err := io.Copy(&into.inflated, r); err != nil {
		return err
	}
	if _, err := io.Copy(io.Discard, z.inflater); err != nil { // the checksum comes last
		return err
	}
	plain := scanner{order: s.order, stored: into.inflated.Reader()}
	return plain.findParts(element{end: into.inflated.Size()}, v, into)
}
