package beam

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"bfkit/baselines"
	"bfkit/internal/scene/locate"
)

// The directions of more spikes than this are not sought.
const mostSources = 48

// scene is what reconstruct and auto know of a cell, whatever the look.
type scene struct {
	modes    baselines.Modes // the sources over the floor
	basis    locate.Span     // the eigenvectors of the sources
	errors   []float64       // the share of each that sampling moved outside the true span
	coloured bool

	manifold   *locate.Manifold // nil with no geometry
	everything *baselines.Modes // the interference when no source is wanted, once known
	found      *locate.Fit
}

// clean reports whether the cell is plane waves over white noise, as far as can be seen.
func (s *scene) clean() bool { return !s.coloured && s.found.Resolved && len(s.found.Misfit) == 0 }

func (m *Model) newScene() (*scene, error) {
	v, err := m.view()
	if err != nil {
		return nil, err
	}
	sensors, count := len(v.space.kept), len(v.spikes.T)
	if m.settings.Sources == nil && m.settings.Noise == 0 {
		count = v.countSources()
	}
	s := &scene{}
	if s.coloured = v.coloured(count); s.coloured && m.settings.Sources == nil {
		count = v.standing(count)
	}
	vectors := v.spikes.Eigenvectors
	if count > len(v.spikes.T) {
		all, err := m.modes()
		if err != nil {
			return nil, err
		}
		vectors, count = all.Vectors, min(count, len(all.Values))
	}
	values := v.spikes.Eigenvalues
	// The spikes take their share of the noise with them.
	n := float64(v.snapshots)
	floor := floats.Sum(values[count:]) / float64(sensors-count) * n / max(n-float64(count), 1)
	if m.settings.Noise > 0 {
		floor = v.floor()
	}
	floor = max(floor, noiseFree*values[0])
	s.basis = locate.Columns(vectors, count)
	s.modes = baselines.Modes{Values: values[:count], Vectors: locate.Matrix(s.basis), Floor: floor}
	for _, value := range s.modes.Values {
		s.errors = append(s.errors, samplingError(value/floor, float64(sensors-count)/n))
	}
	if m.settings.Array != nil {
		s.manifold = locate.NewManifold(v.space.geometry(m.settings.Array), v.space.whitener)
	}
	if s.manifold != nil && count <= mostSources {
		s.found = s.manifold.Fit(s.basis, s.errors)
		return s, nil
	}
	s.found = &locate.Fit{Resolved: true, Amplitudes: make([][]complex128, count)}
	for i := range count {
		s.found.Misfit = append(s.found.Misfit, make([]complex128, count))
		s.found.Misfit[i][i] = 1
	}
	return s, nil
}

// samplingError returns 1 − s for an eigenvalue of the given size over the floor, by the
// closed forms of the sample covariance: λ = (1 + t)(1 + c/t) and s = (1 − c/t²)/(1 + c/t).
func samplingError(size, c float64) float64 {
	half := (size - 1 - c) / 2
	if half <= math.Sqrt(c) {
		return 0.9
	}
	t := half + math.Sqrt(half*half-c)
	return min(max(c*(1+1/t)/(t+c), 1e-20), 0.9)
}
