package scan

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/chart"
)

func span(from, step, to float64) []float64 {
	return floats.Span(make([]float64, int((to-from)/step)+1), from, to)
}

func TestALobeGivesOnePeakWhereverItIs(t *testing.T) {
	level := []float64{0}
	for name, c := range map[string]struct {
		grid Grid
		at   array.Direction
	}{
		"between points":     {Grid{span(-90, 2, 90), level}, array.Direction{Azimuth: 10.6}},
		"midway":             {Grid{span(-90, 2, 90), level}, array.Direction{Azimuth: 1}},
		"at an end":          {Grid{span(-90, 2, 90), level}, array.Direction{Azimuth: 90}},
		"on a repeated seam": {Grid{span(-180, 2, 180), level}, array.Direction{Azimuth: 179.5}},
		"on an open seam":    {Grid{span(0, 2, 358), level}, array.Direction{Azimuth: -0.7}},
		"in the sky":         {Grid{span(-180, 2, 180), span(0, 2, 90)}, array.Direction{Azimuth: 33.3, Elevation: 41.2}},
		"near the zenith":    {Grid{span(-180, 2, 180), span(0, 2, 90)}, array.Direction{Azimuth: 120, Elevation: 86}},
		"at the zenith":      {Grid{span(-180, 2, 180), span(0, 2, 90)}, array.Direction{Elevation: 90}},
	} {
		power := make([]float64, c.grid.Len())
		for i := range power {
			power[i] = r3.Dot(c.grid.At(i).Unit(), c.at.Unit())
		}
		peaks := c.grid.Peaks(power, 9)
		if len(peaks) != 1 || r3.Norm(r3.Sub(peaks[0].Unit(), c.at.Unit())) > 0.05*math.Pi/180 {
			t.Errorf("%s: got %v, want %v alone", name, peaks, c.at)
		}
	}
}

func TestPeaksComeStrongestFirst(t *testing.T) {
	g := Grid{span(0, 1, 6), []float64{0}}
	if peaks := g.Peaks([]float64{0, 1, 0, 3, 0, 2, 0}, 2); len(peaks) != 2 || peaks[0].Azimuth != 3 || peaks[1].Azimuth != 5 {
		t.Errorf("got %v", peaks)
	}
	if peaks := g.Peaks(make([]float64, 7), 2); len(peaks) != 0 {
		t.Errorf("a flat spectrum has the peaks %v", peaks)
	}
}

func TestALongRecordKeepsABriefEvent(t *testing.T) {
	r := Record{Grid: Grid{span(0, 1, 1), []float64{0}}}
	for block := range 5 * mostRows {
		r.Add([]float64{0, map[bool]float64{true: 9}[block == 3001]}, nil)
	}
	h := r.Chart("", "", func(block int) float64 { return float64(block) }).(chart.Heatmap)
	if at := floats.MaxIdx(h.Z); len(h.Y) > mostRows || h.Z[at] != 9 || math.Abs(h.Y[at/2]-3001) > 4 {
		t.Errorf("%d rows, with %g at time %g", len(h.Y), h.Z[at], h.Y[at/2])
	}
}
