package beam

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/scene/locate"
)

const (
	// The default sector ends where delay-and-sum has fallen to this share of its
	// power, 0.63 beamwidths out, but no further out than widestSector degrees.
	sectorEdge, widestSector = 0.3, 15
	// Where the model does not fit, a source in the skirt of the beam is more likely
	// a neighbour than the signal. Beyond pointingError degrees, which any look may be off
	// by, the sector then ends at 0.42 beamwidths, and at 9°.
	narrowSectorEdge, widestNarrowSector, pointingError = 0.62, 9, 2
	// twin is the overlap above which two responses are in one beam.
	twin = 0.7
	// decisive is the log of the odds at which the data overrule a default.
	decisive = 8
)

// wanted is the signal that a look is meant for.
type wanted struct {
	steering []complex128 // by the geometry, with its reflections, and of unit norm
	present  bool         // it lies in the span of the spikes
	source   int          // which of the fitted sources it is, or −1
	others   []int        // more sources to spare
	paths    []int        // the sources that are reflections of it
	offset   float64      // from the look, in degrees off broadside
}

// rule says which of several sources in the sector is the wanted signal.
type rule int

const (
	strongest rule = iota // and the others are spared
	nearest               // to the look; the others are interferers
)

// sceneRequest is one look, with the sources fitted to its cell.
type sceneRequest struct {
	request
	*scene
	rule rule
	look locate.Point
	fit  *locate.Fit // the scene's, with the wanted signal added if it was missed
}

// inSector reports whether the response a at p is close enough to the look to be the wanted signal.
func (q sceneRequest) inSector(p locate.Point, a []complex128) bool {
	if q.Sector == 0 {
		share, angle := overlap(q.a, a), q.manifold.Angle(p, q.look)
		if q.clean() || angle <= pointingError {
			return share >= sectorEdge && angle <= widestSector
		}
		return share >= narrowSectorEdge && angle <= widestNarrowSector
	}
	reach := 0.0
	for _, d := range []array.Direction{{Azimuth: q.Sector}, {Azimuth: -q.Sector}, {Elevation: q.Sector}} {
		edge := array.Direction{Azimuth: q.direction.Azimuth + d.Azimuth, Elevation: q.direction.Elevation + d.Elevation}
		reach = max(reach, q.manifold.Angle(q.manifold.At(edge), q.look))
	}
	return q.manifold.Angle(p, q.look) <= reach
}

// overlap returns |aᴴb|².
func overlap(a, b []complex128) float64 { return linalg.AbsSquared(cmplxs.Dot(a, b)) }

// members returns the fitted sources in the sector, nearest to the vector a first.
func (q sceneRequest) members(a []complex128) []int {
	var members []int
	for k, response := range q.fit.Vectors {
		if p := q.unaliased(k); q.inSector(p, response) && !q.fit.Ghost(p) {
			members = append(members, k)
		}
	}
	slices.SortStableFunc(members, func(j, k int) int {
		return cmp.Compare(overlap(a, q.fit.Vectors[k]), overlap(a, q.fit.Vectors[j]))
	})
	return members
}

// unaliased returns the point of source k, or a point in the look's beam that has the same response.
func (q sceneRequest) unaliased(k int) locate.Point {
	p, a := q.fit.Points[k], q.fit.Vectors[k]
	if overlap(q.a, a) >= sectorEdge && p.Distance(q.look) > 2 {
		if alias, miss := q.manifold.Climb(q.look, nil, locate.Span{a}.Outside, 1e-3); miss < 0.01 {
			return alias
		}
	}
	return p
}

// covariance returns that of the waveforms of sources j and k.
func (q sceneRequest) covariance(j, k int) (sum complex128) {
	for i, amplitudes := range q.fit.Amplitudes {
		sum += amplitudes[j] * cmplx.Conj(amplitudes[k]) * complex(max(q.modes.Values[i]-q.modes.Floor, 0), 0)
	}
	return sum
}

