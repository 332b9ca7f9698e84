package scene

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
)

// wave is one fitted source.
type wave struct {
	at    place
	power float64 // at a sensor of unit gain

	distortion []complex128 // added to its response; nil for a plane wave
	variance   float64      // of an element of the distortion, by its prior
}

// state is one value of the model R = Σ p_k a_k a_kᴴ + diag(floor), and what it
// makes of the data S = Σ f_j f_jᴴ. Vectors are rows, divided by the root of the
// floor, so that R = I + BBᴴ. W = R⁻¹ is never formed: all costs O(N²K).
type state struct {
	waves  []wave
	floor  []float64
	errors *sensorErrors // nil for a calibrated array

	weights   []float64   // 1/√floor
	raw       *mat.CDense // K×N: √p_k·a_k at the sensors
	responses *mat.CDense // K×N: the same whitened and distorted
	b, duals  *mat.CDense // K×N: b_k, which is the same weighted; and W·b_k
	gram      *mat.CDense // K×K: I + BᴴB
	doubt     *mat.CDense // its inverse: the covariance of the waveforms, given the data
	waveforms *mat.CDense // K×N: b_kᴴW·f_j
	residuals *mat.CDense // N×N: W·f_j
	cost      float64     // log det R + tr(WS), the negative log-likelihood of a snapshot

	misfit *float64  // once known
	capon  []float64 // the Capon spectrum on the grid, at the last search
}

// copyOfRoot returns the root of the data, in the memory of a released state if there is one.
func (f *fitter) copyOfRoot() *mat.CDense {
	if len(f.spare) == 0 {
		return clone(f.root)
	}
	last := f.spare[len(f.spare)-1]
	f.spare = f.spare[:len(f.spare)-1]
	copy(elements(last), elements(f.root))
	return last
}

// release gives up the largest part of a state that will not be used again.
func (f *fitter) release(s *state) { f.spare, s.residuals = append(f.spare, s.residuals), nil }

// evaluate returns the state of the given parameters, which it keeps.
func (f *fitter) evaluate(waves []wave, floor []float64, e *sensorErrors) *state {
	s := &state{waves: waves, floor: floor, errors: e, weights: make([]float64, len(floor))}
	for i, d := range floor {
		s.weights[i] = 1 / math.Sqrt(d)
		s.cost += math.Log(d)
	}
	s.residuals = s.weigh(f.copyOfRoot())
	if len(waves) > 0 {
		s.raw = mat.NewCDense(len(waves), len(floor), nil)
		for k, w := range waves {
			a, amplitude := linalg.Row(s.raw, k), math.Sqrt(w.power)
			f.respond(a, w.at, e)
			for i, v := range a {
				a[i] = scale(amplitude, v)
			}
		}
		s.responses = f.whitened(s.raw)
		for k, w := range waves {
			if w.distortion != nil {
				if s.responses == s.raw {
					s.responses = clone(s.raw)
				}
				cmplxs.Add(linalg.Row(s.responses, k), w.distortion)
			}
		}
		s.b = s.weighted(s.responses)
		s.gram = linalg.Mul(s.b, linalg.Conjugate, s.b, linalg.Transpose)
		addIdentity(s.gram, 1)
		s.doubt = clone(s.gram)
		s.cost += invert(s.doubt)
		s.duals = linalg.Mul(s.doubt, linalg.Transpose, s.b, linalg.Plain)
		s.waveforms = linalg.Mul(s.duals, linalg.Conjugate, s.residuals, linalg.Transpose)
		linalg.SubtractProduct(elements(s.residuals), s.waveforms, linalg.Transpose, s.b, linalg.Plain)
		s.cost += linalg.Energy(elements(s.waveforms))
	}
	s.cost += linalg.Energy(elements(s.residuals))
	return s
}

// penalty returns the negative logarithm of the priors, less a constant.
func (s *state) penalty() float64 {
	sum := s.errors.penalty()
	for _, w := range s.waves {
		if w.distortion != nil {
			sum += linalg.Energy(w.distortion) / w.variance
		}
	}
	return sum
}

// weighted returns a copy of a with each column divided by the root of its floor.
func (s *state) weighted(a *mat.CDense) *mat.CDense { return s.weigh(clone(a)) }

// weigh does the same in place.
func (s *state) weigh(a *mat.CDense) *mat.CDense {
	rows, sensors := a.Dims()
	kernel.WeighPairs(rows, sensors, elements(a), sensors, s.weights)
	return a
}

// solve overwrites each weighted row v with W·v.
func (s *state) solve(v *mat.CDense) {
	if len(s.waves) > 0 {
		linalg.SubtractProduct(elements(v), linalg.Mul(v, linalg.Plain, s.duals, linalg.Adjoint), linalg.Plain, s.b, linalg.Plain)
	}
}

// unexplained returns the diagonal of W: the share of each sensor's noise that the sources leave.
func (s *state) unexplained() []float64 {
	shares := slices.Repeat([]float64{1}, len(s.floor))
	for k := range s.waves {
		dual := linalg.Row(s.duals, k)
		for i, v := range linalg.Row(s.b, k) {
			shares[i] -= real(v * cmplx.Conj(dual[i]))
		}
	}
	for i, v := range shares {
		shares[i] = max(v, dynamicRange)
	}
	return shares
}

// nextFloor returns the floor after the step d_i ← d_i·(WSW)_ii/W_ii. The sensors
// share one level, but for those that differ significantly. None goes far under it, least of all
// while sources are missing: a sensor with no noise is a degenerate maximum of the likelihood.
func (f *fitter) nextFloor(s *state) []float64 {
	shares, floor := s.unexplained(), make([]float64, len(s.floor))
	rows, _ := s.residuals.Dims()
	for j := range rows {
		for i, v := range linalg.Row(s.residuals, j) {
			floor[i] += linalg.AbsSquared(v)
		}
	}
	for i, d := range s.floor {
		floor[i] *= d / shares[i]
	}
	least := max(1/dominant, 1-margin/f.dispersion)
	typical, sum, count := median(floor), 0.0, 0.0
	for i, d := range floor {
		if floor[i] = 1; max(d/typical, typical/d) > 1+math.Sqrt(significant*f.dispersion/f.snapshots) {
			floor[i] = max(d/typical, least)
		}
		sum, count = sum+shares[i]*d/floor[i], count+shares[i]
	}
	for i := range floor {
		floor[i] *= max(sum/count, f.leastFloor)
	}
	return floor
}

// misfit returns by how much the data stray further from the model than chance
// would take them: n·‖R^(−½)·S·R^(−½) − I‖²/N² − 1, or 0.
func (f *fitter) misfit(s *state) float64 {
	if s.misfit != nil {
		return *s.misfit
	}
	root, whitened := s.weigh(f.copyOfRoot()), f.copyOfRoot()
	f.spare = append(f.spare, root, whitened)
	linalg.MulTo(elements(whitened), root, linalg.Conjugate, s.residuals, linalg.Transpose)
	addIdentity(whitened, -1)
	s.misfit = new(max(0, f.snapshots*linalg.Energy(elements(whitened))/float64(len(s.floor)*len(s.floor))-1))
	return *s.misfit
}
