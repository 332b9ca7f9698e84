package scan

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"bfkit/internal/chart"
	"bfkit/internal/frontend/stft"
)

// plotOf returns the chart of so many blocks, with the level given at each point.
func plotOf(g Grid, d Display, blocks int, level func(block int, p Point) float64) chart.Chart {
	plot := NewPlot(g, d, 3)
	for block := range blocks {
		l := Levels{block: Block{Grid: g, Peaks: 3}}
		for i := range g.Len() {
			l.OnGrid = append(l.OnGrid, level(block, g.At(i)))
		}
		l.peaks = g.Peaks(l.OnGrid, 3)
		l.refined = l.Peaks
		plot.Add(l)
	}
	return plot.Chart(Captions{}, func(block int) float64 { return float64(block) })
}

func bump(p Point, angle, height float64) float64 {
	return height * math.Exp(-math.Pow((p[Angle]-angle)/3, 2))
}

func TestALongRecordKeepsABriefEvent(t *testing.T) {
	h := plotOf(gridOf(span(0, 1, 1)), Display{}, 10*mostRows, func(block int, p Point) float64 {
		return map[bool]float64{true: 9 * p[Angle]}[block == 3001]
	}).(chart.Heatmap)
	if at := floats.MaxIdx(h.Z); len(h.Y) > mostRows || h.Z[at] != 9 || math.Abs(h.Y[at/2]-3001) > 8 {
		t.Errorf("%d rows, with %g at time %g", len(h.Y), h.Z[at], h.Y[at/2])
	}
}

func TestAWideRecordKeepsANarrowPeak(t *testing.T) {
	h := plotOf(gridOf(span(0, 1.0/64, 180)), Display{}, 2, func(_ int, p Point) float64 {
		return map[bool]float64{true: 9}[p[Angle] == 100]
	}).(chart.Heatmap)
	if at := floats.MaxIdx(h.Z); len(h.X) > mostColumns || h.Z[at] != 9 || math.Abs(h.X[at]-100) > 0.1 {
		t.Errorf("%d columns, with %g at %g°", len(h.X), h.Z[at], h.X[at])
	}
}

func TestARecordMarksItsTracksAndNotItsNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	h := plotOf(gridOf(span(-90, 1, 90)), Display{Normalise: true}, 600, func(block int, p Point) float64 {
		burst := map[bool]float64{true: 60}[block == 77]
		return bump(p, -60+float64(block)/20, 23+burst) + bump(p, 40, 3) + 0.2*random.Float64()
	}).(chart.Heatmap)
	for _, speck := range h.Specks {
		if math.Abs(speck.X-40) > 1.5 && math.Abs(speck.X+60-speck.Y/20) > 1 {
			t.Errorf("%v is on no track", speck)
		}
	}
	if len(h.Specks) != 2*markedRows || h.ZRange.Min != 0 || h.ZRange.Max > 23 {
		t.Errorf("%d marks, and colours over %v", len(h.Specks), h.ZRange)
	}
}

func TestAThinTrackSetsTheColours(t *testing.T) {
	h := plotOf(gridOf(span(-90, 1, 90)), Display{Normalise: true}, 9, func(_ int, p Point) float64 {
		return map[bool]float64{true: 30}[p[Angle] == 12]
	}).(chart.Heatmap)
	if h.ZRange != (chart.Range{Max: 15}) {
		t.Errorf("got %v", h.ZRange)
	}
}

func TestColoursFollowTheDataOrTheFlag(t *testing.T) {
	for d, want := range map[Display]chart.Range{
		{}:                            {Min: -20, Max: -10},
		{DBRange: 3}:                  {Min: -13, Max: -10},
		{DBRange: 3, Normalise: true}: {Min: 0, Max: 3},
	} {
		levels := append(slices.Repeat([]float64{-20}, 99), -10, -200, Silence)
		if got := d.scale(levels, 0); got != want || !math.IsNaN(levels[len(levels)-1]) {
			t.Errorf("%+v: got %v, want %v", d, got, want)
		}
	}
}

func TestOnlyTheSkyIsADisc(t *testing.T) {
	level := func(_ int, p Point) float64 { return bump(p, 30, 10) - math.Abs(p[Elevation]-20) }
	if sky, ok := plotOf(gridOf(span(-180, 5, 180), span(0, 5, 90)), Display{}, 1, level).(chart.Sky); !ok || sky.Marks[0].Label != "30.0°, 20.0°" {
		t.Errorf("the sky is no disc, or has the marks %v", sky.Marks)
	}
	if _, ok := plotOf(gridOf(span(-60, 5, 60), span(-30, 5, 30)), Display{}, 1, level).(chart.Heatmap); !ok {
		t.Error("a view ahead is no rectangle")
	}
}

func TestALongGramShowsAFaintLineAtItsDensity(t *testing.T) {
	const size, rate = 16, 100.0
	plan, random := stft.Whole(size, false), rand.New(rand.NewPCG(3, 4))
	gram, rows := NewGram(plan, 2), make([]complex128, 2*777)
	for sample := 0; sample < 40*mostRows*size/2; {
		for i := range len(rows) / 2 {
			noise := complex(random.NormFloat64(), random.NormFloat64()) * math.Sqrt2 / 2
			rows[2*i], rows[2*i+1] = noise, noise+cmplx.Rect(0.4, 2*math.Pi*3*float64(sample)/size)
			sample++
		}
		if err := gram.Write(rows); err != nil {
			t.Fatal(err)
		}
	}
	if err := gram.End(); err != nil {
		t.Fatal(err)
	}
	stack := gram.Chart([]string{"", ""}, Captions{}, GramAxes{Frequencies: span(-8, 1, 7), Interval: 1, Bandwidth: rate}, Display{}).(chart.Stack)
	if mean := floats.Sum(stack[0].Z) / float64(len(stack[0].Z)); math.Abs(mean+20) > 0.1 || len(stack[0].Y) > mostRows {
		t.Errorf("noise of power 1 over %g Hz has %.2f dB, in %d rows", rate, mean, len(stack[0].Y))
	}
	for row := range slices.Chunk(stack[1].Z[:len(stack[1].Z)-size], size) {
		if at := stack[1].X[floats.MaxIdx(row)]; at != 3 {
			t.Fatalf("a row's highest bin is %g", at)
		}
	}
}
