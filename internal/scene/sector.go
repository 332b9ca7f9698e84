package scene

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/internal/linalg"
)

// edge returns the distance at which the sector ends.
func (m *Model) edge(look Look, at place) float64 {
	turn, edge := look.Sector, 0.0
	if turn == 0 {
		turn = widestSector
	}
	// A line's beam folds back at endfire, so the furthest place may be part of the way.
	for _, t := range []float64{-turn, turn, -turn / 2, turn / 2} {
		for _, d := range []array.Direction{{Azimuth: look.Azimuth + t, Elevation: look.Elevation}, {Azimuth: look.Azimuth, Elevation: look.Elevation + t}} {
			edge = max(edge, m.f.apart(at, m.f.at(d), m.f.reach))
		}
	}
	if look.Sector == 0 {
		return min(edge, -math.Log(sectorEdge))
	}
	return edge
}

// distances returns that of each source from the nearer of two responses to the look.
func (m *Model) distances(at place, a, b []complex128) []float64 {
	distances, lobe := make([]float64, len(m.powers)), -math.Log(sectorEdge)
	for k, p := range m.places {
		share, apart := max(overlap(a, linalg.Row(m.units, k)), overlap(b, linalg.Row(m.units, k))), m.f.apart(at, p, m.f.reach)
		if share > sectorEdge { // the fit may have split one arrival into paths on either side of it
			whole := m.withPaths(k)
			share = max(share, overlap(a, whole), overlap(b, whole))
		}
		switch direct := 1 - m.Sources[k].Distortion; {
		case share > sectorEdge && !m.ghost(k, at):
			distances[k] = -math.Log(min(share, 1))
		case direct < 1 && direct > coherent && apart/direct < lobe: // its echoes hide it, but it comes from the look
			distances[k] = apart / direct
		case margin*direct < 1 && share > max(sectorEdge/margin, significant/2/float64(len(a))): // or one of them does
			distances[k] = lobe / margin
		default: // among the sidelobes, only places keep their order
			distances[k] = max(apart, lobe)
		}
	}
	return distances
}

// path returns the share of the power of source j that is coherent with another, k, and
// the amplitude of that part over k's.
func (m *Model) path(j, k int) (share float64, amplitude complex128) {
	if j == k {
		return 0, 0
	}
	share, slope := m.f.coherence(m.s, j, k)
	return share, scale(math.Sqrt(m.powers[j]/m.powers[k]), slope)
}

// withPaths returns the unit response of source k together with all that is coherent with it.
func (m *Model) withPaths(k int) []complex128 {
	sum := slices.Clone(linalg.Row(m.units, k))
	for j := range m.powers {
		_, amplitude := m.path(j, k)
		cmplxs.AddScaled(sum, amplitude, linalg.Row(m.units, j))
	}
	return unit(sum)
}

// ghost reports whether source k shows near the look only as an alias beyond the horizon.
func (m *Model) ghost(k int, at place) bool {
	if m.f.apart(at, m.places[k], m.f.reach) < math.Pi*math.Pi {
		return false
	}
	alias, found := m.f.aliasNear(at, m.places[k])
	return found && alias.size() > max(1, m.places[k].size())+m.f.doubt(m.blurs[k])
}

// wanted returns the sources that the beam must spare: those in the sector, but for
// faint copies of others. Where the model fits and the main lobe holds only two, one
// that is much further from the look than the other is an interferer.
func (m *Model) wanted(look Look, at place, distances []float64) (wanted []int) {
	edge, nearest, inLobe := m.edge(look, at), math.Inf(1), 0
	least := func(k int) float64 { return max(0, distances[k]-dominant*m.blurs[k]) }
	for k, p := range m.places {
		if m.f.apart(at, p, m.f.reach) < math.Pi*math.Pi {
			inLobe++
		}
		if distances[k] < edge && !m.echo(k) {
			wanted, nearest = append(wanted, k), min(nearest, least(k))
		}
	}
	if wanted == nil || look.All || !m.Fits() || inLobe > 2 {
		return wanted
	}
	// One test, at the look alone, can find a signal too faint for the search.
	if excess, _ := m.s.excesses(m.f.responses([]place{at}, m.s.errors)); m.f.evidence(excess[0]) > significant/2*(1+m.Misfit) {
		nearest = 0
	}
	return slices.DeleteFunc(wanted, func(k int) bool { return least(k) > max(dominant*nearest, -math.Log(coreEdge)) })
}

// echo reports whether source k is a copy of a much stronger one.
func (m *Model) echo(k int) bool {
	for j, power := range m.powers {
		if power > dominant*m.powers[k] {
			if share, _ := m.f.coherence(m.s, j, k); share > 0 {
				return true
			}
		}
	}
	return false
}
