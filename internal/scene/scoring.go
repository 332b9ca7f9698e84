package scene

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// scoring is the linear system of one step of Fisher scoring. Its unknowns are, for
// each source, the relative change of its amplitude and the changes of its place;
// then those of the sensors' errors, and of the distortions.
// Each moves B by some δB, and
//
//	the score is 2n·(WSW − W)·B,   the information 2n·(W·δB·BᴴWB + WB·δBᴴ·WB).
type scoring struct {
	*fitter
	s         *state
	errors    *sensorErrors
	blocks    *errorBlocks
	distorted []distortionBlock
	each      int         // unknowns of a source
	tangents  *mat.CDense // δb_k for each of them
	diagonal  []float64   // their information
	prior     []float64   // added to the information of every unknown

	change, along *mat.CDense // K×N and K×K, for reuse
}

// newScoring returns the system at s, which has sources.
func (f *fitter) newScoring(s *state) *scoring {
	e := s.errors
	y := &scoring{fitter: f, s: s, errors: e, each: 1 + len(f.free)}
	y.change, y.along = clone(s.b), clone(s.doubt)
	count := y.each * len(s.waves)
	tangents := mat.NewCDense(count, len(s.floor), nil)
	y.diagonal, y.prior = make([]float64, count), make([]float64, count, count+kinds*len(s.floor))
	for k, w := range s.waves {
		// These priors only damp: they make a step long if it doubles the amplitude, or leaves the grid's cell.
		copy(linalg.Row(tangents, k*y.each), linalg.Row(s.raw, k))
		y.prior[k*y.each] = 1
		for l, c := range f.free {
			f.slope(linalg.Row(tangents, k*y.each+1+l), linalg.Row(s.raw, k), w.at, c, s.errors)
			y.prior[k*y.each+1+l] = max(f.reach[c]*f.reach[c], 1) / (gridStep * gridStep / 4)
		}
	}
	y.tangents = s.weighted(f.whitened(tangents))
	copy(elements(tangents), elements(y.tangents))
	s.solve(tangents)
	for l := range count {
		k, tangent := l/y.each, linalg.Row(y.tangents, l)
		along := cmplxs.Dot(tangent, linalg.Row(s.duals, k))
		own := max(0, realDot(tangent, linalg.Row(tangents, l))*(1-real(s.doubt.At(k, k)))+real(along*along))
		y.diagonal[l] = 2*f.snapshots*own + y.prior[l]
	}
	if e != nil {
		y.blocks = f.newErrorBlocks(s, e)
		for range e.values {
			for _, v := range e.variance {
				y.prior = append(y.prior, 1/v)
			}
		}
	}
	for k, w := range s.waves {
		if w.distortion != nil {
			y.distorted = append(y.distorted, f.newDistortionBlock(s, k, len(y.prior)))
			y.prior = append(y.prior, slices.Repeat([]float64{2 / w.variance}, 2*len(s.floor))...)
		}
	}
	return y
}

// perturb returns the δB of a step, which lasts until the next.
func (y *scoring) perturb(step []float64) *mat.CDense {
	change := y.change
	if y.errors == nil {
		clear(elements(change))
	} else {
		own := step[len(y.diagonal):]
		for k, w := range y.s.waves {
			u, to := y.cosines(w.at), linalg.Row(change, k)
			for i, v := range linalg.Row(y.s.raw, k) {
				e := (*[kinds]float64)(own[i*kinds:])
				to[i] = v * complex(e[gain], e[phase]+e[shift]*u[0]+e[shift+1]*u[1]+e[shift+2]*u[2])
			}
		}
		change = y.s.weigh(y.whitened(change))
	}
	for l := range y.diagonal {
		to := linalg.Row(change, l/y.each)
		for i, v := range linalg.Row(y.tangents, l) {
			to[i] += scale(step[l], v)
		}
	}
	for _, b := range y.distorted {
		to, own := linalg.Row(change, b.source), step[b.first:]
		for i, weight := range y.s.weights {
			to[i] += scale(weight, complex(own[2*i], own[2*i+1]))
		}
	}
	return change
}

// collect is the adjoint of perturb, times 2n. It spoils g.
func (y *scoring) collect(dst []float64, g *mat.CDense) {
	for l := range y.diagonal {
		dst[l] = realDot(linalg.Row(y.tangents, l), linalg.Row(g, l/y.each))
	}
	for _, b := range y.distorted {
		own := dst[b.first:]
		for i, v := range linalg.Row(g, b.source) {
			v = scale(y.s.weights[i], v)
			own[2*i], own[2*i+1] = real(v), imag(v)
		}
	}
	if y.errors != nil {
		own := dst[len(y.diagonal):][:kinds*len(y.s.floor)]
		clear(own)
		g = y.whitened(y.s.weigh(g))
		for k, w := range y.s.waves {
			u, from := y.cosines(w.at), linalg.Row(g, k)
			for i, v := range linalg.Row(y.s.raw, k) {
				e, z := (*[kinds]float64)(own[i*kinds:]), cmplx.Conj(v)*from[i]
				e[gain] += real(z)
				e[phase] += imag(z)
				e[shift] += imag(z) * u[0]
				e[shift+1] += imag(z) * u[1]
				e[shift+2] += imag(z) * u[2]
			}
		}
	}
	floats.Scale(2*y.snapshots, dst)
}

// score returns the gradient of the log-posterior.
func (y *scoring) score() []float64 {
	g := linalg.Mul(y.s.waveforms, linalg.Conjugate, y.s.residuals, linalg.Plain)
	subtract(g, y.s.duals)
	score := make([]float64, len(y.prior))
	y.collect(score, g)
	if y.errors != nil {
		for i, own := range y.errors.values {
			for c, v := range own {
				score[len(y.diagonal)+i*kinds+c] -= v / y.errors.variance[c]
			}
		}
	}
	for _, b := range y.distorted {
		for i, v := range y.s.waves[b.source].distortion {
			score[b.first+2*i] -= y.prior[b.first] * real(v)
			score[b.first+2*i+1] -= y.prior[b.first] * imag(v)
		}
	}
	return score
}

// inform sets dst to the information times step.
func (y *scoring) inform(dst, step []float64) {
	s, change := y.s, y.perturb(step)
	linalg.MulTo(elements(y.along), change, linalg.Plain, s.duals, linalg.Adjoint)
	linalg.SubtractProduct(elements(change), y.along, linalg.Plain, s.b, linalg.Plain)
	linalg.SubtractProduct(elements(change), s.doubt, linalg.Transpose, change, linalg.Plain)
	cmplxs.ScaleReal(-1, elements(y.along))
	linalg.SubtractProduct(elements(change), y.along, linalg.Adjoint, s.duals, linalg.Plain)
	y.collect(dst, change)
	for l, v := range step {
		dst[l] += y.prior[l] * v
	}
}
