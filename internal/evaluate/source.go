package evaluate

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/geometry"
	"bfkit/internal/linalg"
	"bfkit/internal/method"
)

// Strengths over the noise at which a source is noticed, and at which its
// eigenvector is a better guide to it than the geometry.
const (
	faintSource  = 2
	strongSource = 10
)

// sourceToward returns the steering vector, at the norm of the look's, of a source
// inside the main lobe, or nil if there is none. With a geometry the fit to the spikes
// must peak there, since on a small array sources elsewhere can span any steering vector.
func (d diagnosis) sourceToward(look method.Look, array *geometry.Array) []complex128 {
	if len(d.spikes.T) == 0 {
		return nil
	}
	a := look.Steering
	miss, strength := d.fit(a)
	if miss > 0.6 {
		return nil
	}
	if array != nil {
		if a = d.bestFit(look.Direction, array); a == nil {
			return nil
		}
		miss, strength = d.fit(a)
	}
	switch {
	case array != nil && miss > 0.3:
		return nil
	case strength >= strongSource:
		vectors := d.spikes.Eigenvectors
		a = linalg.MulVec(vectors, linalg.Plain, linalg.MulVec(vectors, linalg.Adjoint, a))
	case array == nil || strength < faintSource:
		return nil
	}
	cmplxs.ScaleReal(math.Sqrt(energy(look.Steering)/energy(a)), a)
	return a
}

// fit returns how much of a the spikes miss, where 1 is what they miss of a vector
// that has nothing to do with them, and the strength of the part that they span.
func (d diagnosis) fit(a []complex128) (miss, strength float64) {
	var share, inverse float64
	for i, part := range linalg.MulVec(d.spikes.Eigenvectors, linalg.Adjoint, a) {
		share += squared(part) / energy(a)
		inverse += squared(part) / energy(a) / d.spikes.T[i]
	}
	return (1 - share) / (1 - float64(len(d.spikes.T))/float64(d.live())), share / inverse
}

// bestFit returns the steering vector in the main lobe that the spikes miss least
// of, or nil if that is at an edge of the lobe.
func (d diagnosis) bestFit(look geometry.Direction, array *geometry.Array) (best []complex128) {
	const steps = 14
	reach, least := min(0.7*array.Beamwidth(look), 3*widestOffset), math.Inf(1)
	for i := -steps; i <= steps; i++ {
		a := array.Steering(geometry.Direction{Azimuth: look.Azimuth + reach*float64(i)/steps, Elevation: look.Elevation})
		if miss, _ := d.fit(a); miss < least {
			if best, least = a, miss; i == -steps || i == steps {
				best = nil
			}
		}
	}
	return best
}

// beamOnto returns h ∝ Σ e_i e_iᴴ·source/λ_i over the spikes, with hᴴa = 1. It nulls
// the other sources, and cannot cancel this one, since it stays in their span.
func (d diagnosis) beamOnto(source, a []complex128) []complex128 {
	parts := linalg.MulVec(d.spikes.Eigenvectors, linalg.Adjoint, source)
	for i := range parts {
		parts[i] *= complex(d.spikes.Eigenvalues[0]/d.spikes.Eigenvalues[i], 0)
	}
	h := linalg.MulVec(d.spikes.Eigenvectors, linalg.Plain, parts)
	cmplxs.Scale(1/cmplxs.Dot(a, h), h)
	return h
}
