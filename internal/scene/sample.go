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

// telling reports whether nulls on what the cleaned covariance hides would serve on other
// data. They would not if the snapshots are so correlated that few are independent; nor
// if, whitened by the cleaned covariance, it fills several dimensions, as bursts do.
func (m *Moments) telling() bool {
	sensors, _ := m.Cleaned.Dims()
	if margin*m.Correlation*m.Correlation > 1 {
		return false
	}
	// Directions that the snapshots never visit hold nothing, hidden or not.
	inverse, hidden := clone(m.Cleaned), clone(m.Sample)
	addIdentity(inverse, math.Sqrt(dynamicRange)*usualError*trace(inverse)/float64(sensors))
	invert(inverse)
	subtract(hidden, m.Cleaned)
	whitened := linalg.Mul(inverse, linalg.Plain, hidden, linalg.Plain)
	return dominant*trace(linalg.Mul(whitened, linalg.Plain, whitened, linalg.Plain)) >= trace(whitened)*trace(whitened)
}

func output(c *mat.CDense, h []complex128) float64 {
	return realDot(h, linalg.MulVec(c, linalg.Plain, h))
}

// Hides reports whether the beam h hears something worth cancelling that the cleaned covariance lacks.
func (s *Sample) Hides(h []complex128) bool {
	return output(s.moments.Sample, h) > output(s.moments.Cleaned, h)*(1+1/math.Sqrt(s.moments.Independent)) && s.telling()
}

// Guard moves h toward delay-and-sum as far as that significantly lowers its output, and
// returns the share of the way. Both pass the unit response alike, so no blend cancels it.
func (s *Sample) Guard(h, response []complex128) float64 {
	step := cmplxs.SubTo(make([]complex128, len(h)), response, h)
	image := linalg.MulVec(s.moments.Sample, linalg.Plain, step)
	size := realDot(step, image)
	share, chance := -realDot(h, image)/size, significant*output(s.moments.Sample, h)/s.moments.Independent
	if !(share > 0 && share*share*size > chance) || !s.telling() {
		return 0
	}
	share = min(share, 1)
	blend(h, response, share)
	return share
}
