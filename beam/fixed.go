package beam

import (
	"fmt"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/baselines"
)

// defaultUncertainty lets robust-capon bear a pointing error of a third of a beamwidth.
const defaultUncertainty = 0.3

// mvdr returns the design whose beam is (R + loading·I)⁻¹·steering.
func mvdr(r baselines.Modes, steering []complex128, loading float64) *design {
	weights := r.Solve(steering, loading)
	if len(r.Values) > 0 && len(r.Values) < len(steering) && r.Floor+loading < noiseFree*r.Values[0] {
		// With no noise, what little of a source lies outside the modes is the rounding
		// of the data, and such a floor would magnify it into the whole beam.
		inside := r.Project(steering, len(r.Values))
		if clean := r.Solve(inside, loading); real(cmplxs.Dot(steering, weights)) < 2*real(cmplxs.Dot(inside, clean)) {
			weights = clean
		}
	}
	return &design{weights: weights, covariance: r, loading: loading}
}

// delayAndSum is h ∝ a. To equalise is to divide h_i by |g_i|², which leaves the array no taper.
func delayAndSum(m *Model, q request) (*design, error) {
	d := mvdr(baselines.Modes{Floor: 1}, q.a, 0)
	if a := m.settings.Array; q.Equalise && a != nil && a.Gains != nil {
		for k, i := range q.space.kept {
			if g := a.Gains[i]; g != 0 {
				d.weights[k] /= g * cmplx.Conj(g)
			}
		}
	}
	return d, nil
}

// spikedMVDR is the spiked beamformer, whose precision matrix is I + Σ w_i e_i e_iᴴ.
func spikedMVDR(m *Model, q request) (*design, error) {
	reference := q.bulk.Quiet()
	if q.NoiseReference == Mean {
		reference = 1
	}
	w, signal := q.spikes.Shrinkage(q.a, q.Signal, reference)
	values := make([]float64, len(w))
	for i := range w {
		values[i] = 1 / (1 + w[i])
	}
	weights := q.spikes.Weights(q.a, w)
	if q.Method != "spiked-scm" {
		m.noteCancelling(q, weights)
		m.noteMisfit(q.view)
	}
	return &design{
		weights:    weights,
		covariance: baselines.Modes{Values: values, Vectors: q.spikes.Eigenvectors, Floor: 1},
		Beam:       Beam{Shrinkage: w, Signal: signal},
	}, nil
}

// plainMVDR is MVDR on the scatter as it stands.
func plainMVDR(m *Model, q request) (*design, error) {
	if sensors := len(q.a); q.snapshots < sensors {
		return nil, cannotRun(ErrFewSnapshots, "%s needs at least as many snapshots as sensors, but has %d for %d",
			q.Method, q.snapshots, sensors)
	}
	if _, f, err := m.factoredView(); err != nil {
		return nil, err
	} else if f != nil {
		return &design{weights: f.solve(q.a), measure: m.modes}, nil
	}
	modes, err := m.modes()
	if err != nil {
		return nil, err
	}
	if len(modes.Values) < len(q.a) {
		m.note(Note{Key: "singular", Text: "the scatter is singular; regularised with the noise power in the directions that it lacks"})
	}
	return mvdr(modes, q.a, 0), nil
}

func loadedMVDR(m *Model, q request) (*design, error) {
	if q.Loading == nil && m.snapshots == nil {
		return nil, cannotRun(ErrNeedsSnapshots, "loaded needs the snapshots to cross-validate, and has only a scatter")
	}
	if q.Loading != nil && *q.Loading == 0 {
		q.Method = "loaded with no loading"
		return plainMVDR(m, q)
	}
	modes, err := m.modes()
	if err != nil {
		return nil, err
	}
	loading, choice := 0.0, "fixed"
	if q.Loading != nil {
		loading = *q.Loading * q.floor()
	} else {
		loading, choice = m.validation(q.view, modes).Best(q.a), "cv"
	}
	d := mvdr(modes, q.a, loading)
	d.Choice, d.Reason = choice, fmt.Sprintf("the loading is %.3g times the mean noise eigenvalue", loading/q.floor())
	return d, nil
}

// sources returns the number of sources that the user gave, or else of spikes.
func (m *Model) sources(v *view) int {
	if m.settings.Sources != nil {
		return *m.settings.Sources
	}
	return len(v.spikes.T)
}

func eigenspace(m *Model, q request) (*design, error) {
	if m.sources(q.view) == 0 {
		return delayAndSum(m, q)
	}
	modes, err := m.modes()
	if err != nil {
		return nil, err
	}
	// Under the dominant floor, rounding outside the subspace is not magnified.
	dominant := modes.Dominant(m.sources(q.view))
	dominant.Floor = max(dominant.Floor, q.floor())
	return mvdr(dominant, modes.Project(q.a, m.sources(q.view)), 0), nil
}

func dominantModes(m *Model, q request) (*design, error) {
	modes, err := m.modes()
	if err != nil {
		return nil, err
	}
	return mvdr(modes.Dominant(m.sources(q.view)), q.a, 0), nil
}

func robustCapon(m *Model, q request) (*design, error) {
	modes, err := m.modes()
	if err != nil {
		return nil, err
	}
	if len(modes.Values) < len(q.a) {
		// Otherwise no vector within ε of a may lie in the range of the scatter.
		modes.Floor = max(modes.Floor, min(q.floor(), modes.Values[len(modes.Values)-1]))
	}
	epsilon := q.Uncertainty
	if epsilon == 0 {
		epsilon = defaultUncertainty
	}
	return mvdr(modes, q.a, modes.RobustLoading(q.a, epsilon)), nil
}

func oracle(_ *Model, q request) (*design, error) {
	modes, err := baselines.Decompose(q.space.matrix(q.Truth.Interference))
	if err != nil {
		return nil, err
	}
	return mvdr(modes, q.space.vector(q.Truth.Signal), 0), nil
}

// oracleLoading minimises the true output power for each unit of the signal that
// is passed. With an exact steering vector that is the paper's ρ, and with a wrong
// one it does not reward cancelling the signal.
func oracleLoading(m *Model, q request) (*design, error) {
	modes, err := m.modes()
	if err != nil {
		return nil, err
	}
	loading := modes.OracleLoading(q.a, func(h []complex128) float64 { return -q.Truth.sinr(q.space.beam(h, q.whole)) })
	return mvdr(modes, q.a, loading), nil
}
