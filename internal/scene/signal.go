package scene

import (
	"cmp"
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
		wanted := m.wanted(look, at, distances)
		slices.SortStableFunc(wanted, func(j, k int) int { return cmp.Compare(m.powers[k], m.powers[j]) })
		for len(wanted) > 0 && !m.combine(&w, wanted, distances[wanted[0]], look) {
			wanted = wanted[1:]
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
// whether the model fits with few sources, and two of those need no distortion besides them.
func (m *Model) witnessed() bool {
	plain := 0
	for _, w := range m.s.waves {
		if w.distortion == nil {
			plain++
		}
	}
	return plain > 1 && m.Fits() && !m.Crowded()
}

// combine makes the signal of the wanted sources: the first and strongest, at that
// distance from the look; the others, by their power; and its reflections, in phase.
// It reports false if the first is only a small part of a source that lies elsewhere.
func (m *Model) combine(w *Signal, wanted []int, distance float64, look Look) bool {
	main := wanted[0]
	own, unwanted, reflected := linalg.Row(m.units, main), slices.Clone(m.powers), 0.0
	direct, echoes, paths := make([]complex128, len(own)), make([]complex128, len(own)), []int(nil)
	for k, power := range m.powers {
		other := linalg.Row(m.units, k)
		if share, slope := m.path(k, main); share > 0 {
			cmplxs.AddScaled(echoes, slope, other)
			unwanted[k] *= max(0, 1-share-real(m.s.doubt.At(k, k)+m.s.doubt.At(main, main)))
			paths, reflected = append(paths, k), reflected+linalg.AbsSquared(slope)
		} else if slices.Contains(wanted, k) {
			cmplxs.AddScaled(direct, scale(power/m.powers[main], cmplxs.Dot(other, own)), other)
		} else if like := overlap(other, own); like > sectorEdge && significant*power*(1-like) < usualError*m.powers[main] {
			unwanted[k] = 0 // so faint a neighbour may be the signal's own spread, as across a frequency bin
		}
	}
	if reflected > dominant {
		return false
	}
	for _, k := range wanted {
		unwanted[k] = 0
	}
	sum := cmplxs.AddTo(make([]complex128, len(own)), direct, echoes)
	sensors, count, power := float64(len(own)), float64(len(paths)), m.powers[main]*math.Sqrt(linalg.Energy(sum))
	w.Source, w.Paths, w.unwanted, w.Power = main, paths, unwanted, power*m.level/sensors

	// Enough coherent paths could make up any response, so only a few are believed. Each pair adds n/N² to the misfit.
	few := dominant*(count+1) <= max(sensors, 2*dominant)
	w.Fits = w.Fits || few && m.Misfit-m.f.snapshots*count*(count+1)/(sensors*sensors) < m.tolerance()
	at := m.f.at(look.Direction)
	aside := min(distance, m.f.apart(at, m.places[main], m.f.reach)) > m.edge(look, at)/dominant
	doubtful := !w.Fits || m.s.waves[main].distortion != nil
	if aside && doubtful || margin*m.Sources[main].Distortion > 1 || !few && margin*reflected > 1 {
		return true // it may as well be a neighbour, or no wave at all: it is spared, but not steered at
	}
	// Its offset is believed as far as neither noise nor a diffuse field would give it.
	if turn := cmplxs.Dot(w.response, direct); turn != 0 {
		doubt := min(1, margin*(m.blurs[main]+math.Pow(w.diffuse/power, 2))/max(distance, dynamicRange))
		cmplxs.AddScaled(sum, complex(-doubt, 0), direct)
		cmplxs.AddScaled(sum, scale(doubt*math.Sqrt(linalg.Energy(direct)/linalg.AbsSquared(turn)), turn), w.response)
	}
	w.response = unit(sum)
	return true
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
