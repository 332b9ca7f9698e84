package beam

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/baselines"
	"bfkit/internal/linalg"
	"bfkit/internal/scene/locate"
)

// rebuilt is the beam from a model of the interference that leaves the wanted signal out.
type rebuilt struct {
	wanted
	weights   []complex128
	response  []complex128 // to the signal, as the data correct it; of unit norm
	mismatch  float64      // the share of the signal that its steering vector misses
	keepsLook bool         // the signal is spared, but the beam points at the look
	trust     []float64    // how far each channel of the canceller was fitted to the snapshots
}

func reconstruct(m *Model, request request) (*design, error) {
	q, r, err := m.start(request, strongest)
	if err != nil {
		return nil, err
	}
	if len(q.fit.Misfit) > 0 {
		c, err := q.newCanceller(r, q.scatterMoments(r.weights))
		if err != nil {
			return nil, err
		}
		if r, err = c.beam(0); err != nil {
			return nil, err
		}
	}
	return q.design(r.weights, r.wanted), nil
}

// start finds the wanted signal, and returns the beam that the geometry alone gives for it.
func (m *Model) start(request request, rule rule) (sceneRequest, rebuilt, error) {
	s, err := m.scene()
	if err != nil {
		return sceneRequest{}, rebuilt{}, err
	}
	q := sceneRequest{request: request, scene: s, fit: s.found, rule: rule}
	if s.manifold != nil {
		q.look = s.manifold.At(q.direction)
	}
	w, err := m.find(&q)
	if err != nil {
		return sceneRequest{}, rebuilt{}, err
	}
	r, err := q.rebuild(w)
	return q, r, err
}

func (q sceneRequest) design(weights []complex128, w wanted) *design {
	d := &design{weights: weights, covariance: q.modes, Beam: Beam{Signal: "absent"}}
	if w.present {
		d.Signal = "present"
	}
	return d
}

// rebuild returns the MVDR beam for the fitted interferers.
//
// A source that fits the geometry very badly, or badly and off the look, may be the
// signal or a neighbour. Where only one source is wanted, the beam then neither
// steers at it nor nulls it.
func (q sceneRequest) rebuild(w wanted) (rebuilt, error) {
	r := rebuilt{wanted: w, response: slices.Clone(w.steering)}
	// Most looks of a fan want no source, and share one covariance.
	interference, shared := q.everything, w.source < 0 && q.fit == q.found
	if !shared || interference == nil {
		modes, err := q.interference(w)
		if err != nil {
			return r, err
		}
		if interference = &modes; shared {
			q.everything = interference
		}
	}
	r.weights = interference.Weights(w.steering, 0)
	if w.present {
		q.project(&r)
	}
	if r.keepsLook = q.rule == nearest && q.manifold != nil && (r.mismatch > 0.1 || r.mismatch > 0.005 && w.offset > pointingError); r.keepsLook {
		r.weights = interference.Weights(q.a, 0)
	}
	distortionless(r.weights, r.response)
	return r, nil
}

// interference returns the covariance of the fitted sources over the floor, less
// the wanted signal and its part of each reflection. The chance correlation of the signal with
// the interferers, which limits any beam made from the scatter, is not in it.
func (q sceneRequest) interference(w wanted) (baselines.Modes, error) {
	modes := baselines.Modes{Floor: q.modes.Floor}
	if len(q.fit.Vectors) == 0 {
		return modes, nil
	}
	// Each waveform is a vector over the spikes.
	waveforms := make([][]complex128, len(q.fit.Vectors))
	for i, amplitudes := range q.fit.Amplitudes {
		for k, amplitude := range amplitudes {
			waveforms[k] = append(waveforms[k], amplitude*complex(math.Sqrt(max(q.modes.Values[i]-q.modes.Floor, 0)), 0))
		}
	}
	var spared locate.Span
	for _, k := range append([]int{w.source}, w.others...) {
		if k >= 0 {
			spared.Extend(waveforms[k], 1e-9*linalg.Energy(waveforms[k]))
			clear(waveforms[k])
		}
	}
	for _, k := range w.paths {
		waveforms[k] = spared.Outside(waveforms[k])
	}
	columns := locate.Columns(linalg.Mul(locate.Matrix(q.fit.Vectors), linalg.Plain, locate.Matrix(waveforms), linalg.Transpose), len(q.basis))
	eigen, err := linalg.NewEigen(locate.Products(columns))
	if err != nil {
		return modes, err
	}
	var basis locate.Span
	for l, mix := range locate.Columns(eigen.Vectors(len(columns)), len(columns)) {
		if basis.Extend(locate.Combine(len(q.a), columns, mix), 1e-3*modes.Floor) != nil {
			modes.Values = append(modes.Values, max(eigen.Values[l], 0)+modes.Floor)
		}
	}
	modes.Vectors = locate.Matrix(basis)
	return modes, nil
}

// project moves the beam and the signal's response toward the span of the spikes,
// by as much of the distance as chance does not account for.
func (q sceneRequest) project(r *rebuilt) {
	inside, outside := q.basis.Split(r.steering)
	miss, chance := linalg.Energy(outside), 0.0
	for i, part := range inside {
		chance += linalg.AbsSquared(part) * q.errors[i] / (1 - q.errors[i]) * (1.2 + 3/math.Sqrt(float64(len(q.a)-len(inside))))
		if q.coloured {
			// The floor pulls each eigenvector toward its own loudest directions.
			chance += linalg.AbsSquared(part) * math.Pow(q.spikes.Eigenvalues[len(inside)]/q.modes.Values[i], 2) / 2
		}
	}
	if miss <= chance {
		return
	}
	share := min(1, 1.5*(miss-chance)/miss)
	switch {
	case !q.diffuse(miss):
		r.mismatch = miss - chance
	case linalg.AbsSquared(inside[0]) > 0.9:
		// The loudest source of all is at the look, and its reflections are part of it.
		r.mismatch = 1 - linalg.AbsSquared(inside[0])
	default:
		return
	}
	cmplxs.AddScaled(r.response, complex(-share, 0), outside)
	cmplxs.AddScaled(r.weights, complex(-share, 0), q.basis.Outside(r.weights))
	locate.Normalise(r.response)
}

// diffuse reports whether the spikes hold the look's surroundings about as well as
// they hold the signal, of which they miss the given share. The spikes of a diffuse
// field hold any steering vector, so that shows neither a source nor a mismatch.
func (q sceneRequest) diffuse(miss float64) bool {
	if q.manifold == nil {
		return 3*len(q.basis) >= len(q.a) && (q.coloured || miss < 0.01)
	}
	return !q.found.Resolved && slices.ContainsFunc(q.manifold.Beside(q.look), func(p locate.Point) bool {
		return q.miss(q.manifold.Vector(p)) < 5*miss
	})
}
