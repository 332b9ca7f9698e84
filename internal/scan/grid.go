// Package scan holds spatial spectra over a grid of directions: their peaks,
// and their plots.
package scan

import (
	"cmp"
	"math"
	"slices"

	"bfkit/array"
)

// Grid is a set of directions, azimuth changing fastest. Each axis is evenly spaced.
type Grid struct {
	Azimuths, Elevations []float64
}

// Len returns the number of directions.
func (g Grid) Len() int { return len(g.Azimuths) * len(g.Elevations) }

// At returns direction i.
func (g Grid) At(i int) array.Direction {
	return array.Direction{Azimuth: g.Azimuths[i%len(g.Azimuths)], Elevation: g.Elevations[i/len(g.Azimuths)]}
}

// Flat reports whether the grid has one elevation.
func (g Grid) Flat() bool { return len(g.Elevations) == 1 }

func step(axis []float64) float64 {
	if len(axis) < 2 {
		return 0
	}
	return axis[1] - axis[0]
}

// turn returns the number of steps in a whole turn of azimuth, or 0 if the grid
// does not close on itself.
func (g Grid) turn() int {
	steps := 360 / math.Abs(step(g.Azimuths))
	if whole := math.Round(steps); whole >= 3 && whole <= float64(len(g.Azimuths)) && math.Abs(steps-whole) < 1e-6 {
		return int(whole)
	}
	return 0
}

// Peak is a local maximum of a spectrum.
type Peak struct {
	array.Direction
	Power float64 // dB
}

// Peaks returns the strongest local maxima of a spectrum in dB, at most count,
// each placed between grid points by a parabola through its neighbours.
func (g Grid) Peaks(power []float64, count int) []Peak {
	columns, turn := len(g.Azimuths), g.turn()
	// index returns the place of a point in power, or −1 beyond the grid.
	index := func(row, column int) int {
		if turn > 0 {
			column = (column + turn) % turn
		}
		if row < 0 || row >= len(g.Elevations) || column < 0 || column >= columns {
			return -1
		}
		return row*columns + column
	}
	var peaks []Peak
	for row, elevation := range g.Elevations {
		// At a pole all azimuths are one direction, next to the whole of the next row.
		reach, last := 1, cmp.Or(turn, columns)
		if math.Abs(elevation) == 90 {
			reach, last = columns, 1
		}
		for column := range last {
			i := index(row, column)
			if !isSummit(power, i, reach, func(dr, dc int) int { return index(row+dr, column+dc) }) {
				continue
			}
			p := Peak{g.At(i), power[i]}
			p.Azimuth += step(g.Azimuths) * vertex(power, index(row, column-1), i, index(row, column+1))
			p.Elevation += step(g.Elevations) * vertex(power, index(row-1, column), i, index(row+1, column))
			peaks = append(peaks, p)
		}
	}
	slices.SortStableFunc(peaks, func(a, b Peak) int { return cmp.Compare(b.Power, a.Power) })
	return peaks[:min(count, len(peaks))]
}

// isSummit reports whether point i is above some neighbour and under none. Of
// equal neighbours, only the first can be a summit.
func isSummit(power []float64, i, reach int, neighbour func(rows, columns int) int) bool {
	above := false
	for dr := -1; dr <= 1; dr++ {
		for dc := -1; dc <= reach; dc++ {
			j := neighbour(dr, dc)
			if j < 0 || dr == 0 && reach > 1 {
				continue
			}
			if power[j] > power[i] || power[j] == power[i] && j < i {
				return false
			}
			above = above || power[j] < power[i]
		}
	}
	return above
}

// vertex returns the offset in steps, from the middle of three points, of the
// top of the parabola through them: 0 if one is missing.
func vertex(power []float64, before, at, after int) float64 {
	if before < 0 || after < 0 {
		return 0
	}
	curvature := power[before] - 2*power[at] + power[after]
	if curvature > -1e-9 {
		return 0
	}
	return (power[before] - power[after]) / (2 * curvature)
}
