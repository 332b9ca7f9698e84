package locate

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// Climb goes from p to the nearest peak of ‖a‖²/(aᴴWa), where a is the part of the
// response outside known, and weigh applies the Hermitian, positive W. With a
// projector that is the MUSIC spectrum, and with an inverse covariance, Capon's.
//
// It stops when a step gains less than the fraction tolerance, and returns the
// point and aᴴWa/‖a‖² there.
func (m *Manifold) Climb(p Point, known Span, weigh func([]complex128) []complex128, tolerance float64) (Point, float64) {
	type probe struct {
		a, image []complex128
		slopes   [][]complex128
		norm     float64
		cost     float64
	}
	at := func(p Point) probe {
		a, slopes := m.slopes(p)
		a = known.Outside(a)
		norm := Normalise(a)
		if !(norm*norm > distinct) {
			return probe{cost: math.Inf(1)}
		}
		image := weigh(a)
		return probe{a, image, slopes, norm, real(cmplxs.Dot(a, image))}
	}
	here := at(p)
	for range 20 {
		if here.a == nil {
			break
		}
		h, g := mat.NewSymDense(len(m.free), nil), make([]float64, len(m.free))
		for k, slope := range here.slopes {
			slope = known.Outside(slope)
			cmplxs.AddScaled(slope, -cmplxs.Dot(here.a, slope), here.a)
			cmplxs.ScaleReal(1/here.norm, slope)
			here.slopes[k], g[k] = slope, -real(cmplxs.Dot(slope, here.image))
			image := weigh(slope)
			for l, other := range here.slopes[:k+1] {
				h.SetSym(l, k, real(cmplxs.Dot(other, image)))
			}
			// The norm of a changes too, which flattens a low peak.
			h.SetSym(k, k, max(h.At(k, k)-here.cost*linalg.Energy(slope), h.At(k, k)/4))
		}
		step := descent(h, g)
		if step == nil || floats.Dot(step, g) < tolerance*here.cost {
			break
		}
		share, next := 1.0, at(m.moved(p, step, 1))
		if !(next.cost < here.cost) {
			share, next = 0.25, at(m.moved(p, step, 0.25))
		}
		if !(next.cost < here.cost) {
			break
		}
		p, here = m.moved(p, step, share), next
	}
	return p, here.cost
}
