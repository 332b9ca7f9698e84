package beam

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/baselines"
	"bfkit/internal/linalg"
	"bfkit/internal/units"
)

// constrain returns the sensor weights of d, with the nulls and
// the floor on white-noise gain that q asks for.
func (m *Model) constrain(d *design, q request) ([]complex128, error) {
	a := q.whole
	// With hᴴa = 1 and ‖a‖ = 1, the white-noise gain is N/‖h‖².
	limit := math.Inf(1)
	if q.MinWNG != nil {
		limit = float64(len(a)) * math.Exp(-*q.MinWNG/10*math.Ln10)
	}
	h, ok := d.weights, distortionless(d.weights, q.a)
	if !q.space.whole() {
		h = q.space.beam(d.weights, a)
		ok = ok && distortionless(h, a)
	}
	if ok && len(q.Nulls) == 0 && linalg.Energy(h) <= limit {
		return h, nil
	}
	quiet, err := m.quiescent(q, a)
	if err != nil {
		return nil, err
	}
	if !ok {
		m.note(Note{Key: "no-response", Text: "the beam came out deaf to the look direction; delay-and-sum is used instead"})
		return quiet, nil
	}
	if d.measure != nil {
		if d.covariance, err = d.measure(); err != nil {
			return nil, err
		}
	}
	nulls := m.nullVectors(q.space, q.Options)
	solve := func(loading float64) []complex128 {
		h, ok := d.nearest(q.a, nulls, loading)
		if h = q.space.beam(h, a); ok && distortionless(h, a) {
			return h
		}
		return slices.Clone(quiet)
	}
	if len(nulls) > 0 {
		h = solve(0)
	}
	if q.MinWNG == nil || linalg.Energy(h) <= limit {
		return h, nil
	}
	if linalg.Energy(quiet) > limit*(1+1e-9) {
		m.note(Note{Key: "wng-out-of-reach", Text: fmt.Sprintf("no beam reaches a white-noise gain of %g dB; the best, %.2f dB, is used",
			*q.MinWNG, units.Decibels(float64(len(a))/linalg.Energy(quiet)))})
		return quiet, nil
	}
	if linalg.Energy(quiet) >= limit {
		return quiet, nil // it meets the floor but for rounding, and no other beam does
	}
	// Loading gives up the least output power for the gain that it buys.
	top := slices.Max(append([]float64{d.covariance.Floor + d.loading}, d.covariance.Values...))
	low, high := 1e-18*top, 1e6*top
	var energy func(loading float64) float64
	if q.space.whole() && len(nulls) == 0 {
		energy = d.loadedEnergy(q.a)
	}
	if energy == nil {
		energy = func(loading float64) float64 { return linalg.Energy(solve(loading)) }
	}
	met := false
	for range 30 {
		if middle := math.Sqrt(low) * math.Sqrt(high); energy(middle) <= limit {
			high, met = middle, true
		} else {
			low = middle
		}
	}
	if met {
		h = solve(high)
	}
	if linalg.Energy(h) > limit {
		// After whitening or smoothing, loading may not be enough.
		cmplxs.Sub(h, quiet)
		cmplxs.AddScaledTo(h, quiet, complex(math.Sqrt(max(0, limit-linalg.Energy(quiet))/linalg.Energy(h)), 0), h)
	}
	return h, nil
}

func (m *Model) nullVectors(s *space, o Options) [][]complex128 {
	var nulls [][]complex128
	for _, null := range o.Nulls {
		nulls = append(nulls, s.vector(m.settings.Array.Steering(null)))
	}
	return nulls
}

// quiescent returns the beam of least norm that passes a and has the nulls of q.
func (m *Model) quiescent(q request, a []complex128) ([]complex128, error) {
	bare := q.space.bare()
	look, _ := unit(bare.vector(a))
	h, ok := (&design{weights: look, covariance: baselines.Modes{Floor: 1}}).nearest(look, m.nullVectors(bare, q.Options), 0)
	if !ok || linalg.Energy(h) > 1e10 {
		return nil, ErrNulledLook
	}
	h = bare.beam(h, a)
	distortionless(h, a)
	return h, nil
}

// nearest returns the h that minimises (h − w)ᴴR(h − w) + loading·‖h‖², where w and R
// are those of d, subject to hᴴa = 1 and hᴴc = 0 for each null c. If w is the MVDR beam
// of R, that is the LCMV beam of the loaded R. It reports whether there is such an h.
func (d *design) nearest(a []complex128, nulls [][]complex128, loading float64) ([]complex128, bool) {
	h := slices.Clone(d.weights)
	cmplxs.AddScaled(h, complex(-loading, 0), d.covariance.Solve(h, d.loading+loading))
	// Gram-Schmidt in the inner product of the loaded R⁻¹, which maps basis to images.
	var basis, images [][]complex128
	for k, c := range append(slices.Clone(nulls), a) {
		b, image := slices.Clone(c), d.covariance.Solve(c, d.loading+loading)
		before := real(cmplxs.Dot(b, image))
		for range 2 {
			for i := range basis {
				part := cmplxs.Dot(basis[i], image)
				cmplxs.AddScaled(b, -part, basis[i])
				cmplxs.AddScaled(image, -part, images[i])
			}
		}
		after := real(cmplxs.Dot(b, image))
		if !(after > 1e-22*before) {
			continue // a null that repeats others is met already
		}
		cmplxs.ScaleReal(1/math.Sqrt(after), b)
		cmplxs.ScaleReal(1/math.Sqrt(after), image)
		basis, images = append(basis, b), append(images, image)
		miss := -cmplxs.Dot(c, h)
		if k == len(nulls) {
			cmplxs.AddScaled(h, (1+miss)/cmplxs.Dot(c, image), image)
			return h, true
		}
		cmplxs.AddScaled(h, miss/cmplxs.Dot(c, image), image)
	}
	return h, false
}
