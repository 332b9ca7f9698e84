package capture

import (
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/internal/sample"
	"bfkit/io/npy"
)

// maxMatrix is the most values that ReadMatrix takes.
const maxMatrix = maxSensors * maxSensors

// ReadMatrix reads a numeric array of one or two axes from an npy, npz, MAT or
// HDF5 file, as it is stored: a vector becomes one row. The variable may be empty if
// the file holds a lone matrix, and is ignored for npy.
//
// For a file of another kind, the error wraps ErrUnknownFormat and nothing is
// consumed.
func ReadMatrix(in *input.File, variable string) (*mat.CDense, error) {
	m, err := readMatrix(in, variable)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name, err)
	}
	return m, nil
}

func readMatrix(in *input.File, variable string) (*mat.CDense, error) {
	head := in.Peek(headSize)
	format, _ := recognise(in.Name, head)
	if !format.has(holdsMatrices) {
		return nil, unknownError("is not an npy, npz, MAT or HDF5 file")
	}
	if _, err := in.Section(); err != nil {
		return nil, err
	}
	a, err := format.open(in, Options{Var: variable})
	if err != nil {
		return nil, err
	}
	defer a.close()
	if len(a.shape) > 2 {
		return nil, fault.WithHint(fmt.Errorf("has the shape %s, but a vector or a matrix is needed", npy.FormatShape(a.shape)), "save the part that you mean by itself")
	}
	a.shape = append(slices.Repeat([]int{1}, 2-len(a.shape)), a.shape...)
	v, err := wholeView(a)
	if err != nil {
		return nil, err
	}
	if a.shape[0]*a.shape[1] > maxMatrix {
		return nil, fmt.Errorf("has the shape %s, over the limit of %d × %[2]d values", npy.FormatShape(a.shape), maxSensors)
	}
	values, err := matrixValues(a, v)
	if err != nil {
		return nil, err
	}
	return mat.NewCDense(a.shape[0], a.shape[1], values), nil
}

// matrixValues returns the values in C order. Their size is proved before any
// memory is reserved for them.
func matrixValues(a *array, v *view) ([]complex128, error) {
	for _, p := range a.planes {
		if err := p.makeRandom(); err != nil {
			return nil, err
		}
	}
	if a.header.Small() {
		return npy.ReadValues(io.NewSectionReader(a.planes[0].section, 0, a.planes[0].size), a.header)
	}
	// Every value is a snapshot of one sensor, so that no row is too long.
	length := a.shape[0] * a.shape[1]
	v.sensors, v.rows = []int64{0}, spans{{step: 1, count: length}}
	v.coalesce()
	r := Reader{Info: Info{Sensors: 1, Snapshots: length}, array: a, view: v, qFirst: a.qFirst}
	if err := r.load(); err != nil {
		return nil, err
	}
	values := make([]complex128, length)
	n, err := fill(&r, sample.Halves128(values))
	if err == nil && n < length {
		err = errShrunk
	}
	return values, err
}
