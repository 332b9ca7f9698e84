package scene

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// distortionBlock is the Fisher information of one source's distortion on its own,
// with the prior's: in weighted terms α·W + β·I, whose inverse is
// (I + B·(I + (β/α)·(I + BᴴB))⁻¹·Bᴴ)/(α + β).
type distortionBlock struct {
	source      int
	first       int // of its unknowns
	alpha, beta float64
	inner       *mat.CDense
}

func (f *fitter) newDistortionBlock(s *state, k, first int) distortionBlock {
	w := s.waves[k]
	b := distortionBlock{source: k, first: first, beta: 2 * slices.Min(s.floor) / w.variance}
	b.alpha = 2 * f.snapshots * max(1-real(s.doubt.At(k, k)), dynamicRange)
	b.inner = mat.NewCDense(len(s.waves), len(s.waves), slices.Clone(elements(s.gram)))
	cmplxs.ScaleReal(b.beta/b.alpha, elements(b.inner))
	addIdentity(b.inner, 1)
	invert(b.inner)
	return b
}

// solve sets the block's part of dst to its inverse times that of v.
func (b distortionBlock) solve(s *state, dst, v []float64) {
	u, parts := make([]complex128, len(s.floor)), make([]complex128, len(s.waves))
	for i, weight := range s.weights {
		u[i] = complex(v[b.first+2*i]/weight, v[b.first+2*i+1]/weight)
	}
	for k := range parts {
		parts[k] = cmplxs.Dot(linalg.Row(s.b, k), u)
	}
	for k, part := range linalg.MulVec(b.inner, linalg.Plain, parts) {
		cmplxs.AddScaled(u, part, linalg.Row(s.b, k))
	}
	for i, weight := range s.weights {
		f := 1 / (weight * (b.alpha + b.beta))
		dst[b.first+2*i], dst[b.first+2*i+1] = f*real(u[i]), f*imag(u[i])
	}
}

// distort returns the sources with a distortion given to each of those chosen.
// Sources that are coherent with one of them become part of its distortion.
func (f *fitter) distort(s *state, chosen []int) []wave {
	waves := slices.Clone(s.waves)
	slices.SortStableFunc(chosen, func(j, k int) int { return cmp.Compare(waves[k].power, waves[j].power) })
	for _, k := range chosen {
		w := &waves[k]
		if w.power == 0 {
			continue
		}
		w.distortion = make([]complex128, len(s.floor))
		for j := range waves {
			if share, slope := f.coherence(s, j, k); j != k && share > 1-coherent && waves[j].power > 0 {
				cmplxs.AddScaled(w.distortion, slope, linalg.Row(s.responses, j))
				waves[j].power = 0
			}
		}
		w.variance = (linalg.Energy(w.distortion) + usualError*linalg.Energy(linalg.Row(s.responses, k))) / float64(len(s.floor))
	}
	return withPower(waves)
}

// coherence returns the share of the power of source j that moves with source k, if it
// is significant, and the factor from the waveform of k to that part. The estimate of a
// waveform is only the share γ = bᴴWb signal, and the model itself correlates two by −doubt.
func (f *fitter) coherence(s *state, j, k int) (share float64, slope complex128) {
	a, b := linalg.Row(s.waveforms, j), linalg.Row(s.waveforms, k)
	cross := cmplxs.Dot(b, a) + s.doubt.At(j, k)
	seen := min(linalg.AbsSquared(cross)/(linalg.Energy(a)*linalg.Energy(b)), 1)
	own, other := 1-real(s.doubt.At(j, j)), 1-real(s.doubt.At(k, k))
	share = min(seen/(own*other), 1)
	if !(share > coherent && -f.snapshots*math.Log1p(-seen) > significant+math.Log(float64(len(s.waves)))) {
		return 0, 0
	}
	return share, scale(math.Sqrt(share*linalg.Energy(a)*other/(linalg.Energy(b)*own))/cmplx.Abs(cross), cross)
}
