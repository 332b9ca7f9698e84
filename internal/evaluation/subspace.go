package evaluation

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/scene/locate"
)

// maxLocated is the number of spikes above which their directions are not sought.
const maxLocated = 48

// subspace is the signal subspace of a cell, and the plane waves fitted to it.
type subspace struct {
	vectors   *mat.CDense // N×m, orthonormal
	levels    []float64   // their eigenvalues, over the mean of the others
	noiseDims float64     // N − m, over the live sensors
	snapshots float64
	geometry  *array.Array // nil with no geometry
	paths     locate.Fit   // likewise empty
}

// newSubspace returns nil if there is no spike.
func newSubspace(d diagnosis, geometry *array.Array) *subspace {
	m, values := len(d.spikes.T), d.spikes.Eigenvalues
	if m == 0 || m >= d.live() {
		return nil
	}
	s := &subspace{vectors: d.spikes.Eigenvectors, noiseDims: float64(d.live() - m), snapshots: float64(d.scatter.Snapshots)}
	floor := max(stat.Mean(values[m:d.live()], nil), 1e-14*values[0])
	var errors []float64
	for _, value := range values[:m] {
		s.levels, errors = append(s.levels, value/floor), append(errors, s.samplingLeakage(value/floor))
	}
	if geometry == nil {
		return s
	}
	s.geometry = withDeadSensors(*geometry, d.scatter.Dead)
	if manifold := locate.NewManifold(s.geometry, nil); manifold != nil && m <= maxLocated {
		s.paths = *manifold.Fit(locate.Columns(s.vectors, m), errors)
	}
	return s
}

// withDeadSensors returns a copy of the array with zero gain at those sensors.
func withDeadSensors(geometry array.Array, dead []int) *array.Array {
	if geometry.Gains = slices.Clone(geometry.Gains); geometry.Gains == nil && len(dead) > 0 {
		geometry.Gains = slices.Repeat([]complex128{1}, len(geometry.Positions))
	}
	for _, i := range dead {
		geometry.Gains[i] = 0
	}
	return &geometry
}

// samplingLeakage returns the fraction of a source's energy that sampling error moves out of
// the subspace, given its eigenvalue over the floor. With c = (N − m)/n and a spike of
// strength t, the spiked model gives c(1 + 1/t)/(t + c).
func (s *subspace) samplingLeakage(level float64) float64 {
	c := s.noiseDims / s.snapshots
	t := max(level-1-c, math.Sqrt(c))
	return min(c*(1+1/t)/(t+c), 0.9)
}

// projection is an array response, projected on the signal subspace.
type projection struct {
	steering []complex128 // of unit norm
	coords   []complex128 // its m coordinates
	residual float64      // its energy outside the subspace
	level    float64      // its Capon power within the subspace, over the noise floor
}

func (s *subspace) project(a []complex128) projection {
	w := projection{steering: slices.Clone(a)}
	locate.Normalise(w.steering)
	w.coords = linalg.MulVec(s.vectors, linalg.Adjoint, w.steering)
	var inverse float64
	for i, part := range w.coords {
		inverse += linalg.AbsSquared(part) / s.levels[i]
	}
	w.residual, w.level = max(1-linalg.Energy(w.coords), 1e-14), linalg.Energy(w.coords)/inverse
	return w
}

// mismatch returns the residual of w over that of a random vector, which is (N − m)/N.
func (s *subspace) mismatch(w projection) float64 {
	return w.residual * (1 + float64(len(s.levels))/s.noiseDims)
}

// covariance returns the covariance of the waveforms on paths j and k.
func (s *subspace) covariance(j, k int) (sum complex128) {
	for i, amplitudes := range s.paths.Amplitudes {
		sum += amplitudes[j] * cmplx.Conj(amplitudes[k]) * complex(s.levels[i]-1, 0)
	}
	return sum
}

// coherent reports whether j and k are two paths that carry one waveform.
func (s *subspace) coherent(j, k int) bool {
	return j != k && linalg.AbsSquared(s.covariance(j, k)) > 0.5*real(s.covariance(j, j))*real(s.covariance(k, k))
}

// distinct reports whether path k is a source of its own: above the floor, and coherent with no other path.
func (s *subspace) distinct(k int) bool {
	for j := range s.paths.Vectors {
		if s.coherent(j, k) {
			return false
		}
	}
	return real(s.covariance(k, k)) > faintSource
}

// withMultipath returns the response of path k plus those of the paths coherent with it.
// It is nil if there are none, or if they are so much stronger that k is itself a reflection.
func (s *subspace) withMultipath(k int) []complex128 {
	sum, power, echoes := slices.Clone(s.paths.Vectors[k]), real(s.covariance(k, k)), 0
	for j, response := range s.paths.Vectors {
		if s.coherent(j, k) && Response(response, s.paths.Vectors[k]) < skirt {
			cmplxs.AddScaled(sum, s.covariance(j, k)/complex(power, 0), response)
			echoes++
		}
	}
	if echoes == 0 || !(linalg.Energy(sum) < 6) {
		return nil
	}
	return sum
}
