package sidefile

import (
	"fmt"
	"slices"

	"bfkit/internal/linalg"
	"bfkit/internal/sys/fault"
	"bfkit/io/text"
)

// Calibration reads one complex gain a sensor, and from text any delays.
func Calibration(name string) (c text.Calibration, err error) {
	in, variable, err := open(name)
	if err != nil {
		return c, err
	}
	defer in.Close()
	const remedy = "give one complex gain a sensor"
	m, err := binary(in, variable)
	switch {
	case err != nil:
	case m == nil:
		c, err = text.ReadCalibration(in)
		err = reportRead(in, c.Warnings, err)
	case Length(joinPairs(m)) == 0:
		rows, columns := m.Dims()
		err = fault.WithHint(fmt.Errorf("%s: an array of shape (%d, %d) is not a list of gains", name, rows, columns), remedy)
	case Length(m) == 0 && numbered(joinPairs(m).RawCMatrix().Data):
		err = fault.WithHint(fmt.Errorf("%s: the first column may number the sensors, or hold real parts", name), "leave the index out, or save complex numbers")
	default:
		c.Gains = joinPairs(m).RawCMatrix().Data
	}
	if err == nil && !slices.ContainsFunc(c.Gains, linalg.NotZero) {
		err = fault.WithHint(fmt.Errorf("%s: every gain is 0", name), remedy)
	}
	return c, err
}

// numbered reports whether the real parts count up from 0 or 1, beside imaginary ones.
func numbered(gains []complex128) bool {
	first := real(gains[0])
	for i, g := range gains {
		if real(g) != first+float64(i) {
			return false
		}
	}
	return (first == 0 || first == 1) && slices.ContainsFunc(gains, notReal)
}
