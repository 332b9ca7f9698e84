package scene

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/internal/linalg"
)

// Look says which sources are wanted.
type Look struct {
	array.Direction
	Sector float64 // degrees either side of it that may hold the signal; 0 follows the beamwidth
	All    bool    // every source in the sector is wanted, and not just the nearest
	Absent bool    // the signal is not in the data, so no source is
}

// Signal is what a look wants.
type Signal struct {
	Response []complex128 // to steer at, of unit norm: the look's own if no source shows
	Source   int          // the index of the strongest wanted source, or −1
	Power    float64      // at a sensor, on average, with its reflections
	Offset   float64      // of that source from the look, in degrees
	Paths    []int        // the sources that are reflections of it
	Fits     bool         // the model fits, once their coherence is allowed for

	response []complex128 // at the live sensors
	unwanted []float64    // the power of each source that is interference
	diffuse  float64      // the level of a diffuse field about the look
}

// Signal returns the signal that the look wants. Distances from the look are
// −log |aᴴb|² for unit responses, which is the squared RMS phase between them.
func (m *Model) Signal(look Look) Signal {
	at := m.f.at(look.Direction)
	calibrated := unit(elements(m.f.responses([]place{at}, m.s.errors)))
	w := Signal{Source: -1, Fits: m.Fits(), response: calibrated, unwanted: slices.Clone(m.powers), diffuse: m.diffuse(at)}
	if m.Calibrated() && !m.witnessed() {
		w.response = unit(elements(m.f.responses([]place{at}, nil)))
	}
	if !look.Absent {
		distances := m.distances(at, calibrated, w.response)
		if wanted := m.wanted(look, at, distances); wanted != nil {
			m.combine(&w, wanted, distances, look)
		}
	}
	if w.Response = m.padded(w.response); w.Source >= 0 {
		// An alias has the response of a place near the look, though its own is far.
		apart := math.Sqrt(m.f.apart(at, m.places[w.Source], place{1, 1, 1}))
		phase := math.Sqrt(-math.Log(min(1, overlap(calibrated, linalg.Row(m.units, w.Source)))))
		w.Offset = math.Asin(min(apart, margin*phase/m.f.reach[0], 1)) * 180 / math.Pi
	}
	return w
}

// witnessed reports whether the sensors' errors can be trusted where there is no source:
// whether the model fits, and two sources need no distortion besides them.
func (m *Model) witnessed() bool {
	plain := 0
	for _, w := range m.s.waves {
		if w.distortion == nil {
			plain++
		}
	}
	return plain > 1 && m.Fits()
}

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
	distances := make([]float64, len(m.powers))
	for k, p := range m.places {
		if share := max(overlap(a, linalg.Row(m.units, k)), overlap(b, linalg.Row(m.units, k))); share > sectorEdge && !m.ghost(k, at) {
			distances[k] = -math.Log(min(share, 1))
		} else if apart := m.f.apart(at, p, m.f.reach); 1-m.Sources[k].Distortion > coherent && margin*apart < -math.Log(sectorEdge) {
			distances[k] = margin * apart // its echoes outweigh it, but it does come from the look
		} else {
			distances[k] = max(apart, -math.Log(sectorEdge)) // among the sidelobes, only places keep their order
		}
	}
	return distances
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
	wanted = slices.DeleteFunc(wanted, func(k int) bool { return least(k) > max(dominant*nearest, -math.Log(coreEdge)) })
	if len(wanted) == 0 {
		return nil
	}
	return wanted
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

// combine makes the signal of the wanted sources: the strongest, its reflections in
// phase, and the others by their power.
func (m *Model) combine(w *Signal, wanted []int, distances []float64, look Look) {
	main := wanted[0]
	for _, k := range wanted {
		if m.powers[k] > m.powers[main] {
			main = k
		}
	}
	own, unwanted, reflected := linalg.Row(m.units, main), slices.Clone(m.powers), 0.0
	sum, paths := make([]complex128, len(own)), []int(nil)
	for k, power := range m.powers {
		other := linalg.Row(m.units, k)
		if share, slope := m.f.coherence(m.s, k, main); k != main && share > 0 {
			slope = scale(math.Sqrt(power/m.powers[main]), slope)
			cmplxs.AddScaled(sum, slope, other)
			unwanted[k] *= max(0, 1-share-real(m.s.doubt.At(k, k)+m.s.doubt.At(main, main)))
			paths, reflected = append(paths, k), reflected+linalg.AbsSquared(slope)
		} else if slices.Contains(wanted, k) {
			cmplxs.AddScaled(sum, scale(power/m.powers[main], cmplxs.Dot(other, own)), other)
		}
	}
	if reflected > dominant {
		return // it is a small part of a source that lies elsewhere
	}
	for _, k := range wanted {
		unwanted[k] = 0
	}
	sensors, count := float64(len(own)), float64(len(paths))
	power := m.powers[main] * math.Sqrt(linalg.Energy(sum))
	w.Source, w.Paths, w.unwanted, w.Power = main, paths, unwanted, power*m.level/sensors
	w.Fits = m.Misfit-m.f.snapshots*count*(count+1)/(sensors*sensors) < m.tolerance()
	at := m.f.at(look.Direction)
	aside := min(distances[main], m.f.apart(at, m.places[main], m.f.reach)) > m.edge(look, at)/margin
	if aside && (!w.Fits || m.s.waves[main].distortion != nil) {
		return // it may as well be a neighbour, so it is spared but not steered at
	}
	// Its offset is believed as far as neither noise nor a diffuse field would give it.
	blur := m.blurs[main] + math.Pow(w.diffuse/power, 2)
	if turn := cmplxs.Dot(w.response, own); turn != 0 {
		doubt := min(1, margin*blur/max(distances[main], dynamicRange))
		cmplxs.AddScaled(sum, complex(-doubt, 0), own)
		cmplxs.AddScaled(sum, scale(doubt/math.Sqrt(linalg.AbsSquared(turn)), turn), w.response)
	}
	w.response = unit(sum)
}

// diffuse returns the power by which the quieter directions about a place stand above
// the floor: the lower quartile of the Capon spectrum, over a few beams each way.
func (m *Model) diffuse(at place) float64 {
	var near []float64
	for k, power := range m.s.capon {
		if m.f.apart(at, m.f.places[k], m.f.reach) < dominant*math.Pi*math.Pi {
			near = append(near, power)
		}
	}
	if near == nil {
		return 0
	}
	slices.Sort(near)
	return max(0, near[len(near)/4]-median(m.s.floor))
}
