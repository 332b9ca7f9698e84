package beam

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"bfkit/baselines"
	"bfkit/internal/linalg"
)

const (
	// mostScored bounds the snapshots that are held back in turn. With more, the
	// choice of a loading hardly matters, and an even sample of them will do.
	mostScored = 4096
	// Loadings are tried at this many steps a decade.
	perDecade = 4
)

// scored returns the snapshots to score on, mapped into the space, and the weight
// of each in the scatter. Averaging puts several copies of a snapshot there. The
// first is scored, and its weight stands for the share of them all.
func (m *Model) scored(v *view) (held *mat.CDense, weights []float64) {
	r, _ := m.scatter()
	all, _ := m.snapshots.Dims()
	stride, copies := (r.Snapshots+mostScored-1)/mostScored, float64(len(v.space.subarrays))
	if v.space.mirror != nil {
		copies *= 2
	}
	var rows []int
	seen := 0
	for j := range all {
		if r.U[j] == 0 {
			continue
		}
		if seen%stride == 0 {
			rows = append(rows, j)
			weights = append(weights, r.U[j]/float64(r.Snapshots)/copies)
		}
		seen++
	}
	if held = m.snapshots; len(rows) < all || !v.space.plain() || len(v.space.kept) < v.space.sensors {
		held = mat.NewCDense(len(rows), len(v.space.kept), nil)
		for i, j := range rows {
			copy(linalg.Row(held, i), v.space.vector(linalg.Row(m.snapshots, j)))
		}
	}
	return held, weights
}

// loadings spans all that changes the beam, from far under the noise to far over
// the strongest source.
func loadings(v *view, modes baselines.Modes) []float64 {
	low := min(v.floor(), max(modes.Values[len(modes.Values)-1], 1e-4*v.floor())) / 10
	var all []float64
	for loading := low; loading < 100*modes.Values[0]; loading *= math.Pow(10, 1.0/perDecade) {
		all = append(all, loading)
	}
	return append(all, 1e6*modes.Values[0])
}

// validation scores loadings of the scatter on snapshots that the beam has not seen.
func (m *Model) validation(v *view, modes baselines.Modes) *baselines.CrossValidation {
	if m.validated == nil {
		x, weights := m.scored(v)
		m.validated = baselines.NewCrossValidation(modes, x, weights, loadings(v, modes))
	}
	return m.validated
}
