package hdf5

import (
	"cmp"
	"slices"
	"strings"

	"bfkit/io/internal/sample"
)

// Attribute is a named value on an object. If it is neither real numbers nor one
// string, it has only its name.
type Attribute struct {
	Name    string
	Numbers []float64
	Text    string
}

// Attributes returns the attributes of o, by name.
func (o *Object) Attributes() (all []Attribute, err error) {
	err = o.eachMessage(attributeStorage, func(m message) error {
		d, err := o.file.content(m)
		if err != nil {
			return err
		}
		a, err := parseAttribute(d)
		all = append(all, a)
		return err
	})
	slices.SortFunc(all, func(a, b Attribute) int { return strings.Compare(a.Name, b.Name) })
	return all, err
}

func parseAttribute(d *decoder) (a Attribute, err error) {
	f := d.file
	version, shared := d.uint(1), d.uint(1)
	nameSize, typeSize, spaceSize, align := d.uint(2), d.uint(2), d.uint(2), 1
	switch version {
	case 1:
		shared, align = 0, 8
	case 3:
		d.skip(1) // the name's character set
	}
	a.Name = untilZero(d.bytes(roundUp(nameSize, align)))
	typeField, typeErr := f.content(message{msgDatatype, shared & 1 * flagShared, d.bytes(roundUp(typeSize, align))})
	spaceField, spaceErr := f.content(message{msgDataspace, shared >> 1 & 1 * flagShared, d.bytes(roundUp(spaceSize, align))})
	if err := cmp.Or(d.check("an attribute"), typeErr, spaceErr); err != nil {
		return a, err
	}
	t, typeErr := parseDatatype(typeField, 0)
	space, spaceErr := parseDataspace(spaceField)
	if err := cmp.Or(typeErr, spaceErr); err != nil {
		return a, err
	}
	size := product(t.size, space.shape...)
	if size > int64(len(d.rest)) {
		return a, damaged("the attribute %.64q is shorter than its shape needs", a.Name)
	}
	switch value := d.rest[:size]; {
	case t.plain():
		a.Numbers, err = numbers(value, t.fields[0].Descr)
	case !t.text || size != t.size:
	case t.class == classString:
		a.Text = strings.TrimRight(untilZero(value), " ")
	default:
		a.Text, err = f.globalText(f.decode(value))
	}
	return a, err
}

func numbers(stored []byte, descr string) ([]float64, error) {
	t, err := sample.ParseNumPy(descr)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(stored)/t.Size)
	sample.Decode(values, 1, slices.Clone(stored), t)
	return values, nil
}

// globalText returns a string of variable length, which is kept in a global heap.
// It is cut at maxText bytes, as many attributes may lead to one string.
func (f *file) globalText(id *decoder) (string, error) {
	const what, mark, maxText = "a global heap", "GCOL\x01", 4 << 10
	length, address, index := id.uint(4), id.address(), id.uint(4)
	if length == 0 {
		return "", nil
	}
	d, err := f.readMarked(what, mark, address, int64(3+f.lengthSize))
	if err != nil {
		return "", err
	}
	d.skip(3)
	if d, err = f.read(address, d.length()); err != nil {
		return "", err
	}
	for d.skip(roundUp(8+f.lengthSize, 8)); !d.short; {
		number := d.uint(2)
		d.skip(6)
		size := int(min(d.length(), maxBlock))
		d.skip(8 - f.lengthSize)
		if object := d.bytes(roundUp(size, 8)); number == index && !d.short {
			return untilZero(object[:min(size, length, maxText)]), nil
		}
	}
	return "", damaged("a string is missing from the global heap at byte %d", address)
}
