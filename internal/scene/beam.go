package scene

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"bfkit/internal/linalg"
)

// Beam returns the MVDR beam toward the signal, on the other sources over the floor,
// and the power of those that the model expects it to put out. It passes
// w.Response unchanged. The nulls are widen beamwidths wide.
//
// The chance correlation of the signal with the interferers, which caps the SINR of
// any beam made from a covariance of the data, is not in the model.
func (m *Model) Beam(w Signal, widen float64) (h []complex128, rest float64, err error) {
	// A diffuse field goes on between the sources that stand for it. The common level
	// keeps the beam from leaning on the sensors that chance made quiet.
	floor, common := make([]float64, len(m.live)), median(m.s.floor)
	for i, d := range m.s.floor {
		floor[i] = (d+common)/2 + w.diffuse
	}
	// A beam that amplifies white noise amplifies any error of the response as much. Where that
	// may be large, the floor is raised, by the beam's own noise output at a time, until it does not.
	doubtful, gain := w.Source >= 0 && (!w.Fits || m.Calibrated() && m.Crowded()), 0.0
	for range mostSteps {
		if widen > 0 && len(m.powers) > 0 {
			h, err = m.solveWidened(w, floor, widen)
		} else {
			h = m.solve(w, floor)
		}
		if err != nil {
			return nil, 0, err
		}
		gain = realDot(h, w.response)
		cmplxs.ScaleReal(1/gain, h)
		if !doubtful || linalg.Energy(h) <= dominant {
			break
		}
		floats.AddConst(1/(gain*linalg.Energy(h)), floor)
	}
	if w.Fits {
		m.restrain(h, w, 1/gain)
	}
	return m.padded(h), m.level / gain, nil
}

// restrain takes h back toward delay-and-sum, as far as chance explains the leak that h
// removes from it. That of a distorted interferer is known only from its prior, and from
// its correlation with an output of power P, which is uncertain by P/n.
func (m *Model) restrain(h []complex128, w Signal, rest float64) {
	chance, doubt, leak := (rest+w.Power*float64(len(h))/m.level)/m.f.snapshots, 0.0, 0.0
	for k, source := range m.s.waves {
		leak += w.unwanted[k] * overlap(w.response, linalg.Row(m.units, k))
		if source.distortion != nil && w.unwanted[k] > 0 {
			doubt += 1 / (1/chance + 1/(source.variance*linalg.Energy(h)))
		}
	}
	if doubt > 0 {
		blend(h, w.response, min(1, doubt/leak))
	}
}

// blend moves h that share of the way to other.
func blend(h, other []complex128, share float64) {
	cmplxs.ScaleReal(1-share, h)
	cmplxs.AddScaled(h, complex(share, 0), other)
}

// solve returns R⁻¹ times the signal's response, by Woodbury's identity.
func (m *Model) solve(w Signal, floor []float64) []complex128 {
	h, count := slices.Clone(w.response), len(w.unwanted)
	for i, d := range floor {
		h[i] = scale(1/d, h[i])
	}
	if count == 0 {
		return h
	}
	b, over := clone(m.units), clone(m.units)
	for k, power := range w.unwanted {
		cmplxs.ScaleReal(math.Sqrt(power), linalg.Row(b, k))
		for i, v := range linalg.Row(b, k) {
			linalg.Row(over, k)[i] = scale(1/floor[i], v)
		}
	}
	inner := linalg.Mul(b, linalg.Conjugate, over, linalg.Transpose)
	addIdentity(inner, 1)
	invert(inner)
	cmplxs.Sub(h, linalg.MulVec(over, linalg.Transpose, linalg.MulVec(inner, linalg.Plain, linalg.MulVec(b, linalg.Conjugate, h))))
	return h
}

// solveWidened is solve with each interferer spread evenly over so many beamwidths
// along each axis. That multiplies R_ij by sinc(widen·(y_i − y_j)/aperture) (Mailloux 1995).
func (m *Model) solveWidened(w Signal, floor []float64, widen float64) ([]complex128, error) {
	f, shares := m.f, make([]float64, len(w.unwanted))
	for k, power := range w.unwanted {
		shares[k] = power / m.powers[k]
	}
	r := linalg.Gram(m.s.responses, shares)
	spread := r
	if f.whitener != nil { // the taper holds at the sensors themselves
		spread = linalg.Gram(m.s.raw, shares)
	}
	for c := range f.axes {
		// An even line has an aperture of √12 times its RMS offset. Direction cosines span 2.
		width := min(widen*2*math.Pi/(math.Sqrt(12)*f.reach[c]), 2)
		for i, a := range f.offsets {
			for j, b := range f.offsets {
				if x := math.Pi * width * (a[c] - b[c]); x != 0 {
					linalg.Row(spread, i)[j] = scale(math.Sin(x)/x, linalg.Row(spread, i)[j])
				}
			}
		}
	}
	if f.whitener != nil {
		cmplxs.Add(elements(r), elements(linalg.Mul(f.whitener, linalg.Plain, linalg.Mul(spread, linalg.Plain, f.whitener, linalg.Plain), linalg.Plain)))
	}
	for i, d := range floor {
		linalg.Row(r, i)[i] += complex(d, 0)
	}
	cholesky, err := linalg.NewCholesky(r)
	if err != nil {
		return nil, err
	}
	return cholesky.SolveVec(w.response), nil
}
