// Package stage stores the named arrays that one stage of a pipeline hands to
// the next, as npz or as a tidy parquet table.
//
// A file holds either one cell, or a grid of (block, bin) cells whose arrays
// are stacked along two leading axes. Beside them it holds shared arrays, which
// have no leading axes, and a JSON text called meta. Of that text this package
// reads only the keys format_version, kind, blocks, bins and shared, and it
// knows nothing of what the arrays mean.
package stage

import (
	"errors"
	"math"
	"slices"
)

// Version is the newest format version that Open reads.
const Version = 1

// ErrNotStage is wrapped by the error of Open for input that is not a stage
// file, and so may be a capture.
var ErrNotStage = errors.New("not a bfkit stage file")

// Format is a kind of file that a Writer writes.
type Format string

// The formats, named as their extensions are.
const (
	NPZ     Format = "npz"
	Parquet Format = "parquet"
	NPY     Format = "npy" // the first member alone
)

// Type tells which slice of an Array holds its elements.
type Type string

// The types, named as in NumPy.
const (
	Complex Type = "complex128"
	Real    Type = "float64"
	Int     Type = "int64"
)

// Array is a named array in row-major order. Exactly one of Complex, Real and
// Int is not nil, except that an array with no elements may be written with none.
type Array struct {
	Name    string
	Shape   []int // of one cell; empty for a scalar; an axis may be 0 long
	Complex []complex128
	Real    []float64
	Int     []int64
}

// Cell holds the arrays of one (block, bin), the main array first. Every cell
// of a file has the same names, types and ranks.
type Cell []Array

// Get returns the array called name, and whether there is one.
func (c Cell) Get(name string) (Array, bool) {
	i := slices.IndexFunc(c, func(a Array) bool { return a.Name == name })
	if i < 0 {
		return Array{}, false
	}
	return c[i], true
}

// Member describes an array of a file.
type Member struct {
	Name   string `json:"name"`
	Type   Type   `json:"type"`
	Shape  []int  `json:"shape"` // with the leading axes, if it has them
	Shared bool   `json:"-"`
}

// newArray returns an array of zeros.
func newArray(name string, t Type, shape []int) Array {
	a := Array{Name: name, Shape: slices.Clone(shape)}
	switch n := count(shape); t {
	case Complex:
		a.Complex = make([]complex128, n)
	case Int:
		a.Int = make([]int64, n)
	default:
		a.Real = make([]float64, n)
	}
	return a
}

// elementType returns "" if a has no slice.
func (a Array) elementType() Type {
	switch {
	case a.Complex != nil:
		return Complex
	case a.Real != nil:
		return Real
	case a.Int != nil:
		return Int
	}
	return ""
}

func (a Array) length() int { return len(a.Complex) + len(a.Real) + len(a.Int) }

// padded returns a, grown with zeros to shape.
func (a Array) padded(shape []int) Array {
	if slices.Equal(a.Shape, shape) {
		return a
	}
	out := newArray(a.Name, a.elementType(), shape)
	place(out.Complex, a.Complex, shape, a.Shape)
	place(out.Real, a.Real, shape, a.Shape)
	place(out.Int, a.Int, shape, a.Shape)
	return out
}

// place copies src, of shape inner, into the corner of dst, of shape outer.
func place[T complex128 | float64 | int64](dst, src []T, outer, inner []int) {
	if len(src) == 0 || len(inner) <= 1 {
		copy(dst, src)
		return
	}
	to, from := len(dst)/outer[0], len(src)/inner[0]
	for i := range inner[0] {
		place(dst[i*to:][:to], src[i*from:][:from], outer[1:], inner[1:])
	}
}

// count returns the number of elements of shape, or −1 if an axis is negative
// or their size in bytes might overflow.
func count(shape []int) int {
	n := 1
	for _, axis := range shape {
		if axis < 0 || axis > 0 && n > math.MaxInt/32/axis {
			return -1
		}
		n *= axis
	}
	return n
}

// advance steps index to the next element of shape, in row-major order.
func advance(index, shape []int) {
	for axis := len(shape) - 1; axis >= 0; axis-- {
		if index[axis]++; index[axis] < shape[axis] {
			return
		}
		index[axis] = 0
	}
}
