package hdf5

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Dataset describes an array.
type Dataset struct {
	// Shape is in C order. If each element is itself an array, its axes come last.
	Shape []int

	// Fields are the numbers in an element of Size bytes: one, or the members of a
	// compound in stored order. If they are nil, Holds says what there is instead.
	Fields []Field
	Size   int
	Holds  string

	object *Object
	typ    datatype
	space  dataspace
}

type dataspace struct {
	shape []int64
	limit []int64 // what the shape may grow to, or undefined
}

// Dataset describes o, which must be a dataset.
func (o *Object) Dataset() (*Dataset, error) {
	typeMessage, typeErr := o.message(msgDatatype)
	spaceMessage, spaceErr := o.message(msgDataspace)
	if typeMessage == nil || spaceMessage == nil || !o.IsDataset() {
		return nil, cmp.Or(typeErr, spaceErr, damaged("the object at byte %d is not a whole dataset", o.address))
	}
	t, typeErr := parseDatatype(typeMessage, 0)
	space, spaceErr := parseDataspace(spaceMessage)
	if err := cmp.Or(typeErr, spaceErr); err != nil {
		return nil, err
	}
	if product(t.size, space.shape...) > maxBytes || len(space.shape)+len(t.axes) > maxAxes {
		return nil, damaged("the shape %v claims more values than any file holds", space.shape)
	}
	s := &Dataset{Fields: t.fields, Size: int(t.size / product(1, t.axes...)), object: o, typ: t, space: space}
	for _, n := range slices.Concat(space.shape, t.axes) {
		s.Shape = append(s.Shape, int(n))
	}
	if t.fields == nil {
		s.Holds = t.what
	}
	return s, nil
}

func parseDataspace(d *decoder) (s dataspace, err error) {
	const null = 2
	version, rank, flags, class := d.uint(1), d.uint(1), d.uint(1), d.uint(1)
	switch {
	case rank > maxAxes:
		return s, damaged("a shape has %d axes", rank)
	case version == 1:
		d.skip(4)
	case class == null:
		return dataspace{[]int64{0}, []int64{0}}, nil
	}
	for range rank {
		s.shape = append(s.shape, d.length())
	}
	s.limit = slices.Clone(s.shape)
	for k := 0; flags&1 != 0 && k < rank; k++ {
		if s.limit[k] = d.sizeOrUndefined(d.file.lengthSize); s.limit[k] != undefined && s.limit[k] < s.shape[k] {
			return s, damaged("the shape %v is over its own limit", s.shape)
		}
	}
	return s, d.check("a shape")
}

// size returns the bytes in all the elements.
func (s *Dataset) size() int64 { return product(s.typ.size, s.space.shape...) }

// fillValue returns the element that stands wherever none was written, or nil for zeros.
func (s *Dataset) fillValue() ([]byte, error) {
	d, err := s.object.message(msgFill)
	switch {
	case err != nil:
	case d == nil:
		d, err = s.object.message(msgOldFill)
	case d.uint(1) < 3:
		if d.skip(2); d.uint(1) == 0 {
			return nil, nil
		}
	case d.uint(1)&(1<<5) == 0:
		return nil, nil
	}
	if d == nil {
		return nil, err
	}
	size := d.size(4)
	if size == 0 {
		return nil, nil
	}
	if size != s.typ.size {
		return nil, damaged("a fill value has %d bytes, and an element %d", size, s.typ.size)
	}
	return d.bytes(int(size)), d.check("a fill value")
}

// References returns the objects that a dataset of references points to, in C
// order. One that was never set is nil.
func (s *Dataset) References() (objects []*Object, err error) {
	f := s.object.file
	if s.typ.class != classReference || s.typ.size < int64(f.offsetSize) || s.typ.size > 8 {
		return nil, errors.New("the dataset does not hold references to objects")
	}
	if s.size()/s.typ.size > maxMembers {
		return nil, fmt.Errorf("a dataset has more references than the limit of %d", maxMembers)
	}
	values, err := s.open(0)
	if err != nil {
		return nil, err
	}
	stored := make([]byte, s.size())
	if err := errors.Join(readAt(values, stored, 0), values.Close()); err != nil {
		return nil, err
	}
	known := map[int64]*Object{0: nil, undefined: nil}
	for reference := range slices.Chunk(stored, int(s.typ.size)) {
		address := f.decode(reference).address()
		if _, ok := known[address]; !ok {
			if known[address], err = f.object(address); err != nil {
				return nil, err
			}
		}
		objects = append(objects, known[address])
	}
	return objects, nil
}
