package beam

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/scene/locate"
)

// reverberant reports whether the cell is a diffuse field that its loudest snapshots
// share, as with speech in a room. Bursts would raise the floor of the sample
// covariance instead.
func (m *Model) reverberant(q sceneRequest) bool {
	if !q.found.Diffuse {
		return false
	}
	floor := func(v *view) float64 {
		return floats.Sum(v.spikes.Eigenvalues[len(q.basis):]) / floats.Sum(v.spikes.Eigenvalues)
	}
	sample := m.sampleView()
	return sample != nil && floor(sample) < 2*floor(q.view)
}

// sampleView returns the view of the sample covariance, or nil if that cannot be had.
func (m *Model) sampleView() *view {
	if sample, err := m.sampleModel("auto"); err == nil {
		if v, err := sample.view(); err == nil {
			return v
		}
	}
	return nil
}

// recurring reports whether two of the snapshots with most energy outside the spikes
// are alike there. That is a strong but rare interferer, which robust weights hide.
// Bursts that are all unlike teach nothing about the next.
func (m *Model) recurring(q sceneRequest) bool {
	if m.snapshots == nil || len(q.a)-len(q.basis) < 2 {
		return false
	}
	if m.recurs == nil {
		x, _ := m.scored(q.view)
		least := 0.3
		if q.coloured {
			least = 0.7 // the colour alone makes snapshots somewhat alike
		}
		m.recurs = new(alike(loudest(x, q.scene), len(q.a)-len(q.basis), least))
	}
	return *m.recurs
}

// loudest returns, with unit norm, the parts outside the spikes of the rows of x
// that have most energy there.
func loudest(x *mat.CDense, s *scene) [][]complex128 {
	n, _ := x.Dims()
	energies, order := make([]float64, n), make([]int, n)
	for j := range energies {
		energies[j] = linalg.Energy(linalg.Row(x, j))
	}
	if len(s.basis) > 0 {
		inside := linalg.Mul(x, linalg.Plain, s.modes.Vectors, linalg.Conjugate)
		for j := range energies {
			energies[j] -= linalg.Energy(linalg.Row(inside, j))
		}
	}
	floats.Argsort(energies, order)
	var parts [][]complex128
	for _, j := range order[n-min(n/8, 24):] {
		part := s.basis.Outside(linalg.Row(x, j))
		locate.Normalise(part)
		parts = append(parts, part)
	}
	return parts
}

// alike reports whether two unit vectors overlap by more than least, and more than
// random ones in so many dimensions would.
func alike(vectors [][]complex128, dimensions int, least float64) bool {
	pairs := float64(len(vectors) * len(vectors) / 2)
	limit := 1 - math.Pow(0.002/pairs, 1/float64(dimensions-1))
	for i, a := range vectors {
		if slices.ContainsFunc(vectors[:i], func(b []complex128) bool { return overlap(a, b) > max(limit, least) }) {
			return true
		}
	}
	return false
}
