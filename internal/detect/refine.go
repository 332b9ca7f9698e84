package detect

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
)

// peak is a target while its frame is being grouped.
type peak struct {
	estimate
	cell      *cell
	amplitude float64 // in that cell
}

// refine places a peak between the looks, the Doppler bins and the range bins.
func (s *search) refine(p *peak) {
	if s.radar.Turns != nil && math.Abs(p.doppler) > max(0.25, 0.5-1.5*s.step) {
		s.unwrap(p)
	}
	before := p.cell.power(p.direction)
	s.climb(p)
	c := p.cell
	p.snr *= c.power(p.direction) / before
	h, _ := c.beam(p.direction)
	p.amplitude = cmplx.Abs(cmplxs.Dot(h, c.x))
	if !s.Kind.Adaptive() {
		p.snr *= s.selfMasking(p)
	}
	p.bin += crest((s.radar.Spread.Resolution()+1)/2, func(lag int) float64 {
		if r := p.r + lag; 0 <= r && r < s.frame.Ranges {
			return cmplx.Abs(cmplxs.Dot(h, c.snapshot(r)))
		}
		return math.NaN()
	})
	if s.step == 0 || s.frame.Pulses == 1 {
		return
	}
	tested, beside := p.doppler, map[int]*cell{0: new(*c)}
	// Across taps, and across the turns of transmitters, Doppler and bearing
	// move the same phases, so each is found again given the other.
	for range 3 {
		p.doppler = tested + s.step*crest(1, func(steps int) float64 {
			if beside[steps] == nil {
				beside[steps] = s.cell(p.r, tested+float64(steps)*s.step)
			}
			h, _ := beside[steps].beam(p.direction)
			return cmplx.Abs(cmplxs.Dot(h, beside[steps].x))
		})
		if s.radar.Turns == nil && s.Taps == 1 {
			break
		}
		c.doppler = p.doppler
		s.climb(p)
	}
	if s.radar.Turns == nil {
		p.doppler = math.Remainder(p.doppler, 1)
	}
}

// selfMasking returns the factor by which a peak's own range sidelobes have raised the
// level of its training cells. It is at most what they could explain, and at most what
// the cells beyond them show.
func (s *search) selfMasking(p *peak) float64 {
	cells := s.neighbours[p.r]
	share := 0.0
	for _, r := range cells {
		sidelobe := s.radar.Spread.Sidelobe(r - p.r)
		share += p.statistic * sidelobe * sidelobe / float64(len(cells))
	}
	if share < 0.1 || s.beyond.Guard == s.Training.Guard {
		return 1
	}
	h, _ := p.cell.beam(s.looks.at(p.look))
	far, _ := s.level(p.cell.powers(h, s.beyond.Around(p.r, s.frame.Ranges)))
	near := p.strength / p.statistic
	return max(1, near/max(near*(1-share), far, s.floor))
}

// unwrap settles the sign of a Doppler near ±½. Its two readings fill the same
// bins, but differ in the phase between transmitters, and the wrong one splits the beam.
func (s *search) unwrap(p *peak) {
	other := *p.cell
	other.doppler -= math.Copysign(1, other.doppler)
	best := 0.0
	for _, c := range []*cell{p.cell, &other} {
		for look := range s.looks.steering {
			trial := *p
			trial.cell, trial.doppler, trial.look, trial.direction = c, c.doppler, look, s.looks.at(look)
			if c.power(trial.direction) < best/2 {
				continue
			}
			if s.climb(&trial); c.power(trial.direction) > best {
				trial.snr *= c.power(trial.direction) / p.cell.power(p.direction)
				*p, best = trial, c.power(trial.direction)
			}
		}
	}
}

// climb moves a peak's direction to the top of its beam, between the looks beside its own.
func (s *search) climb(p *peak) {
	columns, rounds := len(s.looks.azimuths.angles), 1
	if len(s.looks.elevations.angles) > 1 {
		rounds = 6
	}
	along := func(angle *float64, x axis, i int) {
		low, high := x.between(i)
		*angle = summit(low, high, func(v float64) float64 {
			*angle = v
			return p.cell.power(p.direction)
		})
	}
	for range rounds {
		along(&p.direction.Azimuth, s.looks.azimuths, p.look%columns)
		along(&p.direction.Elevation, s.looks.elevations, p.look/columns)
	}
	if s.Azimuths == nil {
		p.direction.Azimuth = math.Remainder(p.direction.Azimuth, 360)
	}
}

// summit returns the angle between low and high at which f is greatest, to a
// hundredth of a degree, by golden sections.
func summit(low, high float64, f func(float64) float64) float64 {
	if low == high {
		return low
	}
	left, right := high-(high-low)/math.Phi, low+(high-low)/math.Phi
	for atLeft, atRight := f(left), f(right); high-low > 0.01; {
		if atLeft > atRight {
			high, right, atRight = right, left, atLeft
			left = high - (high-low)/math.Phi
			atLeft = f(left)
		} else {
			low, left, atLeft = left, right, atRight
			right = low + (high-low)/math.Phi
			atRight = f(right)
		}
	}
	return (low + high) / 2
}

// crest returns the offset of the top of an amplitude that is known at whole steps, and
// is NaN past its ends. It first goes up to reach steps uphill, since the cell that passed
// its test best may have had the quietest training cells, and not the most of the target.
func crest(reach int, amplitude func(steps int) float64) float64 {
	top, before, at, after := 0, amplitude(-1), amplitude(0), amplitude(1)
	for range reach {
		if after > at && !(before > after) {
			top++
			before, at, after = at, after, amplitude(top+1)
		} else if before > at {
			top--
			before, at, after = amplitude(top-1), before, at
		}
	}
	return float64(top) + vertex(before, at, after)
}

// vertex returns the offset, of half a step at most, of the top of the parabola
// through the logarithms of three amplitudes.
func vertex(before, at, after float64) float64 {
	a, b := math.Log(before/at), math.Log(after/at)
	if offset := (a - b) / (2 * (a + b)); a+b < 0 && !math.IsNaN(offset) {
		return max(-0.5, min(0.5, offset))
	}
	return 0
}
