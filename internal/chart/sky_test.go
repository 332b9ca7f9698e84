package chart

import (
	"image"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"bfkit/internal/units"
)

func TestTheSkyIsSeenFromAbove(t *testing.T) {
	s := Sky{X: floats.Span(make([]float64, 13), 0, 360), Y: []float64{0, 45, 90}, Z: make([]float64, 39)}
	s.Z[13+3] = 1 // at 90°, half way up
	const middle, out = skyPixels / 2, skyPixels / 4
	for compass, bright := range map[*units.Compass]image.Point{nil: {middle, middle - out}, {Heading: units.East}: {middle + out, middle}} {
		img := disc{s, Range{0, 1}, 90, compass}.image().(*image.Paletted)
		got := [3]uint8{img.ColorIndexAt(bright.X, bright.Y), img.ColorIndexAt(skyPixels-bright.X, skyPixels-bright.Y), img.ColorIndexAt(9, 9)}
		if got != [3]uint8{shades - 1, 0, shades} {
			t.Errorf("compass %v: the source, its opposite and a corner have the shades %v", compass, got)
		}
	}
}

func TestBearingsAreLabelledAcrossNorth(t *testing.T) {
	var got []string
	for _, tick := range Bearings.angleTicks(270, 450) {
		got = append(got, tick.Label)
	}
	if want := "270 300 330 0 30 60 90"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}
