package options

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/meta"
	"bfkit/internal/sidefile"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
)

// WithPicks returns l with its positions and calibration cut down to the sensors
// that --channels picks. It is an error if they do not suit the input called name.
func (l Layout) WithPicks(name string, flags ArrayFlags) (Layout, error) {
	g := &l.Geometry
	g.Positions, g.Calibration, g.Delays = pick(l.Capture, g.Positions), pick(l.Capture, g.Calibration), pick(l.Capture, g.Delays)
	return l, CheckGeometry(*g, name, l.Cube.Antennas(l.Sensors), flags)
}

// pick follows --channels in a list that has an entry for each stored sensor.
// A list as long as the picked sensors already describes them.
func pick[T any](c meta.CaptureSettings, list []T) []T {
	if len(list) != c.Stored || len(list) == len(c.Picked) {
		return list
	}
	picked := make([]T, len(c.Picked))
	for i, at := range c.Picked {
		picked[i] = list[at]
	}
	return picked
}

// gapped reports whether --channels takes the sensors in order, but unevenly,
// so that those of an even line no longer form one.
func gapped(c meta.CaptureSettings) bool {
	for i := 2; i < len(c.Picked); i++ {
		if c.Picked[i]-c.Picked[i-1] != c.Picked[1]-c.Picked[0] {
			return slices.IsSorted(c.Picked)
		}
	}
	return false
}

// SensorVectors returns the rows of m, from the file called name, or its columns
// if only those have one value for each sensor of the input.
func (l Layout) SensorVectors(input, name string, m *mat.CDense) ([][]complex128, error) {
	rows, columns := m.Dims()
	length := l.Sensors
	if rows != length && columns != length {
		length = l.Capture.Stored
	}
	if rows != length && columns != length {
		return nil, Mismatch(name, cmp.Or(sidefile.Length(m), columns), input, l.Sensors)
	}
	all := sidefile.Vectors(m, columns != length)
	for k := range all {
		if all[k] = pick(l.Capture, all[k]); !slices.ContainsFunc(all[k], linalg.NotZero) {
			return nil, fault.WithHint(fmt.Errorf("%s: vector %d is all zero", name, k), "give one complex value a sensor")
		}
	}
	return all, nil
}

// Mismatch is the error for two files with different numbers of sensors.
func Mismatch(a string, inA int, b string, inB int) error {
	return fault.WithHint(fmt.Errorf("%s has %s, but %s has %d", a, console.Plural(inA, "sensor"), b, inB),
		"both must describe the same sensors; --channels picks those of a capture, and --sensor-axis says where they are")
}
