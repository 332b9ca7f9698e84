package text

import (
	"io"
	"math"
	"strings"

	"bfkit/io/internal/charset"
)

const positionsHint = "head the columns x, y and z, in metres or with a unit as in \"x (mm)\", and write one line for each sensor"

// Geometry is what a text says of where the sensors are.
type Geometry struct {
	Positions [][3]float64 // x, y and z in metres, in the order of the capture's channels
	Reading   string       // in words, which column gave each axis, and in what unit
	Warnings  []string     // what was in doubt, and how it was taken
}

// ReadPositions returns the positions that ReadGeometry finds, without its warnings.
func ReadPositions(r io.Reader) ([][3]float64, error) {
	g, err := ReadGeometry(r)
	return g.Positions, err
}

// ReadGeometry reads a sensor a line, a sensor a column, or Acoular's XML.
//
// A header places the columns: x, y, z; east, north, up; ahead, port, up; their
// opposites, such as depth; or latitude, longitude and height on WGS 84, which
// become east, north and up of their centre. A unit may stand in the header, in
// a row or column of its own, or in a title or comment. A column of channels
// orders the rows, and a coordinate without a column is 0. Without names, one
// column is y, two are x and y, and three are x, y and z.
func ReadGeometry(r io.Reader) (Geometry, error) {
	text, err := charset.Decode(r)
	if err != nil {
		return Geometry{}, err
	}
	text, hemispheres := decimalDegrees(spellOutInitials(text))
	s, err := sheetOf(text, positionWords)
	if err != nil {
		return Geometry{}, err
	}
	if err := s.nameByHemispheres(hemispheres); err != nil {
		return Geometry{}, err
	}
	axes, err := s.axes()
	if err != nil {
		return Geometry{}, err
	}
	assumed, err := s.resolveLengthUnits(&axes)
	if err != nil {
		return Geometry{}, err
	}
	g := Geometry{Reading: describeAxes(axes)}
	if g.Positions, err = s.coordinates(axes); err != nil {
		return Geometry{}, err
	}
	if assumed {
		s.checkAmounts(g.Positions)
	}
	if err := s.placeOnEarth(&g, axes, assumed); err != nil {
		return Geometry{}, err
	}
	g.Warnings = s.warnings
	return g, nil
}

// coordinates returns the values in metres, or in degrees.
func (s *sheet) coordinates(axes [3]coordinate) ([][3]float64, error) {
	positions := make([][3]float64, len(s.rows))
	for axis, k := range axes {
		if !k.present() {
			continue
		}
		values, err := s.values(k.column, false)
		if err != nil {
			return nil, err
		}
		times, per := 1.0, 1.0
		if k.frame != geographic {
			times, per = lengths[k.heading.unit].times, lengths[k.heading.unit].per
		} else if radianUnit().MatchString(k.angle) {
			times, per = 180, math.Pi
		}
		for i, v := range values {
			if k.reversed {
				v = 0 - v // not −v, which would make −0
			}
			positions[i][axis] = real(v) * times / per
			if err := s.checkFinite(i, complex(positions[i][axis], 0)); err != nil {
				return nil, err
			}
		}
	}
	return positions, nil
}

func describeAxes(axes [3]coordinate) string {
	var parts []string
	for axis, k := range axes {
		if !k.present() {
			continue
		}
		part := "xyz"[axis : axis+1]
		if k.reversed {
			part = "−" + part
		}
		if k.name != "" && k.name != part {
			part = quote(k.name) + " as " + part
		}
		if k.frame != geographic {
			part += " in " + lengths[k.heading.unit].symbol
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}
