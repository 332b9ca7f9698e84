package scan

import (
	"math"
	"slices"
	"testing"

	"bfkit/array"
)

func sourceAt(a *array.Array, azimuth, power float64) Source {
	return Source{Power: power, Steering: a.Steering(array.Direction{Azimuth: azimuth}), Blur: 1e-5}
}

func TestSourcesNeedNoGridAndHaveNoSidelobes(t *testing.T) {
	g, line := gridOf(span(-90, 2, 30)), array.Line(16, 0.5)
	cell, outside := NewBin(g, line, true).Restore([]Source{sourceAt(line, 10.3, 1e6), sourceAt(line, 11.1, 10), sourceAt(line, 60, 7)}, 1)
	block := Block{Grid: g, Peaks: 5, Refine: true}
	block.Add(cell, 1)
	l := block.End()
	peaks := l.Peaks()
	if len(peaks) != 2 || outside != 7 {
		t.Fatalf("got %v, and %g outside", peaks, outside)
	}
	for k, want := range []Peak{{Point{10.3}, 60}, {Point{11.1}, 10}} {
		if math.Abs(peaks[k].Point[Angle]-want.Point[Angle]) > 1e-3 || math.Abs(peaks[k].Power-want.Power) > 1e-9 {
			t.Errorf("got %v, want %v", peaks[k], want)
		}
	}
	for i, level := range l.OnGrid {
		if angle := g.At(i)[Angle]; math.Abs(angle-10) > 3 && level > 1e-6 || angle == 10 && math.Abs(level-60) > 0.01 {
			t.Errorf("%g dB at %g°", level, angle)
		}
	}
}

func TestASourceIsListedAtEachAlias(t *testing.T) {
	g, sparse := gridOf(span(-90, 0.5, 90)), array.Line(8, 1)
	cell, _ := NewBin(g, sparse, true).Restore([]Source{sourceAt(sparse, 20.2, 100)}, 1)
	alias := math.Asin(math.Sin(20.2*math.Pi/180)-1) * 180 / math.Pi
	if len(cell.sources) != 2 || !slices.ContainsFunc(cell.sources, func(s located) bool { return math.Abs(s.Point[Angle]-alias) < 0.01 }) {
		t.Errorf("got %v, want 20.2° and %.2f°", cell.sources, alias)
	}
}

func TestTheBinsOfABandAddUpToOneSource(t *testing.T) {
	g := gridOf(span(-90, 1, 90))
	block := Block{Grid: g, Peaks: 5, Refine: true}
	for bin := range 10 {
		line := array.Line(16, 0.25+0.025*float64(bin))
		cell, _ := NewBin(g, line, true).Restore([]Source{sourceAt(line, -33.3+0.05*float64(bin%2*2-1), 20)}, 1)
		block.Add(cell, 0.5)
	}
	if peaks := block.End().Peaks(); len(peaks) != 1 || math.Abs(peaks[0].Point[Angle]+33.3) > 0.01 || math.Abs(peaks[0].Power-20) > 0.1 {
		t.Errorf("got %v, want 20 dB at −33.3°", peaks)
	}
}
