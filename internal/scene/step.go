package scene

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"bfkit/internal/linalg"
)

// precondition sets dst to v over the diagonal blocks of the information.
func (y *scoring) precondition(dst, v []float64) {
	count := len(y.diagonal)
	floats.DivTo(dst[:count], v[:count], y.diagonal)
	if y.errors != nil {
		y.blocks.solve(dst[count:], v[count:])
	}
	for _, b := range y.distorted {
		b.solve(y.s, dst, v)
	}
}

// solve returns the step, by conjugate gradients, and the log-likelihood that it should gain.
func (y *scoring) solve() (step []float64, gained float64) {
	rest := y.score()
	step, eased, image := make([]float64, len(rest)), make([]float64, len(rest)), make([]float64, len(rest))
	y.precondition(eased, rest)
	heading, size := slices.Clone(eased), floats.Dot(rest, eased)
	for range 2 * mostSteps {
		y.inform(image, heading)
		length := size / floats.Dot(heading, image)
		if !(length > 0) || math.IsInf(length, 0) {
			break
		}
		floats.AddScaled(step, length, heading)
		floats.AddScaled(rest, -length, image)
		gained += length * size / 2
		y.precondition(eased, rest)
		next := floats.Dot(rest, eased)
		if next < usualError*max(settled*dominant, gained/significant) {
			break
		}
		floats.AddScaledTo(heading, eased, next/size, heading)
		size = next
	}
	return step, gained
}

// take returns the state after the step, or after the first half, quarter or eighth of
// it that makes the data likelier; or nil.
func (y *scoring) take(step []float64) *state {
	for _, share := range []float64{1, 1. / 2, 1. / 4, 1. / 8} {
		next := y.moved(step, share)
		if y.snapshots*(next.cost-y.s.cost) < y.s.penalty()-next.penalty() {
			return next
		}
		y.release(next)
	}
	return nil
}

// moved returns the state after a share of the step. The power of a plane wave moves
// linearly, as R does, so that one step finds it.
func (y *scoring) moved(step []float64, share float64) *state {
	waves := slices.Clone(y.s.waves)
	for k := range waves {
		own := step[k*y.each:]
		if change := share * own[0]; waves[k].distortion == nil {
			waves[k].power *= max(1+2*change, 1/significant)
		} else {
			waves[k].power *= (1 + change) * (1 + change)
		}
		for l, c := range y.free {
			waves[k].at[c] += share * own[1+l]
		}
	}
	for _, b := range y.distorted {
		w := &waves[b.source]
		w.distortion = slices.Clone(w.distortion)
		for i := range w.distortion {
			w.distortion[i] += scale(share, complex(step[b.first+2*i], step[b.first+2*i+1]))
		}
	}
	return y.evaluate(waves, y.s.floor, y.errors.moved(step[len(y.diagonal):], share))
}

// followEvidence moves the variances of the priors in next to those that make the data
// likeliest: the sum of the squares, over how many of them the data determine (MacKay 1992).
func (y *scoring) followEvidence(next *state) {
	if next.errors != nil {
		next.errors.followEvidence(y.blocks)
	}
	for _, b := range y.distorted {
		w := &next.waves[b.source]
		w.variance = max(linalg.Energy(w.distortion)/floats.Sum(y.s.unexplained())*(1+b.beta/b.alpha), dynamicRange*y.leastFloor)
	}
}
