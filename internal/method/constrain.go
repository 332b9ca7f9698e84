package method

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/baselines"
	"bfkit/internal/fault"
)

// constrain returns the sensor weights of d for the unit steering vector a, with
// the nulls and the floor on white-noise gain that q asks for.
func (m *Model) constrain(d *design, q request, a []complex128) ([]complex128, error) {
	solve := func(loading float64) ([]complex128, bool) {
		h := m.nulled(d.covariance, d.loading+loading, d.steering, q.space, q.Options)
		h = q.space.beam(h, a)
		return h, distortionless(h, a)
	}
	h, ok := solve(0)
	if ok && !q.FloorWNG && len(q.Nulls) == 0 {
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
	// With hᴴa = 1 and ‖a‖ = 1, the white-noise gain is N/‖h‖².
	limit := float64(len(a)) / math.Pow(10, q.MinWNG/10)
	switch {
	case !q.FloorWNG || energy(h) <= limit:
		return h, nil
	case energy(quiet) > limit*(1+1e-9):
		m.note(Note{Key: "wng-out-of-reach", Text: fmt.Sprintf("no beam reaches a white-noise gain of %g dB; the best, %.2f dB, is used",
			q.MinWNG, 10*math.Log10(float64(len(a))/energy(quiet)))})
		return quiet, nil
	}
	// Loading gives up the least output power for the gain it buys.
	top := slices.Max(append([]float64{d.covariance.Floor}, d.covariance.Values...))
	low, high := 1e-18*top, 1e3*top
	for range 40 {
		middle := math.Sqrt(low) * math.Sqrt(high)
		if loaded, ok := solve(middle); ok && energy(loaded) <= limit {
			h, high = loaded, middle
		} else {
			low = middle
		}
	}
	if energy(h) > limit {
		// Loading tends to the design's own steering vector, which is not enough.
		cmplxs.Sub(h, quiet)
		cmplxs.AddScaledTo(h, quiet, complex(math.Sqrt(max(0, limit-energy(quiet))/energy(h)), 0), h)
	}
	return h, nil
}

// quiescent returns the beam of least norm that passes a and has the nulls of q.
func (m *Model) quiescent(q request, a []complex128) ([]complex128, error) {
	bare := q.space.bare()
	look := bare.vector(a)
	h := m.nulled(baselines.Modes{Floor: 1}, 0, look, bare, q.Options)
	if energy(h) < 1e-8*energy(look) {
		return nil, fault.WithHint(errors.New("the nulls leave nothing of the look direction"),
			"keep each --null away from the look and its mirror image, and give fewer nulls than sensors")
	}
	h = bare.beam(h, a)
	distortionless(h, a)
	return h, nil
}

// nulled returns the LCMV beam P·a − P·C(CᴴP·C)⁻¹CᴴP·a, where P is the inverse
// of the loaded covariance and C holds the steering vectors of the nulls.
func (m *Model) nulled(covariance baselines.Modes, loading float64, a []complex128, s *space, o Options) []complex128 {
	// Gram-Schmidt in the inner product that P defines; images holds P times each of basis.
	var basis, images [][]complex128
	reduce := func(v []complex128) (image []complex128, before float64) {
		image = covariance.Solve(v, loading)
		before = real(cmplxs.Dot(v, image))
		for range 2 {
			for k, b := range basis {
				part := cmplxs.Dot(b, image)
				cmplxs.AddScaled(v, -part, b)
				cmplxs.AddScaled(image, -part, images[k])
			}
		}
		return image, before
	}
	for _, null := range o.Nulls {
		c := s.vector(m.settings.Array.Steering(null))
		image, before := reduce(c)
		// A null that repeats others is met already.
		if after := real(cmplxs.Dot(c, image)); after > 1e-20*before {
			cmplxs.ScaleReal(1/math.Sqrt(after), c)
			cmplxs.ScaleReal(1/math.Sqrt(after), image)
			basis, images = append(basis, c), append(images, image)
		}
	}
	h, _ := reduce(slices.Clone(a))
	return h
}

// energy returns ‖v‖².
func energy(v []complex128) float64 { return real(cmplxs.Dot(v, v)) }
