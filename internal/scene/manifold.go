package scene

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
)

// place is where a source is, seen from the array's centre: its direction cosines
// along the array's axes, and last the inverse of its range in wavelengths.
type place [4]float64

const curvature = 3 // the index of the inverse range

// manifold gives the array's response to a source at any place.
type manifold struct {
	array    *array.Array
	whitener *mat.CDense // Hermitian, or nil
	centre   r3.Vec
	axes     []r3.Vec
	offsets  [][3]float64 // of each sensor from the centre, along the axes
	free     []int        // the coordinates of a place that are fitted
	reach    place        // the RMS phase over the sensors, in radians, for a unit of each coordinate
	sign     float64      // of the phase
}

func newManifold(a *array.Array, whitener *mat.CDense) *manifold {
	m := &manifold{array: a, whitener: whitener, centre: a.Centre(), axes: a.Axes(), sign: 1}
	if a.Conjugate {
		m.sign = -1
	}
	sensors := float64(len(a.Positions))
	m.offsets = make([][3]float64, len(a.Positions))
	var sag, sagSquared float64
	for i, p := range a.Positions {
		p = r3.Sub(p, m.centre)
		for c, axis := range m.axes {
			m.offsets[i][c] = r3.Dot(p, axis)
			m.reach[c] += m.offsets[i][c] * m.offsets[i][c] / sensors
		}
		sag, sagSquared = sag+r3.Norm2(p)/2/sensors, sagSquared+r3.Norm2(p)*r3.Norm2(p)/4/sensors
	}
	for c := range m.axes {
		m.free = append(m.free, c)
	}
	// The mean of the sag is common to all sensors, and counts for half so that a circle still has a range.
	if m.reach[curvature] = sagSquared - sag*sag/2; a.Focus > 0 && len(m.axes) > 0 {
		m.free = append(m.free, curvature)
	}
	for c, v := range m.reach {
		m.reach[c] = 2 * math.Pi * math.Sqrt(v)
	}
	return m
}

// at returns the place of a source in direction d, at the array's focus.
func (m *manifold) at(d array.Direction) (p place) {
	u := d.Unit()
	if m.array.Focus > 0 {
		q := r3.Sub(r3.Scale(m.array.Focus, u), m.centre)
		p[curvature] = 1 / max(r3.Norm(q), dynamicRange*m.array.Focus)
		u = r3.Scale(p[curvature], q)
	}
	for c, axis := range m.axes {
		p[c] = r3.Dot(u, axis)
	}
	return p
}

// direction undoes at. Of the directions that a line or a plane cannot tell
// apart, it returns the one toward +x, +y or +z. The range is 0 in the far field.
func (m *manifold) direction(p place) (d array.Direction, distance float64) {
	var u r3.Vec
	for c, axis := range m.axes {
		u = r3.Add(u, r3.Scale(p[c], axis))
	}
	for _, normal := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		for _, axis := range m.axes {
			normal = r3.Sub(normal, r3.Scale(r3.Dot(normal, axis), axis))
		}
		if r3.Norm(normal) > grazing {
			u = r3.Add(u, r3.Scale(math.Sqrt(max(0, 1-r3.Norm2(u))), r3.Unit(normal)))
			break
		}
	}
	if p[curvature] <= 0 {
		return array.Toward(u), 0
	}
	q := r3.Add(m.centre, r3.Scale(1/p[curvature], r3.Unit(u)))
	return array.Toward(q), r3.Norm(q)
}

// cosines returns the direction cosines of p along the axes and, after them,
// across a line or a plane. That one is kept from 0, where it has no derivative.
func (m *manifold) cosines(p place) (u [3]float64) {
	copy(u[:], p[:3])
	if len(m.axes) < 3 {
		u[len(m.axes)] = math.Sqrt(max(1-p[0]*p[0]-p[1]*p[1], grazing*grazing))
	}
	return u
}

// apart returns the squared distance of two places, with each coordinate times its weight.
func (m *manifold) apart(p, q, weights place) (sum float64) {
	for c, weight := range weights[:curvature] {
		sum += (p[c] - q[c]) * (p[c] - q[c]) * weight * weight
	}
	return sum
}
