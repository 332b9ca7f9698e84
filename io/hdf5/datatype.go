package hdf5

import (
	"fmt"
	"slices"
)

// The classes of datatype.
const (
	classInteger = iota
	classFloat
	classTime
	classString
	classBitField
	classOpaque
	classCompound
	classReference
	classEnum
	classVariable
	classArray
	classComplex
)

// Field is a real number within an element of a dataset.
type Field struct {
	Name   string // empty unless the element is a compound
	Descr  string // NumPy's name for its type, such as "<f4"
	Offset int
}

// datatype describes an element.
type datatype struct {
	class  int
	size   int64
	fields []Field // nil unless it is made of numbers
	axes   []int64 // if it is an array of such fields
	text   bool
	what   string // what it is, if not numbers
}

// parseDatatype reads a datatype message. Of a type that is not made of numbers it
// may leave some unread.
func parseDatatype(d *decoder, depth int) (t datatype, err error) {
	first, flags := d.uint(1), d.uint(3)
	version := first >> 4
	t = datatype{class: first & 15, size: d.size(4)}
	if t.size == 0 || depth > 8 {
		return t, damaged("a datatype has no size, or nests too deep")
	}
	switch t.class {
	case classInteger:
		t.parseInteger(d, flags)
	case classFloat:
		t.parseFloat(d, flags)
	case classCompound:
		err = t.parseCompound(d, version, flags&0xffff, depth)
	case classEnum, classArray, classComplex:
		err = t.parseDerived(d, version, flags, depth)
	case classString:
		t.text, t.what = true, "text"
	case classVariable:
		if t.text, t.what = flags&15 == 1, "text"; !t.text {
			t.what = "sequences of variable length"
		}
	case classReference:
		if t.what = "references"; flags&15 != 0 {
			t.class, t.what = classOpaque, "references to regions"
		}
	case classTime:
		t.what = "times"
	case classBitField:
		t.what = "bit fields"
	default:
		t.what = "opaque values"
	}
	if err == nil {
		err = d.check("a datatype")
	}
	return t, err
}

func (t *datatype) setNumber(kind byte, flags int) {
	t.fields = []Field{{Descr: fmt.Sprintf("%c%c%d", "<>"[flags&1], kind, t.size)}}
}

func (t *datatype) parseInteger(d *decoder, flags int) {
	offset, precision := d.size(2), d.size(2)
	if offset != 0 || precision != 8*t.size || !slices.Contains([]int64{1, 2, 4, 8}, t.size) {
		t.what = fmt.Sprintf("%d-bit integers in %d bytes", precision, t.size)
		return
	}
	t.setNumber("ui"[flags>>3&1], flags)
}

func (t *datatype) parseFloat(d *decoder, flags int) {
	const vaxOrder = 1 << 6
	// The first bit and the precision; the first bit and the size of the exponent,
	// and of the mantissa; and the exponent's bias.
	layout := [...]int{d.uint(2), d.uint(2), d.uint(1), d.uint(1), d.uint(1), d.uint(1), d.uint(4)}
	ieee := [][len(layout)]int{{0, 16, 10, 5, 0, 10, 15}, {0, 32, 23, 8, 0, 23, 127}, {0, 64, 52, 11, 0, 52, 1023}}
	if flags&vaxOrder != 0 || int64(layout[1]) != 8*t.size || !slices.Contains(ieee, layout) {
		t.what = fmt.Sprintf("%d-bit floats other than IEEE half, single or double", layout[1])
		return
	}
	t.setNumber('f', flags)
}

// nameAlignment returns the multiple to which the names of members are padded.
func nameAlignment(version int) int {
	if version < 3 {
		return 8
	}
	return 1
}

func (t *datatype) parseCompound(d *decoder, version, members, depth int) error {
	t.what = "compounds that are not all plain numbers"
	var fields []Field
	for range members {
		name, offsetSize, axes := d.name(nameAlignment(version)), 4, 0
		if version >= 3 {
			offsetSize = bytesFor(t.size)
		}
		offset := d.size(offsetSize)
		if version == 1 {
			axes = d.uint(1)
			d.skip(27)
		}
		member, err := parseDatatype(d, depth+1)
		if err != nil || !member.plain() || axes != 0 {
			return err
		}
		if offset+member.size > t.size {
			return damaged("a member lies outside its compound")
		}
		fields = append(fields, Field{name, member.fields[0].Descr, int(offset)})
	}
	slices.SortStableFunc(fields, func(a, b Field) int { return a.Offset - b.Offset })
	t.fields = fields
	return nil
}

// plain reports whether t is one real number.
func (t datatype) plain() bool {
	return len(t.fields) == 1 && t.fields[0].Name == "" && t.axes == nil && t.class != classCompound
}

// parseDerived reads a type that is built on another: an enumeration, which counts
// as its integers; an array; or a complex number.
func (t *datatype) parseDerived(d *decoder, version, flags, depth int) error {
	var axes []int64
	if t.class == classArray {
		axes = make([]int64, d.uint(1))
		if version < 3 {
			d.skip(3)
		}
		for k := range axes {
			axes[k] = d.size(4)
		}
		if version < 3 {
			d.skip(4 * len(axes))
		}
	}
	base, err := parseDatatype(d, depth+1)
	if t.what = base.what; err != nil || base.fields == nil {
		return err
	}
	t.fields, t.axes = base.fields, append(axes, base.axes...)
	size := product(base.size, axes...)
	switch t.class {
	case classEnum:
		for range flags & 0xffff {
			d.name(nameAlignment(version))
		}
		d.skip(flags & 0xffff * int(base.size))
	case classComplex:
		if polar := flags>>1&3 != 0; polar || !base.plain() {
			t.fields, t.what = nil, "complex numbers in polar form"
			return nil
		}
		descr := base.fields[0].Descr
		t.fields, size = []Field{{"real", descr, 0}, {"imag", descr, int(base.size)}}, 2*base.size
	}
	if size != t.size {
		return damaged("a datatype of %d bytes is made of %d", t.size, size)
	}
	return nil
}