// coherence returns the share of the power of source j that moves with source k.
func (q sceneRequest) coherence(j, k int) float64 {
	return min(linalg.AbsSquared(q.covariance(j, k))/(real(q.covariance(j, j))*real(q.covariance(k, k))), 1-1e-9)
}

// hasCoherentTwin reports whether source k has a coherent twin in its own beam. Such a pair
// stands for one wide source, with large amplitudes that nearly cancel and mean nothing.
func (q sceneRequest) hasCoherentTwin(k int) bool {
	for j, response := range q.fit.Vectors {
		if j != k && overlap(response, q.fit.Vectors[k]) > twin && q.coherence(j, k) > 0.2+3/q.independent() {
			return true
		}
	}
	return false
}

// fitted returns source k as the wanted signal, with the sources that are copies of it.
// If they outweigh it by far, it is a faint copy of an interferer, and is not wanted.
func (q sceneRequest) fitted(k int) (wanted, bool) {
	w := wanted{steering: slices.Clone(q.fit.Vectors[k]), present: true, source: k, offset: q.manifold.Angle(q.unaliased(k), q.look)}
	power := real(q.covariance(k, k))
	for j, response := range q.fit.Vectors {
		coherence := q.coherence(j, k)
		// Directions fitted to one diffuse patch are coherent too, as they share its spikes.
		apart := q.clean() || coherence > 0.6 && overlap(response, q.fit.Vectors[k]) < sectorEdge
		if j != k && apart && coherence > 0.3 && -(q.independent()-1)*math.Log1p(-coherence) > 1.5*decisive {
			cmplxs.AddScaled(w.steering, q.covariance(j, k)/complex(power, 0), response)
			w.paths = append(w.paths, j)
		}
	}
	return w, locate.Normalise(w.steering) < 2.5 && !q.hasCoherentTwin(k)
}

// find returns the wanted signal. It may add it to q.fit.
func (m *Model) find(q *sceneRequest) (wanted, error) {
	none := wanted{steering: q.a, source: -1}
	if q.manifold == nil {
		none.present = q.Signal == "present" || q.Signal != "absent" && q.holds(q.a)
		return none, nil
	}
	if q.Signal == "absent" {
		return none, nil
	}
	if q.clean() || q.rule == strongest && !q.coloured && q.fit.Resolved {
		if w, ok := q.member(); ok {
			return w, nil
		}
	}
	if q.clean() && len(q.members(q.a)) == 0 && !q.holds(q.a) {
		return q.faint(), nil
	}
	return m.peak(q)
}

// member returns the fitted source in the sector that the rule picks, if there is one.
func (q sceneRequest) member() (wanted, bool) {
	members := q.members(q.a)
	if q.rule == strongest {
		slices.SortStableFunc(members, func(j, k int) int { return cmp.Compare(real(q.covariance(k, k)), real(q.covariance(j, j))) })
	}
	for i, k := range members {
		if w, ok := q.fitted(k); ok {
			if q.rule == strongest {
				w.others = members[i+1:]
			}
			return w, true
		}
	}
	return wanted{}, false
}

// holds reports whether the spikes hold more of a than interferers' sidelobes could.
func (s *scene) holds(a []complex128) bool {
	m, sensors := float64(len(s.basis)), float64(len(a))
	miss := min(s.miss(a), 1)
	return m > 0 && miss < 0.7*(1-m/sensors) && mathext.RegIncBeta(sensors-m, m, miss) < 0.02
}

