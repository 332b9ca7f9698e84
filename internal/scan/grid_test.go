package scan

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
)

func span(from, step, to float64) []float64 {
	return floats.Span(make([]float64, int((to-from)/step)+1), from, to)
}

// gridOf returns the grid with the axes given, and 0 along the others.
func gridOf(values ...[]float64) Grid {
	g := Grid{Axes: [axes][]float64{{0}, {0}, {0}, {0}}}
	copy(g.Axes[:], values)
	return g
}

func TestALobeGivesOnePeakWhereverItIs(t *testing.T) {
	sky := gridOf(span(-180, 2, 180), span(0, 2, 90))
	for name, c := range map[string]struct {
		grid Grid
		at   array.Direction
	}{
		"between points":     {gridOf(span(-90, 2, 90)), array.Direction{Azimuth: 10.6}},
		"midway":             {gridOf(span(-90, 2, 90)), array.Direction{Azimuth: 1}},
		"at an end":          {gridOf(span(-90, 2, 90)), array.Direction{Azimuth: 90}},
		"on a repeated seam": {gridOf(span(-180, 2, 180)), array.Direction{Azimuth: 179.5}},
		"on an open seam":    {gridOf(span(0, 2, 358)), array.Direction{Azimuth: -0.7}},
		"in the sky":         {sky, array.Direction{Azimuth: 33.3, Elevation: 41.2}},
		"near the zenith":    {sky, array.Direction{Azimuth: 120, Elevation: 86}},
		"at the zenith":      {sky, array.Direction{Elevation: 90}},
	} {
		power := make([]float64, c.grid.Len())
		for i := range power {
			power[i] = r3.Dot(c.grid.Direction(c.grid.At(i)).Unit(), c.at.Unit())
		}
		peaks := c.grid.Peaks(power, 9)
		if len(peaks) != 1 || r3.Norm(r3.Sub(c.grid.Direction(peaks[0].Point).Unit(), c.at.Unit())) > 0.05*math.Pi/180 {
			t.Errorf("%s: got %v, want %v alone", name, peaks, c.at)
		}
	}
}

func TestPeaksComeStrongestFirst(t *testing.T) {
	g := gridOf(span(0, 1, 6))
	if peaks := g.Peaks([]float64{0, 1, 0, 3, 0, 2, 0}, 2); len(peaks) != 2 || peaks[0].Point[Angle] != 3 || peaks[1].Point[Angle] != 5 {
		t.Errorf("got %v", peaks)
	}
	if peaks := g.Peaks(make([]float64, 7), 2); len(peaks) != 0 {
		t.Errorf("a flat spectrum has the peaks %v", peaks)
	}
}
