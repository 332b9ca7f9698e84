// Package mat reads the numeric arrays of MATLAB files of versions 4 and 5,
// which is what save writes with -v4, -v6 and -v7.
//
// List reads only descriptions. Open gives one array's stored bytes, for the
// caller to read in any order.
package mat

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"bfkit/internal/sys/spool"
)

const (
	maxVariables = 10000 // fields of structs included
	maxDepth     = 16    // of structs in structs
	maxAxes      = 32
	maxName      = 255
	maxElements  = 1 << 56
)

// Variable describes a variable, or a field of a struct.
type Variable struct {
	Name string // a field is called struct.field

	// Class is MATLAB's name, such as "double", "int16", "logical", "char",
	// "cell" or "sparse". A "struct" is empty or an array of structs: a single
	// struct is listed as its fields.
	Class string

	Shape   []int // the first axis varies fastest
	Complex bool

	open func(v *Variable, into *Values) error // nil unless numeric
	list func(v *Variable, into *lister) error // nil unless a cell array or an array of structs
}

// Numeric reports whether v is a full array of numbers.
func (v *Variable) Numeric() bool { return v.open != nil }

// Elements lists what a cell array or an array of structs holds, under the names
// that MATLAB gives them, such as c{2} and s(2).x. For any other class it returns nil.
func (v *Variable) Elements() ([]Variable, error) {
	var l lister
	if v.list != nil {
		if err := v.list(v, &l); err != nil {
			return nil, fmt.Errorf("variable %q: %w", v.Name, explain(err))
		}
	}
	return l.variables, nil
}

// length returns the number of elements, or maxElements if that is fewer.
func (v *Variable) length() int64 {
	n := 1.0
	for _, size := range v.Shape {
		n *= float64(size)
	}
	return int64(min(n, maxElements))
}

// Part is the real or the imaginary part of an array. MATLAB stores each in the
// narrowest type that holds its values, whatever the class.
type Part struct {
	Descr string // NumPy's name for the stored type, such as "<f8"
	Data  *io.SectionReader
}

// Values is the contents of a numeric variable.
type Values struct {
	Parts []Part // the real part, then the imaginary part if there is one

	inflated spool.Buffer
}

// Open finds the values of a numeric variable. If they are compressed, it
// inflates them into scratch space, which Close frees.
func (v *Variable) Open() (*Values, error) {
	if !v.Numeric() {
		return nil, fmt.Errorf("variable %q is of class %s, not a full array of numbers", v.Name, v.Class)
	}
	values := new(Values)
	if err := v.open(v, values); err != nil {
		return nil, errors.Join(fmt.Errorf("variable %q: %w", v.Name, explain(err)), values.Close())
	}
	return values, nil
}

// Close frees any scratch space.
func (v *Values) Close() error { return v.inflated.Close() }

// Version returns the version of the MAT file that begins with head: 4, 5, or
// 7 for version 7.3, which is HDF5 and is read by package hdf5. It returns 0 for other files.
func Version(head []byte) int {
	if len(head) >= fileHeaderSize && !slices.Contains(head[:4], 0) {
		switch string(head[fileHeaderSize-4 : fileHeaderSize]) {
		case "\x00\x01IM", "\x01\x00MI":
			return 5
		case "\x00\x02IM", "\x02\x00MI":
			return 7
		}
	}
	if _, ok := parseHeader4(head); ok {
		return 4
	}
	return 0
}

// List returns the variables of a MAT file, in stored order.
func List(file *io.SectionReader) ([]Variable, error) {
	head, err := readUpTo(file, 0, header4Size+maxName+1)
	if err != nil {
		return nil, err
	}
	var l lister
	switch Version(head) {
	case 4:
		err = l.list4(file)
	case 5:
		err = l.list5(file, head)
	default:
		return nil, errors.New("not a MAT file of version 4 or 5")
	}
	if err != nil {
		return nil, explain(err)
	}
	return l.variables, nil
}

type lister struct{ variables []Variable }

func (l *lister) add(v Variable) error {
	if len(l.variables) == maxVariables {
		return fmt.Errorf("the MAT file has more variables and fields than the limit of %d", maxVariables)
	}
	l.variables = append(l.variables, v)
	return nil
}

func readUpTo(file *io.SectionReader, offset, n int64) ([]byte, error) {
	return io.ReadAll(io.NewSectionReader(file, offset, n))
}

var errCut = errors.New("the MAT file is cut short: an element claims more bytes than there are")

func explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCut
	}
	return err
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("the MAT file is damaged: "+format, args...)
}