// peak returns the wanted signal where the fitted directions cannot be relied on:
// the peak of the Capon spectrum next to the look, if it stands out.
func (m *Model) peak(q *sceneRequest) (wanted, error) {
	modes, loading := q.modes, 0.0
	if q.coloured {
		var err error
		if modes, err = m.modes(); err != nil {
			return wanted{}, err
		}
		loading = q.modes.Floor * math.Pow(float64(len(q.a))/float64(q.snapshots), 2)
	}
	weigh := func(v []complex128) []complex128 { return modes.Solve(v, loading) }
	p, cost := q.manifold.Climb(q.look, nil, weigh, 1e-4)
	w, a := wanted{steering: q.a, source: -1}, q.manifold.Vector(p)
	start, near := real(cmplxs.Dot(q.a, weigh(q.a))), q.inSector(p, a) && !q.fit.Ghost(p)
	if !near {
		// The peak is a strong neighbour's, which only the fit can tell from the signal.
		if w, ok := q.member(); ok && q.fit.Resolved && q.holds(w.steering) {
			return w, nil
		}
		cost = start
	}
	// A diffuse field has low peaks of its own.
	rise, diffuse := start/cost, !q.fit.Resolved || q.crowded(len(q.basis))
	if q.evidence(rise) > decisive/2 && (rise > 2 || !diffuse) {
		w.steering, w.offset = a, q.manifold.Angle(p, q.look)
	} else {
		p = q.look
	}
	w.present = q.Signal == "present" || near && q.holds(w.steering)
	if members := q.members(w.steering); len(members) > 0 && !q.hasCoherentTwin(members[0]) && q.fit.Resolved {
		// Only the geometry can tell that half of a spike is a reflection.
		if composite, ok := q.fitted(members[0]); ok && len(composite.paths) > 0 &&
			real(cmplxs.Dot(composite.steering, weigh(composite.steering))) < cost/1.5 {
			return composite, nil
		}
		if near {
			w.source = members[0]
		}
	} else if w.present || len(members) > 0 {
		// Left out of the fit, the signal would be shared among the interferers.
		if q.fit = q.fit.With(p, twin); len(q.fit.Points) > 0 {
			// Interferers may hold much of a steering vector by chance, but then leave it no power.
			w.source, w.present = 0, w.present && real(q.covariance(0, 0)) > q.modes.Floor/4
		}
	}
	return w, nil
}

// evidence returns the log of the likelihood ratio for a source that raises the power
// of a beam by the given factor.
func (q sceneRequest) evidence(rise float64) float64 {
	return q.independent() * (rise - 1 - math.Log(rise))
}

// miss returns the energy of a outside the spikes.
func (s *scene) miss(a []complex128) float64 { return linalg.Energy(s.basis.Outside(a)) }

// faint returns the wanted signal when it is too weak to be a spike. Its power may
// still show from one direction, so the steering vector is the mean over the sector,
// weighted by the likelihood and by a prior that puts half its weight on the look.
func (q sceneRequest) faint() wanted {
	const step, spread = 0.25, 0.35
	points := q.manifold.Around(q.look, step, 2*spread+step/2)
	points = slices.DeleteFunc(points, func(p locate.Point) bool { return p != q.look && !q.inSector(p, q.a) })
	var responses, beams [][]complex128
	priors := make([]float64, len(points))
	for k, p := range points {
		responses = append(responses, q.manifold.Vector(p))
		beams = append(beams, q.basis.Outside(responses[k]))
		priors[k] = math.Exp(-math.Pow(p.Distance(q.look)/spread, 2) / 2)
	}
	priors[0] += floats.Sum(priors)
	images := locate.Columns(linalg.Mul(q.scatter, linalg.Plain, locate.Matrix(beams), linalg.Plain), len(beams))
	odds := make([]float64, len(points))
	for k, beam := range beams {
		rise := max(1, real(cmplxs.Dot(beam, images[k]))/(linalg.Energy(beam)*q.floor()+math.SmallestNonzeroFloat64))
		odds[k] = math.Log(priors[k]) + q.evidence(rise)
	}
	total, weights := floats.LogSumExp(odds), make([]complex128, len(points))
	for k := range weights {
		weights[k] = complex(math.Exp(odds[k]-total), 0)
	}
	w := wanted{steering: locate.Combine(len(q.a), responses, weights), source: -1}
	locate.Normalise(w.steering)
	return w
}
