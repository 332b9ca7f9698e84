package driver

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
)

// setSensors records which sensors a reader delivers.
func (m *Meta) setSensors(r *capture.Reader) {
	if m.Sensors = r.Sensors; m.Capture.Channels != "" {
		m.Capture.Picked, m.Capture.Stored = r.Channels, r.StoredSensors
	}
}

// pick follows --channels in a list that has an entry for each stored sensor.
// A list as long as the picked sensors already describes them.
func pick[T any](c CaptureSettings, list []T) []T {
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
func (c CaptureSettings) gapped() bool {
	for i := 2; i < len(c.Picked); i++ {
		if c.Picked[i]-c.Picked[i-1] != c.Picked[1]-c.Picked[0] {
			return slices.IsSorted(c.Picked)
		}
	}
	return false
}

// sensorVectors returns the rows of m, from the file called name, or its
// columns if only those have one value a sensor.
func (s *Source) sensorVectors(name string, m *mat.CDense) ([][]complex128, error) {
	rows, columns := m.Dims()
	length := s.Meta.Sensors
	if rows != length && columns != length {
		length = s.Meta.Capture.Stored
	}
	if rows != length && columns != length {
		return nil, mismatch(name, cmp.Or(vectorLength(m), columns), s.Name, s.Meta.Sensors)
	}
	all := vectors(m, columns != length)
	for k := range all {
		if all[k] = pick(s.Meta.Capture, all[k]); !slices.ContainsFunc(all[k], notZero) {
			return nil, fault.WithHint(fmt.Errorf("%s: vector %d is all zero", name, k), "give one complex value a sensor")
		}
	}
	return all, nil
}

// mismatch is the error for two files with different numbers of sensors.
func mismatch(a string, inA int, b string, inB int) error {
	return fault.WithHint(fmt.Errorf("%s has %s, but %s has %d", a, console.Plural(inA, "sensor"), b, inB),
		"both must describe the same sensors; --channels picks those of a capture, and --sensor-axis says where they are")
}
