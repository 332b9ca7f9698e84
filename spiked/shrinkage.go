package spiked

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"bfkit/internal/linalg"
)

// Signal says whether the wanted signal is one of the spikes.
type Signal string

// The assumptions about the wanted signal.
const (
	Auto    Signal = "auto"    // Absent if the spikes hold under a quarter of the look vector
	Present Signal = "present" // as in the paper; tolerates a small pointing error
	Absent  Signal = "absent"  // weak, or not in the training data
)

// Shrinkage returns the w_i of the beam h ∝ a + Σ w_i e_i e_iᴴa toward the
// steering vector a, of any scale, and which of Present and Absent it assumed.
// With k_i = |aᴴe_i|²/(s_i‖a‖²) and g_i = k_i(1 − s_i)/(1 + t_i s_i),
//
//	w_i = (χ − t_i)/(1 + t_i s_i),   χ = Σ t_i g_i / (Σ g_i + r),
//
// where r is 0 if the signal is present, and max(0, 1 − Σ k_i) if it is absent.
//
// Each t_i is first divided by reference: [Bulk.Quiet] keeps bursts from making
// the nulls shallow. Present with a reference of 1 is the paper's Algorithm 1.
func (s *Spikes) Shrinkage(a []complex128, signal Signal, reference float64) ([]float64, Signal) {
	both := make([]float64, 2*len(s.T))
	t, k := both[:len(s.T)], both[len(s.T):]
	if len(t) > 0 {
		norm := linalg.Norm(a)
		for i, overlap := range linalg.MulVec(s.Eigenvectors, linalg.Adjoint, a) {
			overlap = complex(real(overlap)/norm, imag(overlap)/norm)
			t[i] = s.T[i] / reference
			k[i] = linalg.AbsSquared(overlap) / s.S[i]
		}
	}
	held := floats.Sum(k)
	if signal == Present || signal != Absent && held >= 0.25 {
		return shrink(t, s.S, k, 0), Present
	}
	return shrink(t, s.S, k, max(0, 1-held)), Absent
}

func shrink(t, s, k []float64, r float64) []float64 {
	var chi float64
	for i := range t {
		// For a very strong spike s rounds to 1, though 1 − s is never 0.
		g := k[i] * max(1-s[i], 0x1p-53) / (1 + t[i]*s[i])
		chi, r = chi+t[i]*g, r+g
	}
	if r > 0 {
		chi /= r
	}
	w := make([]float64, len(t))
	for i := range w {
		// Above −1, the precision matrix stays positive definite.
		w[i] = max((chi-t[i])/(1+t[i]*s[i]), math.Nextafter(-1, 0))
	}
	return w
}

// Weights returns the beam h ∝ a + Σ w_i e_i e_iᴴa, scaled so that hᴴa = 1.
func (s *Spikes) Weights(a []complex128, w []float64) []complex128 {
	var h []complex128
	if len(w) == 0 {
		h = slices.Clone(a)
	} else {
		parts := linalg.MulVec(s.Eigenvectors, linalg.Adjoint, a)
		for i := range parts {
			parts[i] *= complex(w[i], 0)
		}
		h = linalg.MulVec(s.Eigenvectors, linalg.Plain, parts)
		cmplxs.Add(h, a)
	}
	cmplxs.Scale(1/cmplxs.Dot(a, h), h)
	return h
}
