package detect

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/linalg"
)

// cell is one range cell behind the filter for any Doppler, for a beam in any direction.
type cell struct {
	search  *search
	doppler float64
	filter  cube.Filter
	x       []complex128
	scatter *linalg.Cholesky // nil is the identity
	nulls   [][]complex128   // q, such that the beam for v is (Z⁻¹ − Σ q·qᴴ)·v
}

func (s *search) cell(r int, doppler float64) *cell {
	c := &cell{search: s, doppler: doppler, filter: s.bank.Filter(doppler)}
	c.x = c.snapshot(r)
	if s.Kind.Adaptive() {
		z := s.scatter(r, func(dst []complex128, r int) { copy(dst, c.snapshot(r)) })
		defer z.Release()
		c.scatter, _ = linalg.NewCholesky(z.Lower()) // if it is singular, the plain beam serves to place a peak
	}
	return c
}

// snapshot returns that of range cell r, behind this cell's filter.
func (c *cell) snapshot(r int) []complex128 {
	x := make([]complex128, c.search.values())
	c.filter.Apply(x, c.search.frame, r)
	return c.search.keepLive(x, x)
}

func (c *cell) steering(d array.Direction) []complex128 {
	return c.search.steer(c.search.radar.Array.Steering(d), c.doppler)
}

// beam returns the weights h toward d, for which hᴴv = 1, and the power of the
// noise in their output: in units of that at a sensor, unless they adapt.
func (c *cell) beam(d array.Direction) (h []complex128, noise float64) {
	v := c.steering(d)
	if h = slices.Clone(v); c.scatter != nil {
		h = c.scatter.SolveVec(v)
	}
	for _, q := range c.nulls {
		cmplxs.AddScaled(h, -cmplxs.Dot(q, v), q)
	}
	noise = 1 / real(cmplxs.Dot(v, h))
	cmplxs.ScaleReal(noise, h)
	return h, noise
}

// power returns that of the beam toward d over its noise: the likelihood that a target is there.
func (c *cell) power(d array.Direction) float64 {
	h, noise := c.beam(d)
	return linalg.AbsSquared(cmplxs.Dot(h, c.x)) / noise
}

// powers returns those of the beam h in other range cells.
func (c *cell) powers(h []complex128, cells []int) []float64 {
	powers := make([]float64, len(cells))
	for i, r := range cells {
		powers[i] = linalg.AbsSquared(cmplxs.Dot(h, c.snapshot(r)))
	}
	return powers
}

// null makes every later beam deaf to direction d.
func (c *cell) null(d array.Direction) {
	h, noise := c.beam(d)
	cmplxs.ScaleReal(1/math.Sqrt(noise), h)
	c.nulls = append(c.nulls, h)
}
