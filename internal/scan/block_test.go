package scan

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/units"
)

// bartlettOf returns the spectrum of one source over a floor.
func bartlettOf(response []complex128, power, floor float64) Spectrum {
	return func(steering *mat.CDense) []float64 {
		rows, _ := steering.Dims()
		spectrum := make([]float64, rows)
		for k := range spectrum {
			spectrum[k] = floor + power*linalg.AbsSquared(cmplxs.Dot(response, linalg.Row(steering, k)))
		}
		return spectrum
	}
}

// ring returns nine sensors on a circle of 2 m, at 340 Hz.
func ring(speed, focus float64) *array.Array {
	var positions []r3.Vec
	for i := range 9 {
		positions = append(positions, r3.Scale(2, array.Direction{Azimuth: 40 * float64(i)}.Unit()))
	}
	a := array.New(positions, 340, speed)
	a.Focus = focus * 340 / speed
	return a
}

func TestRefinedPeaksLeaveTheGrid(t *testing.T) {
	level := []float64{0}
	north := gridOf(span(0, 5, 360))
	north.Compass = &units.Compass{Heading: 30}
	for name, c := range map[string]struct {
		grid Grid
		want Point
	}{
		"angle":        {gridOf(span(-180, 6, 180)), Point{Angle: 47.3}},
		"at a seam":    {gridOf(span(-180, 6, 180)), Point{Angle: 179.1}},
		"bearing":      {north, Point{Angle: 358.7}},
		"elevation":    {gridOf(span(-180, 6, 180), span(0, 10, 90)), Point{Angle: -100.2, Elevation: 44.4}},
		"speed":        {gridOf(span(-180, 6, 180), level, span(500, -40, 300)), Point{Angle: 12.5, Speed: 361}},
		"range":        {gridOf(span(-180, 6, 180), level, level, span(3, 1, 12)), Point{Angle: 70.7, Range: 5.4}},
		"all but one":  {gridOf(span(0, 6, 90), level, span(300, 40, 500), span(3, 1, 12)), Point{Angle: 33.1, Speed: 411, Range: 4.6}},
		"only a speed": {gridOf([]float64{20}, level, span(300, 40, 500)), Point{Angle: 20, Speed: 333}},
	} {
		slowest, speed := max(floats.Min(c.grid.Axes[Speed]), 300), max(c.want[Speed], 300)
		source := ring(speed, c.want[Range]).Steering(c.grid.Direction(c.want))
		block := Block{Grid: c.grid, Peaks: 2, Refine: true}
		block.Add(NewBin(c.grid, ring(slowest, floats.Min(c.grid.Axes[Range])), false).Scan(bartlettOf(source, 99, 1)), 1)
		peaks := block.End().Refined()
		if c.grid.apart(peaks[0].Point, c.want) > 0.002 || math.Abs(peaks[0].Power-20) > 1e-4 || len(peaks) > 1 && peaks[1].Power > 19 {
			t.Errorf("%s: got %v, want one peak of 20 dB at %v", name, peaks, c.want)
		}
	}
}

func TestAPeakBeyondTheGridStaysAtItsEnd(t *testing.T) {
	g := gridOf(span(0, 5, 90), []float64{0}, span(300, 10, 340))
	block := Block{Grid: g, Peaks: 1, Refine: true}
	block.Add(NewBin(g, ring(300, 0), false).Scan(bartlettOf(ring(360, 0).Steering(array.Direction{Azimuth: 42}), 99, 1)), 1)
	if p := block.End().Refined()[0].Point; p[Speed] != 340 || !g.AtEnd(p, Speed) || g.AtEnd(p, Angle) || math.Abs(p[Angle]-42) > 0.1 {
		t.Errorf("got %v", p)
	}
}

func TestNormalisingIgnoresLevelAndALoudBand(t *testing.T) {
	g, line := gridOf(span(-90, 1, 90)), array.Line(16, 0.5)
	bin := NewBin(g, line, true)
	scanned := func(normalise bool, gain func(bin int) float64) Levels {
		block := Block{Grid: g, Peaks: 1, Normalise: normalise}
		for b := range 40 {
			azimuth, power := 30.0, 2.0
			if b < 2 {
				azimuth, power = -20, 1e5
			}
			block.Add(bin.Scan(bartlettOf(line.Steering(array.Direction{Azimuth: azimuth}), power*gain(b), gain(b))), 1)
		}
		return block.End()
	}
	even := func(int) float64 { return 1 }
	if loud, faint := scanned(false, even).Peaks()[0], scanned(true, even).Peaks()[0]; math.Abs(loud.Point[Angle]+20) > 0.5 || math.Abs(faint.Point[Angle]-30) > 0.5 {
		t.Errorf("the highest peak is %v as it is, and %v normalised", loud, faint)
	}
	sloped := scanned(true, func(bin int) float64 { return math.Pow(3, float64(bin)) }).OnGrid
	if !floats.EqualApprox(sloped, scanned(true, even).OnGrid, 1e-9) || quantile(sloped, backgroundShare) != 0 {
		t.Error("the gains of the bins changed the normalised spectrum, or its background is not 0 dB")
	}
}
