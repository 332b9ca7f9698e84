package detect

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/linalg"
)

const (
	// gainError is the error of each sensor's gain that a sidelobe is allowed to
	// show. Errors of rms 0.1, or 6° of phase, pass this once in 8,000 times.
	gainError = 0.3
	// margin covers the error in the amplitude and place of a stronger target.
	margin = 1.1
)

// group returns one peak for each target: the hits that are stronger than
// their neighbours, less those that are sidelobes of stronger ones.
func (s *search) group(hits []hit) (peaks []*peak) {
	for _, h := range s.summits(hits) {
		p := &peak{estimate: s.onGrid(h), cell: s.cell(h.r, s.dopplers[h.d])}
		if s.standsOut(p, peaks) && s.clearsNearest(p) {
			s.refine(p)
			peaks = append(peaks, p)
		}
	}
	for range 3 {
		for _, p := range peaks {
			s.separate(p, peaks)
		}
	}
	return peaks
}

// summits returns the hits with no stronger hit beside them in range, Doppler
// and direction, strongest first.
func (s *search) summits(hits []hit) []hit {
	strength := make(map[place]float64, len(hits))
	for _, h := range hits {
		strength[h.place] = h.strength
	}
	columns := len(s.looks.azimuths.angles)
	hits = slices.DeleteFunc(hits, func(h hit) bool {
		for i := range 81 {
			r, d, row, column := h.r+i%3-1, h.d+i/3%3-1, h.look/columns+i/27-1, h.look%columns+i/9%3-1
			if s.step != 0 {
				d = (d + len(s.dopplers)) % len(s.dopplers)
			} else if d != h.d {
				continue // Dopplers from a list need not be near each other
			}
			if row >= 0 && 0 <= column && column < columns && strength[place{r, d, row*columns + column}] > h.strength {
				return true
			}
		}
		return false
	})
	slices.SortStableFunc(hits, func(a, b hit) int { return cmp.Compare(b.strength, a.strength) })
	return hits
}

// reach bounds the amplitude of the target q in the cell of p, over that in its own.
func (s *search) reach(q, p *peak) float64 {
	inRange := s.radar.Spread.Sidelobe(p.r - q.r)
	if inRange == 0 {
		return 0
	}
	bins := math.Remainder(s.dopplers[p.d]-s.dopplers[q.d], 1) * float64(s.frame.Pulses)
	return inRange * s.skirts.Sidelobe(int(math.Abs(bins)+1e-6))
}

// standsOut reports whether p would still be over the threshold, if the most
// that stronger targets can leak into its beam were taken from its amplitude.
func (s *search) standsOut(p *peak, stronger []*peak) bool {
	h, _ := p.cell.beam(p.direction)
	amplitude, leak := cmplx.Abs(cmplxs.Dot(h, p.cell.x)), 0.0
	for _, q := range stronger {
		if level := q.amplitude * s.reach(q, p); level > 1e-4*amplitude {
			leak += margin * level * s.response(h, s.steer(s.radar.Array.Steering(q.direction), q.doppler))
		}
	}
	needed := math.Sqrt(s.limit / p.statistic)
	if s.Kind == ANMF { // whose statistic does not grow with the amplitude
		needed = 0.5
	}
	return amplitude-leak > needed*amplitude
}

// clearsNearest reports whether a peak of AMF also stands over the cells within its widened
// guard, in its own beam. Reverberation there can be far louder than the training cells.
// The threshold is that for noise of a known power, so that even noise costs few targets.
func (s *search) clearsNearest(p *peak) bool {
	if s.Kind != AMF || s.Training.Guard == s.nearest.Guard {
		return true
	}
	h, _ := p.cell.beam(p.direction)
	powers := p.cell.powers(h, s.nearest.Around(p.r, s.frame.Ranges))
	slices.Sort(powers)
	noise := powers[rank(len(powers))-1] / rankMean(len(powers))
	return linalg.AbsSquared(cmplxs.Dot(h, p.cell.x)) > -math.Log(s.Pfa)*noise
}

// response bounds |hᴴv| for sensors whose gains are in error.
func (s *search) response(h, v []complex128) float64 {
	bySensor := make([]complex128, len(s.live))
	for i, weight := range h {
		bySensor[i%len(bySensor)] += cmplx.Conj(weight) * v[i]
	}
	return cmplx.Abs(cmplxs.Sum(bySensor)) + gainError*cmplxs.Norm(bySensor, 2)
}

// separate finds p's direction again with nulls on the targets that share its
// cell, whose sidelobes would pull it aside. Repeated over all of them, this
// tends to their joint maximum likelihood (Ziskind and Wax 1988).
func (s *search) separate(p *peak, peaks []*peak) {
	c := p.cell
	c.nulls = nil
	for _, q := range peaks {
		if q == p || s.reach(q, p) < 0.5 || 2*len(c.nulls) >= len(s.live)-1 {
			continue
		}
		// A null inside the main lobe, or on another null, would only amplify noise.
		_, own := c.beam(p.direction)
		if h, noise := c.beam(q.direction); noise > 0 && noise < 4*own && linalg.AbsSquared(cmplxs.Dot(h, c.steering(p.direction)))*own/noise < 0.5 {
			c.null(q.direction)
		}
	}
	if c.nulls != nil {
		s.climb(p)
	}
}
