package evaluation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/geometry"
	"bfkit/internal/linalg"
	"bfkit/internal/method"
	"bfkit/internal/method/locate"
)

const (
	// Levels over the floor at which a source is noticed, with a geometry and without.
	faintSource, strongSource = 2, 10
	// Squared overlaps of two responses. Above mainLobe a source may be the wanted one.
	// From there down to skirt it is in the beam still, but more likely a neighbour.
	mainLobe, skirt = 0.5, 0.25
	// spanned is the most that a response may stray from the span, and be a source's.
	spanned = 0.3
)

// ownSource is a source that a capture has in the main lobe.
type ownSource struct {
	signature []complex128 // its response, echoes included, at the norm of the look's
	beam      []complex128 // passes it, and nulls the other sources
	// doubt is the power that the beam may yet pass of those, over what it passes of the noise.
	doubt float64
}

// sourceToward returns the source inside the main lobe, or nil if there is none.
func (s *span) sourceToward(look method.Look) *ownSource {
	if s == nil {
		return nil
	}
	w, ok := s.wanted(look)
	if !ok {
		return nil
	}
	inside, doubt := s.separate(w, look)
	if inside == nil {
		return nil
	}
	// What the span misses of the wave belongs to the source, as far as chance accounts for it.
	outside := cmplxs.SubTo(slices.Clone(w.whole), w.whole, linalg.MulVec(s.vectors, linalg.Plain, w.inside))
	share := complex(min(1, s.samplingError(w.level)/w.miss)/locate.Energy(w.inside), 0) * cmplxs.Dot(w.inside, inside)
	own := &ownSource{beam: linalg.MulVec(s.vectors, linalg.Plain, inside), doubt: doubt}
	cmplxs.AddScaled(own.beam, share, outside)
	own.signature = linalg.MulVec(s.vectors, linalg.Plain, w.inside)
	if w.level < strongSource {
		own.signature = w.whole
	}
	cmplxs.ScaleReal(math.Sqrt(locate.Energy(look.Steering)/locate.Energy(own.signature)), own.signature)
	return own
}

// wanted returns the response of the source in the main lobe. With a geometry the fit to the
// span must peak there, since on a small array sources elsewhere can span any steering vector.
func (s *span) wanted(look method.Look) (wave, bool) {
	ahead := s.wave(look.Steering)
	if s.array == nil {
		return ahead, s.stray(ahead) < 0.6 && ahead.level >= strongSource
	}
	w, ok := s.bestFit(look.Direction)
	for k, response := range s.paths.Vectors {
		if !s.paths.Resolved || Response(response, ahead.whole) < mainLobe {
			continue
		}
		// A strong neighbour draws the best fit to the edge, and hides a weaker source.
		if !ok && s.distinct(k) {
			w, ok = s.wave(response), true
		}
		if sum := s.withEchoes(k); sum != nil {
			if echoed := s.wave(sum); !ok || echoed.miss < w.miss/1.5 {
				w, ok = echoed, true
			}
		}
	}
	return w, ok && w.level >= faintSource && s.stray(w) < min(spanned+s.samplingError(w.level), 2*spanned)
}

// hasNeighbour reports whether a strong source lies in the skirt of the beam.
func (s *span) hasNeighbour(look method.Look) bool {
	return s != nil && s.paths.Resolved && slices.ContainsFunc(s.paths.Vectors, func(response []complex128) bool {
		w, overlap := s.wave(response), Response(response, look.Steering)/locate.Energy(look.Steering)
		return skirt < overlap && overlap < mainLobe && s.stray(w) < spanned && w.level > strongSource
	})
}

// bestFit returns the plane wave in the main lobe that the span misses least of, unless that is at an edge of the lobe.
func (s *span) bestFit(look geometry.Direction) (best wave, ok bool) {
	const steps, rounds = 14, 3
	centre, reach := look.Azimuth, min(0.5*s.array.Beamwidth(look), 3*widestOffset)
	for round := range rounds {
		at := 0
		for i := -steps; i <= steps; i++ {
			w := s.wave(s.array.Steering(geometry.Direction{Azimuth: centre + reach*float64(i)/steps, Elevation: look.Elevation}))
			if i == -steps || w.miss < best.miss {
				best, at = w, i
			}
		}
		if round == 0 && (at == -steps || at == steps) {
			return best, false
		}
		centre, reach = centre+reach*float64(at)/steps, reach/steps
	}
	return best, true
}

// separate returns the coordinates of the beam that takes w apart from the other
// sources, and its doubt (see ownSource):
//
//	g = (Λ + Σ γ_i p_i a_i a_iᴴ)⁻¹w.
//
// The eigenvalues Λ alone would take chance likenesses between the waveforms for a part of
// the source, and pass 1/n of its power from each other one. A located source a_i, of power
// p_i, can be nulled by its direction, as well as that fits. γ_i is the ratio of the two errors.
func (s *span) separate(w wave, look method.Look) (g []complex128, doubt float64) {
	m := len(s.levels)
	sum := mat.NewCDense(m, m, nil)
	for i, level := range s.levels {
		sum.Set(i, i, complex(level, 0))
	}
	unlocated, ahead := m-1, s.wave(look.Steering)
	for _, response := range s.paths.Vectors {
		other := s.wave(response)
		if s.stray(other) > spanned || Response(response, ahead.whole) > mainLobe || Response(other.inside, w.inside) > 0.7*locate.Energy(other.inside) {
			continue
		}
		byChance := w.level/s.snapshots + w.miss/s.spare*w.level*w.level/other.level
		byDirection := other.miss / s.spare * other.level
		weight := complex(min(byChance/byDirection*other.level, 1e12), 0)
		for i, part := range other.inside {
			for j, v := range other.inside {
				sum.Set(i, j, sum.At(i, j)+weight*part*complex(real(v), -imag(v)))
			}
		}
		doubt += 1 / (1/byChance + 1/byDirection)
		unlocated--
	}
	// A source cannot leak more than its own power, and the weakest are the likeliest not to be located.
	for _, level := range s.levels[m-max(0, unlocated):] {
		doubt += min(w.level/s.snapshots, level/s.spare)
	}
	factor, err := linalg.NewCholesky(sum)
	if err != nil {
		return nil, 0
	}
	return factor.SolveVec(w.inside), doubt
}
