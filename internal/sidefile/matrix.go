// Package sidefile reads the small files that go with a capture: sensor positions,
// calibration, steering vectors and weights, as text or as binary arrays.
package sidefile

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
	"bfkit/io/input"
	"bfkit/io/text"
)

// readMatrix reads a small array of finite numbers, from a binary file if in is
// one and otherwise through parse.
func readMatrix(in *input.File, parse func(*input.File) (*mat.CDense, error)) (*mat.CDense, error) {
	m, err := capture.ReadMatrix(in, "")
	if errors.Is(err, capture.ErrUnknownFormat) {
		if m, err = parse(in); err != nil {
			err = fmt.Errorf("%s: %w", in.Name, err)
		}
	}
	if err != nil {
		return nil, err
	}
	raw := m.RawCMatrix()
	if at := slices.IndexFunc(raw.Data, linalg.NotFinite); at >= 0 {
		return nil, fault.WithHint(fmt.Errorf("%s: the value in row %d, column %d is %v", in.Name, at/raw.Cols, at%raw.Cols, raw.Data[at]),
			"every value must be a finite number")
	}
	return m, nil
}

func readFile(path string, parse func(*input.File) (*mat.CDense, error)) (*mat.CDense, error) {
	in, err := input.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return readMatrix(in, parse)
}

func parseComplex(in *input.File) (*mat.CDense, error) { return text.ReadComplex(in) }

// Weights reads a bare array of beams.
func Weights(in *input.File) (*mat.CDense, error) { return readMatrix(in, parseComplex) }

// Steering reads steering vectors.
func Steering(path string) (*mat.CDense, error) {
	m, err := readFile(path, parseComplex)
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
