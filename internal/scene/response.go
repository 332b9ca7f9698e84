package scene

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// respond sets a to the response at p of sensors with the errors e, which may be
// nil. It is not whitened, and its elements are of about unit size.
func (m *manifold) respond(a []complex128, p place, e *sensorErrors) {
	u, bend := m.cosines(p), p[curvature]
	for i, o := range m.offsets {
		lead, level := o[0]*p[0]+o[1]*p[1]+o[2]*p[2], 1.0
		if bend != 0 {
			excess := 2*lead - bend*(o[0]*o[0]+o[1]*o[1]+o[2]*o[2])
			distance := math.Sqrt(max(1-bend*excess, dynamicRange))
			lead, level = excess/(1+distance), 1/distance
		}
		lead *= m.sign
		if e != nil {
			lead, level = lead+e.turns(i, u), level*e.levels[i]
		}
		a[i] = scale(level, phasor(lead))
	}
	for i, g := range m.array.Gains {
		a[i] *= g
	}
}

// slope sets d to the derivative of the response a at p by coordinate c.
func (m *manifold) slope(d, a []complex128, p place, c int, e *sensorErrors) {
	bend, across, tilt := p[curvature], len(m.axes), 0.0
	if u := m.cosines(p); across < 3 && c < across && u[across] > grazing {
		tilt = -p[c] / u[across]
	}
	for i, o := range m.offsets {
		var lead, level float64
		if bend == 0 && c != curvature {
			lead = o[c]
		} else {
			along, size := o[0]*p[0]+o[1]*p[1]+o[2]*p[2], o[0]*o[0]+o[1]*o[1]+o[2]*o[2]
			excess := 2*along - bend*size
			distance := math.Sqrt(max(1-bend*excess, dynamicRange))
			if c == curvature {
				closing := (along - bend*size) / distance
				lead, level = (excess*closing/(1+distance)-size)/(1+distance), closing/distance
			} else {
				lead, level = o[c]/distance, bend*o[c]/(distance*distance)
			}
		}
		angle := 2 * math.Pi * m.sign * lead
		if e != nil && c != curvature {
			angle += e.values[i][shift+c] + tilt*e.values[i][shift+min(across, 2)]
		}
		d[i] = a[i] * complex(level, angle)
	}
}

// whitened returns the responses in the rows of a as the data show them. It may return a itself.
func (m *manifold) whitened(a *mat.CDense) *mat.CDense {
	if m.whitener == nil {
		return a
	}
	return linalg.Mul(a, linalg.Plain, m.whitener, linalg.Transpose)
}

// responses returns the whitened response at each place, one a row.
func (m *manifold) responses(places []place, e *sensorErrors) *mat.CDense {
	a := mat.NewCDense(len(places), len(m.offsets), nil)
	for k, p := range places {
		m.respond(linalg.Row(a, k), p, e)
	}
	return m.whitened(a)
}
