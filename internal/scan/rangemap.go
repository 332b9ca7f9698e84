package scan

import (
	"slices"

	"bfkit/internal/chart"
)

// mapColours is the most dB that the colours of a range map span unless they are
// told to. Echoes fall off with range, so it is more than other maps have.
const mapColours = 70

// RangeMap gathers levels against range and one more axis for a plot. Each cell
// keeps its highest level over the frames, so that a moving target leaves its track.
type RangeMap struct {
	chart.Heatmap // with range on Y
	Display
}

// Add takes in the levels along X, in dB, of range cell r in any frame.
func (m *RangeMap) Add(r int, levels []float64) {
	if m.Z == nil {
		m.Z = slices.Repeat([]float64{Silence}, len(m.X)*len(m.Y))
	}
	row := m.Z[r*len(m.X):][:len(m.X)]
	for i, v := range levels {
		row[i] = max(row[i], v)
	}
}

// Chart draws the map, after which nothing more may be added.
func (m *RangeMap) Chart() chart.Heatmap {
	h := m.Heatmap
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
