// Package locate finds the directions of the sources in a signal subspace, for
// any array, off any grid, and in the near field too.
package locate

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
)

// Point is a place that a source may be: up to three direction cosines on the
// array's own axes, then the curvature of the wavefront, which is 1/range. So an
// array is never asked what it cannot tell, such as which side of a line.
//
// Each coordinate is scaled to the root-mean-square phase, in radians, that it
// puts across the sensors. Whatever the array, the responses at two points δ
// apart then have a squared correlation near exp(−δ²): a beam is 1.6 wide.
type Point [4]float64

const curvature = 3 // its index in a Point

// Distance returns how far apart two points are.
func (p Point) Distance(q Point) float64 {
	var sum float64
	for k := range p {
		sum += (p[k] - q[k]) * (p[k] - q[k])
	}
	return math.Sqrt(sum)
}

// Manifold is an array's response as a function of a Point.
type Manifold struct {
	geometry *array.Array
	whitener *mat.CDense
	centre   r3.Vec
	axes     []r3.Vec
	offsets  [][3]float64 // of each sensor from the centre, along the axes
	scale    Point        // phase for a unit of each cosine, and of curvature
	free     []int        // the coordinates that matter
	nearest  float64      // the largest curvature to search
}

// NewManifold returns the manifold of an array whose outputs are multiplied by the
// Hermitian whitener, unless that is nil. It returns nil if the sensors are all at one place.
func NewManifold(geometry *array.Array, whitener *mat.CDense) *Manifold {
	m := &Manifold{geometry: geometry, whitener: whitener, centre: geometry.Centre(), axes: geometry.Axes()}
	radius := geometry.Radius()
	if len(m.axes) == 0 || !(radius > 1e-9) {
		return nil
	}
	m.offsets = make([][3]float64, len(geometry.Positions))
	for k, axis := range m.axes {
		var spread float64
		for i, p := range geometry.Positions {
			m.offsets[i][k] = r3.Dot(r3.Sub(p, m.centre), axis)
			spread += m.offsets[i][k] * m.offsets[i][k]
		}
		m.scale[k] = 2 * math.Pi * math.Sqrt(spread/float64(len(m.offsets)))
		m.free = append(m.free, k)
	}
	if geometry.Focus > 0 {
		// The sag of a wavefront over a line or a ring has a spread near 0.16·κ·radius².
		m.scale[curvature] = 2 * math.Pi * 0.16 * radius * radius
		m.nearest = min(2/geometry.Focus, 1/radius)
		m.free = append(m.free, curvature)
	}
	return m
}

// At returns the point in direction d, at the array's focus.
func (m *Manifold) At(d array.Direction) Point {
	var p Point
	u := d.Unit()
	if m.geometry.Focus > 0 {
		u = r3.Sub(r3.Scale(m.geometry.Focus, u), m.centre)
		distance := max(r3.Norm(u), 1e-6*m.geometry.Focus)
		u, p[curvature] = r3.Scale(1/distance, u), m.scale[curvature]/distance
	}
	for k, axis := range m.axes {
		p[k] = m.scale[k] * r3.Dot(u, axis)
	}
	return p
}

// Angle returns the distance from p to q as an angle off broadside to the array's
// widest axis, in degrees. It leaves range out.
func (m *Manifold) Angle(p, q Point) float64 {
	p[curvature] = q[curvature]
	return p.Distance(q) / m.scale[0] * 180 / math.Pi
}

// visible reports whether p is within a tenth of a beam of the unit ball of cosines.
func (m *Manifold) visible(p Point) bool {
	p[curvature] = 0
	cosines := m.wave(p).cosines
	return p.Distance(Point{})*(1-1/max(floats.Norm(cosines[:], 2), 1)) < 0.16
}

