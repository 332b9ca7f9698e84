package scene

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// Sample judges beams on the sample covariance, which holds what the cleaned one
// hides: loud snapshots that are each unlike all others.
type Sample struct {
	moments *Moments
	telling func() bool
}

// NewSample returns the judge for those moments. It is for one goroutine.
func NewSample(m *Moments) *Sample { return &Sample{m, sync.OnceValue(m.telling)} }

// telling reports whether nulls on what the cleaned covariance hides may serve on other
// data: whether that keeps to a dimension or two, as bursts do not. Unless it holds most of
// the power, it is whitened first, so that the steady sources do not pass for it.
func (m *Moments) telling() bool {
	if margin*m.Correlation*m.Correlation > 1 {
		return false // too few of the snapshots are independent
	}
	rank := func(a *mat.CDense) float64 {
		return trace(a) * trace(a) / trace(linalg.Mul(a, linalg.Plain, a, linalg.Plain))
	}
	sensors, _ := m.Cleaned.Dims()
	inverse, hidden, size := clone(m.Cleaned), clone(m.Sample), trace(m.Cleaned)
	subtract(hidden, m.Cleaned)
	cmplxs.ScaleReal(1/size, elements(hidden))
	switch {
	case usualError*trace(hidden) > 1:
		return rank(hidden) <= dominant // so much is at stake that a few more nulls are worth their cost
	case trace(hidden) > 1:
		return rank(hidden) <= margin
	}
	// Directions that the snapshots never visit hold nothing, hidden or not.
	cmplxs.ScaleReal(1/size, elements(inverse))
	addIdentity(inverse, math.Sqrt(dynamicRange)*usualError/float64(sensors))
	invert(inverse)
	return !(rank(linalg.Mul(inverse, linalg.Plain, hidden, linalg.Plain)) > margin) // as is so if nothing is hidden
}

// impulsive reports whether most of what the cleaned covariance hides is at single
// sensors, and so comes from no direction.
func (m *Moments) impulsive() bool {
	hidden, onDiagonal := clone(m.Sample), 0.0
	subtract(hidden, m.Cleaned)
	for i := range hidden.RawCMatrix().Rows {
		onDiagonal += linalg.AbsSquared(hidden.At(i, i))
	}
	return margin*onDiagonal > linalg.Energy(elements(hidden))
}

func output(c *mat.CDense, h []complex128) float64 {
	return realDot(h, linalg.MulVec(c, linalg.Plain, h))
}

// Hides reports whether the beam h hears something worth cancelling that the cleaned covariance lacks.
func (s *Sample) Hides(h []complex128) bool {
	return output(s.moments.Sample, h) > output(s.moments.Cleaned, h)*(1+1/math.Sqrt(s.moments.Independent)) && s.telling()
}

// Guard moves h toward delay-and-sum as far as that significantly lowers its output, and
// returns the share of the way. das must pass the signal as h does, so that no blend cancels it.
// The sample covariance decides if what it adds is worth nulling, and otherwise the cleaned one.
func (s *Sample) Guard(h, das []complex128) float64 {
	step := cmplxs.SubTo(make([]complex128, len(h)), das, h)
	quietest := func(c *mat.CDense) float64 {
		image := linalg.MulVec(c, linalg.Plain, step)
		size := realDot(step, image)
		if share := -realDot(h, image) / size; share > 0 && share*share*size > significant*output(c, h)/s.moments.Independent {
			return min(share, 1)
		}
		return 0
	}
	share := quietest(s.moments.Cleaned)
	if inSample := quietest(s.moments.Sample); inSample != share && s.telling() && (inSample < share || !s.moments.impulsive()) {
		share = inSample
	}
	blend(h, das, share)
	return share
}
