package scan

import (
	"cmp"
	"math"
	"slices"
)

// Peak is a local maximum of a spectrum.
type Peak struct {
	Point
	Power float64 // dB
}

func strongestFirst(peaks []Peak) {
	slices.SortStableFunc(peaks, func(a, b Peak) int { return cmp.Compare(b.Power, a.Power) })
}

// Peaks returns the strongest local maxima of a spectrum in dB, at most count,
// each placed between grid points by a parabola through its neighbours.
func (g Grid) Peaks(power []float64, count int) []Peak {
	s := surface{g, g.turn(), power}
	peaks := make([]Peak, 0, 16)
	angles := len(g.Axes[Angle])
	for i, column := 0, 0; i < len(power); i, column = i+1, column+1 {
		if column == angles {
			column = 0
		}
		// Most points lie under the next angle or the last. At a pole, only column 0 counts.
		if column > 0 && column < angles-1 && (s.turn == 0 || column < s.turn-1) && (power[i-1] >= power[i] || power[i+1] > power[i]) {
			continue
		}
		at := g.places(i)
		if s.turn > 0 && at[Angle] >= s.turn || s.atPole(at) && at[Angle] > 0 || !s.isSummit(i, at) {
			continue
		}
		p := Peak{g.At(i), power[i]}
		for axis := range axes {
			before, after := at, at
			before[axis]--
			after[axis]++
			p.Point[axis] += g.step(axis) * s.vertex(s.index(before), i, s.index(after))
		}
		peaks = append(peaks, p)
	}
	strongestFirst(peaks)
	return peaks[:min(count, len(peaks))]
}

// surface is a spectrum with its grid.
type surface struct {
	Grid
	turn  int
	power []float64
}

// index returns the place of a point in power, or −1 beyond the grid.
func (s *surface) index(at [axes]int) (i int) {
	if s.turn > 0 {
		at[Angle] = (at[Angle] + s.turn) % s.turn
	}
	for axis := axes - 1; axis >= 0; axis-- {
		if at[axis] < 0 || at[axis] >= len(s.Axes[axis]) {
			return -1
		}
		i = i*len(s.Axes[axis]) + at[axis]
	}
	return i
}

// atPole reports whether a point is where all angles are one direction, next to the
// whole of the next elevation.
func (s *surface) atPole(at [axes]int) bool { return math.Abs(s.Axes[Elevation][at[Elevation]]) == 90 }

// isSummit reports whether point i is above some neighbour and under none. Of
// equal neighbours, only the first can be a summit.
func (s *surface) isSummit(i int, at [axes]int) bool {
	from, to := at, at
	for axis := Elevation; axis < axes; axis++ {
		from[axis], to[axis] = max(at[axis]-1, 0), min(at[axis]+1, len(s.Axes[axis])-1)
	}
	from[Angle], to[Angle] = at[Angle]-1, at[Angle]+1
	pole, above := s.atPole(at), false
	if pole {
		to[Angle] = len(s.Axes[Angle])
	}
	for next, more := from, true; more; more = advance(&next, from, to) {
		j := s.index(next)
		if j < 0 || pole && next[Elevation] == at[Elevation] && next[Angle] != at[Angle] {
			continue
		}
		if s.power[j] > s.power[i] || s.power[j] == s.power[i] && j < i {
			return false
		}
		above = above || s.power[j] < s.power[i]
	}
	return above
}

// advance moves to the next place in a box, and reports whether there is one.
func advance(at *[axes]int, from, to [axes]int) bool {
	for axis := range at {
		if at[axis]++; at[axis] <= to[axis] {
			return true
		}
		at[axis] = from[axis]
	}
	return false
}

// vertex returns the offset in steps, from the middle of three points, of the
// top of the parabola through them: 0 if one is missing.
func (s *surface) vertex(before, at, after int) float64 {
	if before < 0 || after < 0 {
		return 0
	}
	curvature := s.power[before] - 2*s.power[at] + s.power[after]
	if curvature > -1e-9 {
		return 0
	}
	return (s.power[before] - s.power[after]) / (2 * curvature)
}
