package detect

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/linalg"
	"bfkit/internal/sys/parallel"
)

const (
	// tylerTol is the largest relative change of a weight at which Tyler's
	// iteration stops: far under the 1/√N by which chance moves them.
	tylerTol   = 0.01
	tylerSteps = 100
	// leastPivot is the share of a sensor's power that the others must leave
	// unexplained, for the scatter to count as regular.
	leastPivot = 1e-13
)

// testAdapted runs AMF or ANMF on snapshots that count Dopplers share, from first.
// It also returns the number of tests that it could not make.
func (s *search) testAdapted(snapshots []complex128, first, count int) (hits []hit, singular int) {
	var steering [][]complex128
	for _, doppler := range s.dopplers[first:][:count] {
		for _, a := range s.looks.steering {
			steering = append(steering, s.steer(a, doppler))
		}
	}
	n, looks, ranges := s.values(), len(s.looks.steering), s.frame.Ranges
	found, missed := make([][]hit, ranges), make([]bool, ranges)
	parallel.For(ranges, func(r int) {
		load := func(dst []complex128, r int) { s.keepLive(dst, snapshots[r*n:][:n]) }
		z := s.scatter(r, load)
		defer z.Release()
		if missed[r] = !factor(z); missed[r] {
			return
		}
		white := linalg.NewBlock[complex128](1+len(steering), len(steering[0]))
		defer white.Release()
		load(white.Fill(0), r)
		for k, v := range steering {
			copy(white.Fill(1+k), v)
		}
		white.Solve(z)
		norms := make([]float64, 1+len(steering))
		white.Norms(norms)
		for k := range steering {
			snr := linalg.AbsSquared(cmplxs.Dot(white.Row(1+k), white.Row(0))) / norms[1+k]
			statistic := snr
			if s.Kind == ANMF {
				statistic /= norms[0]
			}
			if statistic > s.limit {
				found[r] = append(found[r], hit{place{r, first + k/looks, k % looks}, statistic, snr, snr})
			}
		}
	})
	for _, m := range missed {
		if m {
			singular += len(steering)
		}
	}
	return slices.Concat(found...), singular
}

// steer returns the space-time steering vector of a, over the live sensors.
func (s *search) steer(a []complex128, doppler float64) []complex128 {
	v := s.radar.Turns.Steering(a, doppler, s.Taps)
	return s.keepLive(v, v)
}

// keepLive copies the live sensors' values of a snapshot to the start of dst, and returns them.
func (s *search) keepLive(dst, snapshot []complex128) []complex128 {
	if s.dead == nil {
		return dst[:copy(dst, snapshot)]
	}
	dst = dst[:0]
	for tap := range slices.Chunk(snapshot, s.frame.Sensors) {
		for _, sensor := range s.live {
			dst = append(dst, tap[sensor])
		}
	}
	return dst
}

// scatter returns the scatter of the training cells of r, whose snapshots load fetches.
func (s *search) scatter(r int, load func(dst []complex128, r int)) *linalg.Triangle[complex128] {
	cells, dim := s.neighbours[r], s.Taps*len(s.live)
	x := linalg.NewBlock[complex128](len(cells), dim)
	defer x.Release()
	fill := func() {
		for j, cell := range cells {
			load(x.Fill(j), cell)
		}
	}
	weights := slices.Repeat([]float64{1 / float64(len(cells))}, len(cells))
	if s.Kind == ANMF {
		fill()
		tyler(x, weights)
	}
	fill()
	z := linalg.NewTriangle[complex128](dim)
	z.AddGram(x, weights)
	return z
}

// tyler sets the weights for which Σ w_j·x_j·x_jᴴ is Tyler's scatter of the
// rows of x, scaled so that the median of n·w_j is 1; or to 0 if there is none.
// It overwrites x. Package scatter does far more, at ten times the cost of a small cell.
//
// At the solution every row has the leverage h_j = w_j·x_jᴴZ⁻¹x_j = N/n. Each
// step gives a row the weight that would achieve this if the others kept theirs.
func tyler(x *linalg.Block[complex128], weights []float64) {
	rows, dim := x.Dims()
	norms, heard := make([]float64, rows), 0
	x.Norms(norms)
	for j, norm := range norms {
		if weights[j] = 0; norm > 0 {
			weights[j], heard = 1/norm, heard+1
		}
	}
	share := float64(dim) / float64(heard)
	for step, change := 0, 1.0; step < tylerSteps && change > tylerTol; step++ {
		if heard <= dim || x.Whiten(weights, norms) != nil {
			clear(weights)
			return
		}
		change = 0
		for j, w := range weights {
			if leverage := w * norms[j]; w > 0 {
				ratio := share / (1 - share) * max(1-leverage, 1e-6) / leverage
				weights[j], change = w*ratio, max(change, math.Abs(ratio-1))
			}
		}
	}
	copy(norms, weights)
	slices.Sort(norms)
	for j := range weights {
		weights[j] /= float64(heard) * norms[rows-(heard+1)/2]
	}
}

// factor factorises z, and reports whether it is regular.
func factor(z *linalg.Triangle[complex128]) bool {
	power := z.Diagonal()
	if z.Factor() != nil {
		return false
	}
	for i, pivot := range z.Diagonal() {
		if !(pivot*pivot > leastPivot*power[i]) {
			return false
		}
	}
	return true
}