// Around returns the points of a lattice of the given step within radius of p, at its range.
func (m *Manifold) Around(p Point, step, radius float64) []Point {
	points, reach := []Point{p}, int(radius/step)
	for k := range m.axes {
		for _, q := range points {
			for i := -reach; i <= reach; i++ {
				if q[k] = p[k] + float64(i)*step; i != 0 && q.Distance(p) <= radius {
					points = append(points, q)
				}
			}
		}
	}
	return points
}

// Beside returns points on each side of p: most of a beam away, or less on a small array.
func (m *Manifold) Beside(p Point) []Point {
	step := min(1.2, 0.4*m.scale[0])
	return m.Around(p, step, 1.1*step)[1:]
}

// wave is a Point in natural units.
type wave struct {
	cosines [3]float64
	kappa   float64
}

func (m *Manifold) wave(p Point) (w wave) {
	for k := range m.axes {
		w.cosines[k] = p[k] / m.scale[k]
	}
	if m.geometry.Focus > 0 {
		w.kappa = p[curvature] / m.scale[curvature]
	}
	return w
}

// path returns how far the wave at offset q leads that at the centre, in
// wavelengths, and the ratio of their distances from the source.
func (w *wave) path(q *[3]float64) (lead, ratio float64) {
	along := q[0]*w.cosines[0] + q[1]*w.cosines[1] + q[2]*w.cosines[2]
	if w.kappa == 0 {
		return along, 1
	}
	lead = 2*along - w.kappa*(q[0]*q[0]+q[1]*q[1]+q[2]*q[2])
	ratio = math.Sqrt(max(1-w.kappa*lead, 1e-12))
	return lead / (1 + ratio), ratio
}

func (m *Manifold) turn() float64 {
	if m.geometry.Conjugate {
		return -2 * math.Pi
	}
	return 2 * math.Pi
}

// raw returns the response at p before whitening, at any scale.
func (m *Manifold) raw(p Point) []complex128 {
	w, a, turn := m.wave(p), make([]complex128, len(m.offsets)), m.turn()
	for i := range a {
		lead, ratio := w.path(&m.offsets[i])
		sin, cos := math.Sincos(turn * lead)
		a[i] = complex(cos/ratio, sin/ratio)
	}
	if m.geometry.Gains != nil {
		cmplxs.Mul(a, m.geometry.Gains)
	}
	return a
}

func (m *Manifold) whitened(v []complex128) []complex128 {
	if m.whitener == nil {
		return v
	}
	return linalg.MulVec(m.whitener, linalg.Plain, v)
}

// Vector returns the response at p, with unit norm.
func (m *Manifold) Vector(p Point) []complex128 {
	a := m.whitened(m.raw(p))
	Normalise(a)
	return a
}

// slopes returns the response at p with unit norm, and at the same scale its
// derivative by each free coordinate.
func (m *Manifold) slopes(p Point) (a []complex128, slopes [][]complex128) {
	raw, w, turn := m.raw(p), m.wave(p), m.turn()
	a = m.whitened(raw)
	norm := math.Sqrt(linalg.Energy(a))
	for _, k := range m.free {
		slope, unit := make([]complex128, len(a)), 1/(m.scale[k]*norm)
		for i := range slope {
			q := &m.offsets[i]
			lead, ratio := w.path(q)
			var dLead, dRatio float64
			if k == curvature {
				square := q[0]*q[0] + q[1]*q[1] + q[2]*q[2]
				dRatio = (w.kappa*square - lead*(1+ratio)) / (2 * ratio)
				dLead = -(square + lead*dRatio) / (1 + ratio)
			} else {
				dLead, dRatio = q[k]/ratio, -w.kappa*q[k]/ratio
			}
			slope[i] = raw[i] * complex(-unit*dRatio/ratio, unit*turn*dLead)
		}
		slopes = append(slopes, m.whitened(slope))
	}
	cmplxs.ScaleReal(1/norm, a)
	return a, slopes
}

// moved returns p after the given share of a step in its free coordinates.
func (m *Manifold) moved(p Point, step []float64, share float64) Point {
	for i, k := range m.free {
		p[k] += share * step[i]
	}
	return p
}
