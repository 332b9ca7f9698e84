package sidefile

import (
	"fmt"
	"slices"

	"bfkit/internal/linalg"
	"bfkit/internal/sys/fault"
)

// Calibration reads one complex gain a sensor.
func Calibration(path string) ([][2]float64, error) {
	m, err := readFile(path, parseComplex)
	if err != nil {
		return nil, err
	}
	const remedy = "give one complex gain a sensor"
	values := joinPairs(m).RawCMatrix()
	if min(values.Rows, values.Cols) != 1 {
		return nil, fault.WithHint(fmt.Errorf("%s: an array of shape (%d, %d) is not a list of gains", path, values.Rows, values.Cols), remedy)
	}
	if !slices.ContainsFunc(values.Data, linalg.NotZero) {
		return nil, fault.WithHint(fmt.Errorf("%s: every gain is 0", path), remedy)
	}
	gains := make([][2]float64, len(values.Data))
	for i, v := range values.Data {
		gains[i] = [2]float64{real(v), imag(v)}
	}
	return gains, nil
}
