package detect

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
)

// testBeams runs CA or OS on the snapshots of Doppler d.
func (s *search) testBeams(snapshots []complex128, d int) (hits []hit) {
	looks, sensors, ranges := len(s.looks.steering), s.frame.Sensors, s.frame.Ranges
	advance := make([]complex128, sensors)
	for i := range advance {
		advance[i] = s.radar.Turns.Advance(s.dopplers[d], 0, i)
	}
	// A few looks at a time bound the memory.
	const batch = 16
	memory, power := kernel.NewDirtyBuffer[complex128](batch*(sensors+ranges)), kernel.NewDirtyBuffer[float64](ranges)
	defer memory.Release()
	defer power.Release()
	weights, beams := memory.Data[:batch*sensors], memory.Data[batch*sensors:]
	loud := make([]int32, ranges+s.Training.Stride)
	for first := 0; first < looks; first += batch {
		count := min(batch, looks-first)
		for k, a := range s.looks.steering[first:][:count] {
			for i, v := range a {
				weights[k*sensors+i] = v * advance[i]
			}
		}
		linalg.ApplyOnce(beams, mat.NewCDense(count, sensors, weights[:count*sensors]), snapshots)
		for k := range count {
			powersOf(power.Data, beams[k:], count)
			hits = s.testPowers(hits, power.Data, loud, place{d: d, look: first + k})
		}
	}
	return hits
}

// powersOf sets dst to the powers of x[0], x[stride], ….
func powersOf(dst []float64, x []complex128, stride int) {
	for r := range dst {
		dst[r] = linalg.AbsSquared(x[r*stride])
	}
}

// testPowers appends the hits among one beam's powers, over range. It overwrites loud.
func (s *search) testPowers(hits []hit, power []float64, loud []int32, at place) []hit {
	n, under := s.Training.Cells, meanUnder
	if s.Kind == OS {
		under = rankUnder
	}
	quiet, enough := s.countLoud(loud, power)
	for r := 0; ; r++ {
		if r += dismissed(power[r:], s.runs[r:], loud, quiet, enough); r == len(power) {
			return hits
		}
		p, cells := power[r], s.neighbours[r]
		if bound := p / s.limit; bound <= s.floor || !under(power, cells, bound) {
			continue
		}
		training := make([]float64, n)
		for j, cell := range cells {
			training[j] = power[cell]
		}
		level, mean := s.level(training)
		at.r, level = r, max(level, s.floor)
		hits = append(hits, hit{place: at, statistic: p / level, snr: mean * p / level, strength: p})
	}
}

// dismissed returns how many cells, from the first on, countLoud shows to be no hits.
// Inlined, its loop would lose its registers to its caller's.
//
//go:noinline
func dismissed(power []float64, runs [][4]int32, loud []int32, quiet float64, enough int32) int {
	runs = runs[:len(power)]
	for r, p := range power {
		if run := &runs[r]; p > quiet || loud[run[1]]-loud[run[0]]+loud[run[3]]-loud[run[2]] < enough {
			return r
		}
	}
	return len(power)
}

// countLoud readies a quick way to dismiss most cells of noise. It takes a level a
// little under the typical power, and sets loud[r + stride] to the number of the
// cells r, r − stride, … that reach it. A cell whose power is at most quiet is no
// hit, if enough of its training cells do.
func (s *search) countLoud(loud []int32, power []float64) (quiet float64, enough int32) {
	var some [7]float64
	for i := range some {
		some[i] = power[(2*i+1)*len(power)/(2*len(some))]
	}
	slices.Sort(some[:])
	level, stride, n := 0.7*some[len(some)/2], s.Training.Stride, s.Training.Cells
	after := loud[stride:][:len(power)]
	for first := range stride {
		var count int32
		for r := uint(first); r < uint(len(power)); r += uint(stride) {
			var reaches int32
			if power[r] >= level {
				reaches = 1
			}
			count += reaches
			after[r] = count
		}
	}
	if s.Kind == CA {
		return s.limit * level / 3, int32(n+2) / 3
	}
	return s.limit * level, int32(n - rank(n) + 1)
}

// level returns what CA or OS makes of the training cells' powers, which it may
// sort, and the mean of that in noise of unit power.
func (d *Detector) level(training []float64) (level, mean float64) {
	n := len(training)
	if d.Kind == CA {
		return floats.Sum(training) / float64(n), 1
	}
	slices.Sort(training)
	return training[rank(n)-1], rankMean(n)
}

// meanUnder reports whether the cells' mean power is under bound. For most
// cells of noise, the first few settle it.
func meanUnder(power []float64, cells []int, bound float64) bool {
	left := bound * float64(len(cells))
	for _, cell := range cells {
		if left -= power[cell]; left <= 0 {
			return false
		}
	}
	return true
}

// rankUnder is meanUnder for the order statistic, which needs a count and no sort.
func rankUnder(power []float64, cells []int, bound float64) bool {
	spare := len(cells) - rank(len(cells))
	for _, cell := range cells {
		if power[cell] >= bound {
			spare--
		}
		if spare < 0 {
			return false
		}
	}
	return true
}
