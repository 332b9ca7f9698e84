package evaluation

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"bfkit/internal/geometry"
	"bfkit/internal/linalg"
	"bfkit/internal/method/locate"
)

// mostLocated is the number of spikes above which their directions are not sought.
const mostLocated = 48

// span is the subspace of a cell's spikes, and the plane waves that make it up.
type span struct {
	vectors   *mat.CDense // N×m, orthonormal
	levels    []float64   // their eigenvalues, over the mean of the others
	spare     float64     // the dimensions outside it
	snapshots float64
	array     *geometry.Array // nil with no geometry
	paths     locate.Fit      // likewise empty
}

// newSpan returns nil if there is no spike.
func newSpan(d diagnosis, array *geometry.Array) *span {
	m, values := len(d.spikes.T), d.spikes.Eigenvalues
	if m == 0 || m >= d.live() {
		return nil
	}
	s := &span{vectors: d.spikes.Eigenvectors, spare: float64(d.live() - m), snapshots: float64(d.scatter.Snapshots)}
	floor := max(stat.Mean(values[m:d.live()], nil), 1e-14*values[0])
	var errors []float64
	for _, value := range values[:m] {
		s.levels, errors = append(s.levels, value/floor), append(errors, s.samplingError(value/floor))
	}
	if array == nil {
		return s
	}
	s.array = without(*array, d.scatter.Dead)
	if manifold := locate.NewManifold(s.array, nil); manifold != nil && m <= mostLocated {
		s.paths = *manifold.Fit(locate.Columns(s.vectors, m), errors)
	}
	return s
}

// without returns the array with some sensors deaf.
func without(array geometry.Array, dead []int) *geometry.Array {
	if array.Gains = slices.Clone(array.Gains); array.Gains == nil && len(dead) > 0 {
		array.Gains = slices.Repeat([]complex128{1}, len(array.Positions))
	}
	for _, i := range dead {
		array.Gains[i] = 0
	}
	return &array
}

// samplingError returns the share of a source at the given level that chance moves out of the span.
func (s *span) samplingError(level float64) float64 {
	c := s.spare / s.snapshots
	t := max(level-1-c, math.Sqrt(c))
	return min(c*(1+1/t)/(t+c), 0.9)
}

// wave is a response of the array, as the span sees it.
type wave struct {
	whole  []complex128 // of unit norm
	inside []complex128 // its m coordinates
	miss   float64      // its energy outside
	level  float64      // the power that comes with it, over the floor
}

func (s *span) wave(a []complex128) wave {
	w := wave{whole: slices.Clone(a)}
	locate.Normalise(w.whole)
	w.inside = linalg.MulVec(s.vectors, linalg.Adjoint, w.whole)
	var inverse float64
	for i, part := range w.inside {
		inverse += linalg.AbsSquared(part) / s.levels[i]
	}
	w.miss, w.level = max(1-locate.Energy(w.inside), 1e-14), locate.Energy(w.inside)/inverse
	return w
}

// stray returns the miss of w, where 1 is that of a vector that has nothing to do with the span.
func (s *span) stray(w wave) float64 { return w.miss * (1 + float64(len(s.levels))/s.spare) }

// covariance returns that of the waveforms on paths j and k.
func (s *span) covariance(j, k int) (sum complex128) {
	for i, amplitudes := range s.paths.Amplitudes {
		sum += amplitudes[j] * cmplx.Conj(amplitudes[k]) * complex(s.levels[i]-1, 0)
	}
	return sum
}

// coherent reports whether j and k are two paths that carry one waveform.
func (s *span) coherent(j, k int) bool {
	return j != k && linalg.AbsSquared(s.covariance(j, k)) > 0.5*real(s.covariance(j, j))*real(s.covariance(k, k))
}

// distinct reports whether path k has a waveform of its own, and is not there to mend the fit of another.
func (s *span) distinct(k int) bool {
	for j := range s.paths.Vectors {
		if s.coherent(j, k) {
			return false
		}
	}
	return real(s.covariance(k, k)) > faintSource
}

// withEchoes returns the response on path k, plus those on the paths that carry the
// same waveform. It is nil if there are none, or if they outweigh it so far that it is their echo.
func (s *span) withEchoes(k int) []complex128 {
	sum, power, echoes := slices.Clone(s.paths.Vectors[k]), real(s.covariance(k, k)), 0
	for j, response := range s.paths.Vectors {
		if s.coherent(j, k) && Response(response, s.paths.Vectors[k]) < skirt {
			cmplxs.AddScaled(sum, s.covariance(j, k)/complex(power, 0), response)
			echoes++
		}
	}
	if echoes == 0 || !(locate.Energy(sum) < 6) {
		return nil
	}
	return sum
}
