package sidefile

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/text"
)

// Positions reads one to three coordinates a sensor: y; x, y; or x, y, z.
func Positions(path string) ([][3]float64, error) {
	m, err := readFile(path, parsePositions)
	if err != nil {
		return nil, err
	}
	rows, columns := m.Dims()
	sensors := Vectors(m, columns > 3)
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
