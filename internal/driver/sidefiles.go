package driver

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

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
	if at := slices.IndexFunc(raw.Data, notFinite); at >= 0 {
		return nil, fault.WithHint(fmt.Errorf("%s: the value in row %d, column %d is %v", in.Name, at/raw.Cols, at%raw.Cols, raw.Data[at]),
			"every value must be a finite number")
	}
	return m, nil
}

func readMatrixFile(path string, parse func(*input.File) (*mat.CDense, error)) (*mat.CDense, error) {
	in, err := input.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return readMatrix(in, parse)
}

func parseComplex(in *input.File) (*mat.CDense, error) { return text.ReadComplex(in) }

func parsePositions(in *input.File) (*mat.CDense, error) {
	positions, err := text.ReadPositions(in)
	if err != nil {
		return nil, err
	}
	m := mat.NewCDense(len(positions), 3, nil)
	for i, p := range positions {
		for axis, v := range p {
			m.Set(i, axis, complex(v, 0))
		}
	}
	return m, nil
}

// readPositions reads one to three coordinates a sensor: y; x, y; or x, y, z.
func readPositions(path string) ([][3]float64, error) {
	m, err := readMatrixFile(path, parsePositions)
	if err != nil {
		return nil, err
	}
	rows, columns := m.Dims()
	sensors := vectors(m, columns > 3)
	if min(rows, columns) > 3 || slices.ContainsFunc(m.RawCMatrix().Data, notReal) {
		return nil, fault.WithHint(fmt.Errorf("%s: an array of shape (%d, %d) is not a list of real coordinates", path, rows, columns),
			"give one row a sensor, holding x, y, z in metres")
	}
	positions := make([][3]float64, len(sensors))
	for i, coordinates := range sensors {
		for axis, v := range coordinates {
			if len(coordinates) == 1 {
				axis = 1
			}
			positions[i][axis] = real(v)
		}
	}
	if len(positions) > 1 && !slices.ContainsFunc(positions, func(p [3]float64) bool { return p != positions[0] }) {
		return nil, fault.WithHint(fmt.Errorf("%s: all %d sensors are at the same place", path, len(positions)),
			"give one row a sensor, holding x, y, z in metres")
	}
	return positions, nil
}

// readCalibration reads one complex gain a sensor.
func readCalibration(path string) ([][2]float64, error) {
	m, err := readMatrixFile(path, parseComplex)
	if err != nil {
		return nil, err
	}
	const remedy = "give one complex gain a sensor"
	values := joinPairs(m).RawCMatrix()
	if min(values.Rows, values.Cols) != 1 {
		return nil, fault.WithHint(fmt.Errorf("%s: an array of shape (%d, %d) is not a list of gains", path, values.Rows, values.Cols), remedy)
	}
	if !slices.ContainsFunc(values.Data, notZero) {
		return nil, fault.WithHint(fmt.Errorf("%s: every gain is 0", path), remedy)
	}
	gains := make([][2]float64, len(values.Data))
	for i, v := range values.Data {
		gains[i] = [2]float64{real(v), imag(v)}
	}
	return gains, nil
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

// vectorLength returns the number of sensors in m if it is a single vector, or 0.
func vectorLength(m *mat.CDense) int {
	if rows, columns := m.Dims(); min(rows, columns) == 1 {
		return rows * columns
	}
	return 0
}

// vectors returns copies of the rows of m, or of its columns.
func vectors(m mat.CMatrix, columns bool) [][]complex128 {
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

// notFinite relies on 0·∞ and 0·NaN being NaN, which takes one branch in place of four.
func notFinite(v complex128) bool { return math.IsNaN(0*real(v) + 0*imag(v)) }

func notReal(v complex128) bool { return imag(v) != 0 }
func notZero(v complex128) bool { return v != 0 }
