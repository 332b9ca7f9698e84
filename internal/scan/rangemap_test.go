package scan

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"bfkit/internal/chart"
)

func TestRangeMapKeepsAPeakInItsPlace(t *testing.T) {
	for _, ranges := range []int{100, 5001} {
		m := &RangeMap{Heatmap: chart.Heatmap{X: []float64{-1, 0, 1}, Y: floats.Span(make([]float64, ranges), 0, float64(ranges-1)/2)}}
		m.Add(77, []float64{0, 0, 100})
		for r := range ranges {
			m.Add(r, []float64{1, 1, 1})
		}
		h := m.Chart()
		at := slices.Index(h.Z, 100)
		if len(h.Y) > mostRows || len(h.Z) != 3*len(h.Y) || at%3 != 2 || math.Abs(h.Y[at/3]-38.5) > (h.Y[1]-h.Y[0])/2 || h.ZRange != (chart.Range{Min: 100 - mapColours, Max: 100}) {
			t.Errorf("%d ranges: %d rows, the peak at %d, colours over %v", ranges, len(h.Y), at, h.ZRange)
		}
	}
}
