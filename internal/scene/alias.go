package scene

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
)

// size returns the length of the direction cosines of p, which is at most 1 for a real direction.
func (p place) size() float64 { return math.Sqrt(p[0]*p[0] + p[1]*p[1] + p[2]*p[2]) }

// aliasNear returns the alias of p in the main lobe about start, if it has one there.
func (m *manifold) aliasNear(start, p place) (alias place, found bool) {
	target, a := make([]complex128, len(m.offsets)), make([]complex128, len(m.offsets))
	m.respond(target, p, nil)
	alias, alias[curvature] = start, p[curvature]
	for range mostSteps / 2 {
		// The phases between the two responses, regressed on the sensors' offsets.
		m.respond(a, alias, nil)
		common := cmplxs.Dot(target, a)
		for i, o := range m.offsets {
			turn := cmplx.Phase(common * target[i] * cmplx.Conj(a[i]))
			for c := range m.axes {
				alias[c] += m.sign * turn * 2 * math.Pi * o[c] / (m.reach[c] * m.reach[c] * float64(len(a)))
			}
		}
	}
	m.respond(a, alias, nil)
	return alias, overlap(unit(a), unit(target)) > 1-usualError && m.apart(alias, p, m.reach) > math.Pi*math.Pi
}

// doubt returns how far chance may move the direction cosines of a source, given the variance of its phase.
func (m *manifold) doubt(blur float64) float64 { return math.Sqrt(significant*blur) / m.reach[0] }

// visible returns p or, if that lies beyond the horizon by more than doubt, an alias of it that lies less far.
func (f *fitter) visible(p place, doubt float64) place {
	if p.size() <= 1+doubt {
		return p
	}
	// Of the places on the grid outside its own lobe, the one with the likest response is nearest an alias.
	target, a, best, start := make([]complex128, len(f.offsets)), make([]complex128, len(f.offsets)), 0.0, p
	f.respond(target, p, nil)
	for _, q := range f.places {
		if f.apart(p, q, f.reach) < math.Pi*math.Pi {
			continue
		}
		if f.respond(a, q, nil); overlap(a, target) > best {
			best, start = overlap(a, target), q
		}
	}
	if alias, found := f.aliasNear(start, p); found && alias.size() < p.size() {
		return alias
	}
	return p
}
