package evaluation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/linalg"
)

const (
	// The least eigenvalue, over the noise floor, of a source found with a geometry and without.
	faintSource, strongSource = 2, 10
	// Squared cosines of two steering vectors: −3 dB and −6 dB. Above mainLobe a source may
	// be the wanted signal. Between the two it is more likely a close interferer.
	mainLobe, skirt = 0.5, 0.25
	// maxMismatch is the largest subspace.mismatch of a steering vector that is taken for a source.
	maxMismatch = 0.3
)

// mainLobeSource is a recorded source in the main lobe, which is taken to be the wanted signal.
type mainLobeSource struct {
	signature []complex128 // its array response, multipath included, at the norm of the look's
	beam      []complex128 // the reference beam, which passes it and nulls the other sources
	// leakage is the expected power of the other sources in that beam, over the noise in it.
	leakage float64
}

// findSource returns the source inside the main lobe, or nil if there is none.
func (s *subspace) findSource(look beam.Look) *mainLobeSource {
	if s == nil {
		return nil
	}
	w, ok := s.sourceResponse(look)
	if !ok {
		return nil
	}
	coords, leakage := s.referenceBeam(w, look)
	if coords == nil {
		return nil
	}
	// Restore the part of the steering vector outside the subspace, as far as sampling error explains it.
	outside := cmplxs.SubTo(slices.Clone(w.steering), w.steering, linalg.MulVec(s.vectors, linalg.Plain, w.coords))
	share := complex(min(1, s.samplingLeakage(w.level)/w.residual)/linalg.Energy(w.coords), 0) * cmplxs.Dot(w.coords, coords)
	source := &mainLobeSource{beam: linalg.MulVec(s.vectors, linalg.Plain, coords), leakage: leakage}
	cmplxs.AddScaled(source.beam, share, outside)
	source.signature = linalg.MulVec(s.vectors, linalg.Plain, w.coords)
	if w.level < strongSource {
		source.signature = w.steering
	}
	cmplxs.ScaleReal(math.Sqrt(linalg.Energy(look.Steering)/linalg.Energy(source.signature)), source.signature)
	return source
}

// sourceResponse returns the array response of the source in the main lobe. With a geometry,
// the MUSIC spectrum must peak there: on a small array, sources elsewhere can span any steering vector.
func (s *subspace) sourceResponse(look beam.Look) (projection, bool) {
	atLook := s.project(look.Steering)
	if s.geometry == nil {
		return atLook, s.mismatch(atLook) < 0.6 && atLook.level >= strongSource
	}
	w, ok := s.bestFit(look.Direction)
	for k, response := range s.paths.Vectors {
		if !s.paths.Resolved || Response(response, atLook.steering) < mainLobe {
			continue
		}
		// A strong close interferer pulls the best fit to the edge of the lobe, and masks a weaker source.
		if !ok && s.distinct(k) {
			w, ok = s.project(response), true
		}
		if sum := s.withMultipath(k); sum != nil {
			if combined := s.project(sum); !ok || combined.residual < w.residual/1.5 {
				w, ok = combined, true
			}
		}
	}
	return w, ok && w.level >= faintSource && s.mismatch(w) < min(maxMismatch+s.samplingLeakage(w.level), 2*maxMismatch)
}

// hasNeighbour reports whether a strong source lies 3 to 6 dB down the main lobe.
func (s *subspace) hasNeighbour(look beam.Look) bool {
	return s != nil && s.paths.Resolved && slices.ContainsFunc(s.paths.Vectors, func(response []complex128) bool {
		w, overlap := s.project(response), Response(response, look.Steering)/linalg.Energy(look.Steering)
		return skirt < overlap && overlap < mainLobe && s.mismatch(w) < maxMismatch && w.level > strongSource
	})
}

// bestFit returns the plane wave at the peak of the MUSIC spectrum in the main lobe.
// It fails if the peak is at an edge of the lobe.
func (s *subspace) bestFit(look array.Direction) (best projection, ok bool) {
	const steps, rounds = 14, 3
	centre, halfWidth := look.Azimuth, min(0.5*s.geometry.Beamwidth(look), 3*maxOffset)
	for round := range rounds {
		at := 0
		for i := -steps; i <= steps; i++ {
			w := s.project(s.geometry.Steering(array.Direction{Azimuth: centre + halfWidth*float64(i)/steps, Elevation: look.Elevation}))
			if i == -steps || w.residual < best.residual {
				best, at = w, i
			}
		}
		if round == 0 && (at == -steps || at == steps) {
			return best, false
		}
		centre, halfWidth = centre+halfWidth*float64(at)/steps, halfWidth/steps
	}
	return best, true
}

// referenceBeam returns, in subspace coordinates, the beam that passes w and nulls the
// other sources, and its leakage (see mainLobeSource):
//
//	g = (Λ + Σ γ_i p_i a_i a_iᴴ)⁻¹w.
//
// With the eigenvalues Λ alone this is MVDR, where sample correlation between the waveforms
// leaks 1/n of the source's power from each other source. A located source a_i, of power p_i,
// can instead be nulled by its direction, up to its steering error. γ_i is the ratio of the two errors.
func (s *subspace) referenceBeam(w projection, look beam.Look) (g []complex128, leakage float64) {
	m := len(s.levels)
	sum := mat.NewCDense(m, m, nil)
	for i, level := range s.levels {
		sum.Set(i, i, complex(level, 0))
	}
	unlocated, atLook := m-1, s.project(look.Steering)
	for _, response := range s.paths.Vectors {
		other := s.project(response)
		if s.mismatch(other) > maxMismatch || Response(response, atLook.steering) > mainLobe || Response(other.coords, w.coords) > 0.7*linalg.Energy(other.coords) {
			continue
		}
		sampleError := w.level/s.snapshots + w.residual/s.noiseDims*w.level*w.level/other.level
		steeringError := other.residual / s.noiseDims * other.level
		weight := complex(min(sampleError/steeringError*other.level, 1e12), 0)
		for i, part := range other.coords {
			for j, v := range other.coords {
				sum.Set(i, j, sum.At(i, j)+weight*part*complex(real(v), -imag(v)))
			}
		}
		leakage += 1 / (1/sampleError + 1/steeringError)
		unlocated--
	}
	// Take the weakest spikes as the sources not located. None leaks more than its own power.
	for _, level := range s.levels[m-max(0, unlocated):] {
		leakage += min(w.level/s.snapshots, level/s.noiseDims)
	}
	factor, err := linalg.NewCholesky(sum)
	if err != nil {
		return nil, 0
	}
	return factor.SolveVec(w.coords), leakage
}
