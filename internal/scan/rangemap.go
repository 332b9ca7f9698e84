package scan

import (
	"slices"
	"sync"

	"bfkit/internal/chart"
)

// mapColours is the most dB that the colours of a range map span unless they are
// told to. Echoes fall off with range, so it is more than other maps have.
const mapColours = 70

// RangeMap gathers levels against range and one more axis for a plot. Each cell
// keeps its highest level over the frames, so that a moving target leaves its track.
// So do neighbouring ranges, if there are more than would show.
type RangeMap struct {
	chart.Heatmap // with every range on Y
	Display

	lock sync.Mutex
}

// pool returns how many ranges share a row, and how many rows there are.
func (m *RangeMap) pool() (ranges, rows int) {
	ranges = (len(m.Y) + mostRows - 1) / mostRows
	return ranges, (len(m.Y) + ranges - 1) / ranges
}

// Add takes in the levels along X, in dB, of range cell r in any frame. It is safe
// for concurrent use, and the order of the calls does not matter.
func (m *RangeMap) Add(r int, levels []float64) {
	m.lock.Lock()
	defer m.lock.Unlock()
	ranges, rows := m.pool()
	if m.Z == nil {
		m.Z = slices.Repeat([]float64{Silence}, len(m.X)*rows)
	}
	row := m.Z[r/ranges*len(m.X):][:len(m.X)]
	for i, v := range levels {
		row[i] = max(row[i], v)
	}
}

// Chart draws the map, after which nothing more may be added.
func (m *RangeMap) Chart() chart.Heatmap {
	h := m.Heatmap
	if ranges, rows := m.pool(); ranges > 1 {
		h.Y = nil
		for row := range rows {
			h.Y = append(h.Y, m.Y[0]+(m.Y[1]-m.Y[0])*((float64(row)+0.5)*float64(ranges)-0.5))
		}
	}
	if h.ZLabel, h.ZRange = m.label("Power (dB)"), m.scale(h.Z, 0); m.Display == (Display{}) {
		h.ZRange.Min = max(chart.Quantiles(h.Z, darkShare, 1).Min, h.ZRange.Max-mapColours)
	}
	return h
}

// InDecibels turns powers into levels, in place.
func InDecibels(powers []float64) []float64 {
	for i, p := range powers {
		powers[i] = decibels(p)
	}
	return powers
}
