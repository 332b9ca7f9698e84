package sidefile

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/text"
)

const positionsRemedy = "give one row a sensor, holding x, y, z in metres"

// Positions returns those of Geometry, having told the user of its warnings.
func Positions(name string) ([][3]float64, error) {
	g, err := Geometry(name)
	for _, warning := range g.Warnings {
		console.Warn(name + ": " + warning)
	}
	return g.Positions, err
}

// Geometry reads where the sensors are. A binary file has one to three
// coordinates a sensor: y; x, y; or x, y, z.
func Geometry(name string) (g text.Geometry, err error) {
	in, variable, err := open(name)
	if err != nil {
		return g, err
	}
	defer in.Close()
	m, err := binary(in, variable)
	switch {
	case err != nil:
	case m == nil:
		g, err = text.ReadGeometry(in)
		err = reportRead(in, nil, err)
	default:
		g, err = geometryOf(name, m)
	}
	if p := g.Positions; err == nil && len(p) > 1 && len(slices.Compact(slices.Clone(p))) == 1 {
		err = fault.WithHint(fmt.Errorf("%s: all %d sensors are at the same place", name, len(p)), positionsRemedy)
	}
	return g, err
}

func geometryOf(name string, m *mat.CDense) (g text.Geometry, err error) {
	rows, columns := m.Dims()
	if min(rows, columns) > 3 || slices.ContainsFunc(m.RawCMatrix().Data, notReal) {
		return g, fault.WithHint(fmt.Errorf("%s: an array of shape (%d, %d) is not a list of real coordinates", name, rows, columns), positionsRemedy)
	}
	for _, coordinates := range Vectors(m, columns > 3) {
		var p [3]float64
		for axis, v := range coordinates {
			if len(coordinates) == 1 {
				axis = 1
			}
			p[axis] = real(v)
		}
		g.Positions, g.Reading = append(g.Positions, p), []string{"y", "x, y", "x, y, z"}[len(coordinates)-1]+" in m"
	}
	return g, nil
}
