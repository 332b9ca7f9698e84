// Package sidefile reads the small files that go with a capture: sensor positions,
// calibration, steering vectors and weights, as text or as binary arrays.
//
// A name is FILE, or FILE:VARIABLE for one array among several. What was in doubt
// in a file is told to the user as it is read.
package sidefile

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/io/input"
	"bfkit/io/text"
)

// complexMatrix reads a matrix from a binary file or from text.
func complexMatrix(in *input.File, variable string) (*mat.CDense, error) {
	m, err := binary(in, variable)
	if m != nil || err != nil {
		return m, err
	}
	m, warnings, err := text.ReadVectors(in)
	return m, reportRead(in, warnings, err)
}

// Weights reads a bare array of beams.
func Weights(in *input.File, variable string) (*mat.CDense, error) {
	return complexMatrix(in, variable)
}

// Steering reads steering vectors.
func Steering(name string) (*mat.CDense, error) {
	in, variable, err := open(name)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	m, err := complexMatrix(in, variable)
	if err != nil {
		return nil, err
	}
	return joinPairs(m), nil
}

// joinPairs reads a real matrix of two columns, and more rows, as re and im.
func joinPairs(m *mat.CDense) *mat.CDense {
	rows, columns := m.Dims()
	if columns != 2 || rows <= 2 || slices.ContainsFunc(m.RawCMatrix().Data, notReal) {
		return m
	}
	joined := mat.NewCDense(1, rows, nil)
	for i := range rows {
		joined.Set(0, i, complex(real(m.At(i, 0)), real(m.At(i, 1))))
	}
	return joined
}

// Length returns the number of sensors in m if it is a single vector, or 0.
func Length(m *mat.CDense) int {
	if rows, columns := m.Dims(); min(rows, columns) == 1 {
		return rows * columns
	}
	return 0
}

// Vectors returns copies of the rows of m, or of its columns.
func Vectors(m mat.CMatrix, columns bool) [][]complex128 {
	if columns {
		m = m.T()
	}
	count, length := m.Dims()
	all := make([][]complex128, count)
	for k := range all {
		all[k] = make([]complex128, length)
		for i := range length {
			all[k][i] = m.At(k, i)
		}
	}
	return all
}

func notReal(v complex128) bool { return imag(v) != 0 }
