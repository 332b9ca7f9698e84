package frontend

import (
	"slices"

	"bfkit/internal/linalg"
)

// gap reports whether a row stands for no samples: it is all zero, and too wide to be so by chance.
func gap[T linalg.Complex](row []T) bool {
	return len(row) >= 3 && !slices.ContainsFunc(row, func(v T) bool { return v != 0 })
}

// usable reports whether a row counts toward a mean.
func usable(row []complex128) bool { return !gap(row) && !slices.ContainsFunc(row, linalg.NotFinite) }

// subtract takes the offsets off a row. A gap stays one.
func subtract[T linalg.Complex](row []T, offsets []complex128) {
	if !gap(row) {
		for i, v := range row {
			row[i] = T(complex128(v) - offsets[i])
		}
	}
}

// sums accumulates the mean and variance of each sensor. It works about the first row,
// so that a large offset costs no precision, and a constant's mean is exact.
type sums struct {
	rows       float64
	first, sum []complex128
	squares    []float64
}

// add counts a row so many times.
func (s *sums) add(row []complex128, times float64) {
	if s.rows == 0 {
		s.first, s.sum, s.squares = slices.Clone(row), make([]complex128, len(row)), make([]float64, len(row))
	}
	s.rows += times
	first, sum, squares := s.first[:len(row)], s.sum[:len(row)], s.squares[:len(row)]
	for i, v := range row {
		v -= first[i]
		sum[i] += scaled(v, times)
		squares[i] += times * linalg.AbsSquared(v)
	}
}

func (s *sums) mean(sensor int) complex128 { return s.first[sensor] + scaled(s.sum[sensor], 1/s.rows) }

func (s *sums) variance(sensor int) float64 {
	return max(0, s.squares[sensor]/s.rows-linalg.AbsSquared(scaled(s.sum[sensor], 1/s.rows)))
}

func scaled(v complex128, by float64) complex128 { return complex(real(v)*by, imag(v)*by) }

// RemoveMean reads the capture through, rewinds it, and from then on takes each sensor's
// mean off the rows. Gaps, and rows that are not finite, take no part.
func (c *Capture) RemoveMean() error {
	var all sums
	err := c.skim(func(rows []complex128) bool {
		for row := range slices.Chunk(rows, c.Sensors) {
			if usable(row) {
				all.add(row, 1)
			}
		}
		return true
	})
	if err != nil {
		return err
	}
	for i := range all.sum {
		c.mean = append(c.mean, all.mean(i))
	}
	c.Midpoint = 0
	return c.Rewind()
}
