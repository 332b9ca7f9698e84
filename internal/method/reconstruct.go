package method

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/baselines"
	"bfkit/internal/linalg"
	"bfkit/internal/method/locate"
)

// rebuilt is the beam from a model of the interference that leaves the wanted signal out.
type rebuilt struct {
	wanted
	weights  []complex128
	response []complex128 // to the signal, as the data correct it; of unit norm
	mismatch float64      // the share of the signal that its steering vector misses
	hedged   bool         // the signal is spared, but the beam points at the look
	trust    []float64    // how far each channel of the canceller was fitted to the snapshots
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
func (m *Model) start(request request, rule rule) (aim, rebuilt, error) {
	s, err := m.scene()
	if err != nil {
		return aim{}, rebuilt{}, err
	}
	q := aim{request: request, scene: s, fit: s.found, rule: rule}
	if s.manifold != nil {
		q.look = s.manifold.At(q.direction)
	}
	w, err := m.find(&q)
	if err != nil {
		return aim{}, rebuilt{}, err
	}
	r, err := q.rebuild(w)
	return q, r, err
}

func (q aim) design(weights []complex128, w wanted) *design {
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
func (q aim) rebuild(w wanted) (rebuilt, error) {
	r := rebuilt{wanted: w, response: slices.Clone(w.steering)}
	interference, err := q.interference(w)
	if err != nil {
		return r, err
	}
	r.weights = interference.Weights(w.steering, 0)
	if w.present {
		q.project(&r)
	}
	if r.hedged = q.rule == nearest && q.manifold != nil && (r.mismatch > 0.1 || r.mismatch > 0.005 && w.offset > surveyed); r.hedged {
		r.weights = interference.Weights(q.a, 0)
	}
	distortionless(r.weights, r.response)
	return r, nil
}

// interference returns the covariance of the fitted sources over the floor, less
// all that moves with the wanted signal. The chance correlation of the signal with
// the interferers, which limits any beam made from the scatter, is not in it.
func (q aim) interference(w wanted) (baselines.Modes, error) {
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
			spared.Extend(waveforms[k], 1e-9*locate.Energy(waveforms[k]))
		}
	}
	for k := range waveforms {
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
// by as much of the distance as sampling does not account for.
func (q aim) project(r *rebuilt) {
	inside, outside := q.basis.Split(r.steering)
	miss, chance, inverse := locate.Energy(outside), 0.0, 0.0
	for i, part := range inside {
		chance += square(part) * q.errors[i] / (1 - q.errors[i])
		inverse += square(part) / q.modes.Values[i]
	}
	chance *= 1.2 + 3/math.Sqrt(float64(len(q.a)-len(inside)))
	if crowded := 3*len(inside) >= len(q.a); q.coloured || crowded && miss < 0.01 {
		// The spikes of a diffuse field hold most of any steering vector, with no
		// source there. Only a gross loss of power then shows a mismatch.
		chance += 8 * inverse * q.modes.Floor
	}
	if miss <= chance {
		return
	}
	r.mismatch = miss - chance
	share := complex(-min(1, 1.5*r.mismatch/miss), 0)
	cmplxs.AddScaled(r.response, share, outside)
	cmplxs.AddScaled(r.weights, share, q.basis.Outside(r.weights))
	locate.Normalise(r.response)
}
