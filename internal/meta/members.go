package meta

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/io/stage"
)

// Reals returns the member for a vector.
func Reals(name string, values []float64) stage.Array {
	if values == nil {
		values = []float64{}
	}
	return stage.Array{Name: name, Shape: []int{len(values)}, Real: values}
}

// Scalar returns the member for a number.
func Scalar(name string, value float64) stage.Array {
	return stage.Array{Name: name, Real: []float64{value}}
}

// Matrix returns the member for m, which has this shape and is nil if it is all zero.
func Matrix(name string, m *mat.CDense, rows, columns int) stage.Array {
	data := make([]complex128, rows*columns)
	if m != nil {
		mat.NewCDense(rows, columns, data).Copy(m)
	}
	return stage.Array{Name: name, Shape: []int{rows, columns}, Complex: data}
}

// AnyLength stands for an axis whose length is not fixed.
const AnyLength = -1

// Members takes arrays from a stored cell.
type Members struct {
	Cell stage.Cell
	Err  error // the first fault that Get met
}

// Get returns an array of the given type and shape, with finite values.
func (m *Members) Get(name string, kind stage.Type, shape ...int) stage.Array {
	a, found := m.Cell.Get(name)
	fits := slices.EqualFunc(a.Shape, shape, func(got, want int) bool { return got == want || want == AnyLength })
	typed := map[stage.Type]bool{stage.Complex: a.Complex != nil, stage.Real: a.Real != nil, stage.Int: a.Int != nil}[kind]
	switch {
	case m.Err != nil:
	case !found:
		m.Err = fmt.Errorf("it has no member %s", name)
	case !fits || !typed && !slices.Contains(a.Shape, 0):
		m.Err = fmt.Errorf("its member %s, of shape %v, is not the %s array of shape %v that its meta implies", name, a.Shape, kind, shape)
	case slices.ContainsFunc(a.Complex, linalg.NotFinite) || slices.ContainsFunc(a.Real, func(v float64) bool { return math.IsNaN(v - v) }):
		m.Err = fmt.Errorf("its member %s holds NaN or infinity", name)
	}
	return a
}
