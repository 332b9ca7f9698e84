package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
)

const label = "<b>&\x01\"x\""

func samples() map[string]Chart {
	nan, inf := math.NaN(), math.Inf(1)
	x := []float64{1, 2, 5, 10, 20}
	return map[string]Chart{
		"lines": Lines{
			Title: label, XLabel: "n/N", YLabel: "SINR (dB)", LogX: true, Rules: []float64{3}, RulesName: "interferers",
			Series: []Series{
				{Name: "a", X: x, Y: []float64{1, 2, nan, 4, 5}, Low: []float64{0, 1, nan, 3, 4}, High: []float64{2, 3, nan, 5, 6}},
				{Name: strings.Repeat("long ", 60), X: x, Y: []float64{-inf, 3, 3, 2, inf}, Style: Reference},
			},
			Marks: []Mark{{20, 5, "top"}, {nan, 0, "nowhere"}},
		},
		"empty": Lines{Title: label},
		"flat":  Lines{Title: label, Series: []Series{{X: []float64{0}, Y: []float64{1e300}}}, LogX: true},
		"dots": Dots{Title: label, XLabel: "gain (dB)", Rows: []string{"das", "smi"},
			Columns: []Column{{Name: "mean", Values: []float64{0, 4}, Low: []float64{0, 3}, High: []float64{0, 6}}, {Name: "median", Values: []float64{0, nan}}}},
		"heatmap": Heatmap{Title: label, XLabel: "azimuth (°)", YLabel: "time (s)", ZLabel: "power (dB)",
			X: []float64{-10, 0, 10}, Y: []float64{1, 0}, Z: []float64{-100, -inf, nan, -103, -104, -105}, Marks: []Mark{{0, 1, "peak"}}},
		"sky":   Sky{Title: label, X: []float64{0, 120, 240}, Y: []float64{10, 80}, Z: []float64{1, 2, nan, 4, 5, 6}, Marks: []Mark{{120, 10, "low"}}, XScale: Bearings},
		"stack": Stack{{X: x, Y: x[:1], Z: x, Specks: []Mark{{X: 2, Y: 1}, {X: nan}}}, {X: x, Y: x[:1], Z: x, Note: "a\n" + label}},
		"cell":  Heatmap{Title: label, X: []float64{0}, Y: []float64{0}, Z: []float64{nan}},
	}
}

func TestChartsAreValidAndRepeatable(t *testing.T) {
	for name, c := range samples() {
		var svg, again, raster bytes.Buffer
		if err := errors.Join(c.SVG(&svg), c.SVG(&again), c.PNG(&raster)); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if svg.String() != again.String() || strings.Contains(svg.String(), "NaN") {
			t.Errorf("%s: the SVG changes between runs, or holds NaN", name)
		}
		if _, err := png.Decode(&raster); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		var text string
		for d := xml.NewDecoder(&svg); ; {
			token, err := d.Token()
			if err == io.EOF {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if data, ok := token.(xml.CharData); ok {
				text += string(data)
			}
		}
		if !strings.Contains(text, `<b>& "x"`) {
			t.Errorf("%s: the title did not stay text", name)
		}
	}
}

func TestMismatchedColumnsAreErrors(t *testing.T) {
	one := []float64{1}
	for _, c := range []Chart{Lines{Series: []Series{{X: one}}}, Dots{Columns: []Column{{Values: one}}}, Heatmap{X: one, Z: one}, Sky{X: one}, Stack{{X: one}}} {
		if c.SVG(io.Discard) == nil {
			t.Errorf("%T: no error", c)
		}
	}
}

func TestHeatmapKeepsALonePeak(t *testing.T) {
	h := Heatmap{X: make([]float64, 5000), Y: []float64{1, 0}, Z: make([]float64, 10000)}
	for i := range h.X {
		h.X[i] = float64(i)
	}
	h.Z[4997] = 1
	img := h.image(Range{0, 1}).(*image.Paletted)
	if top, bottom := img.ColorIndexAt(imageWidth-1, 0), img.ColorIndexAt(imageWidth-1, imageHeight-1); top != shades-1 || bottom != 0 {
		t.Errorf("shades at the right edge: %d above and %d below, want %d and 0", top, bottom, shades-1)
	}
}

func TestThinKeepsExtremes(t *testing.T) {
	got := thin([]vg.Point{{X: 0, Y: 1}, {X: 0.1, Y: 9}, {X: 0.2, Y: 2}, {X: 0.3, Y: -4}, {X: 1, Y: 0}})
	if want := []vg.Point{{X: 0.1, Y: 9}, {X: 0.3, Y: -4}, {X: 1, Y: 0}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRoundTicks(t *testing.T) {
	var got []string
	for _, tick := range roundTicks(-0.13, 0.31) {
		got = append(got, tick.Label)
	}
	if want := "-0.10 -0.05 0.00 0.05 0.10 0.15 0.20 0.25 0.30"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}
