package chart

import (
	"image/color"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Style picks the colour, dashes and marker of a series. Styles 1 to 35 all
// differ. Style 0 picks by the series' place in its chart.
type Style int

// Reference is black, for a bound or a prediction that the others are read against.
const Reference Style = -1

// pen is a Style spelled out.
type pen struct {
	line  draw.LineStyle
	glyph draw.GlyphStyle
}

// pen returns the look of s for the series at index place.
func (s Style) pen(place int) pen {
	// Okabe and Ito's colours, with grey for their yellow, which is faint on white.
	colours := []color.NRGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
		{230, 159, 0, 255}, {86, 180, 233, 255}, {110, 110, 110, 255},
	}
	dashes := [][]vg.Length{nil, {6, 2.5}, {1.5, 2}, {7, 2, 1.5, 2}, {3.5, 3}}
	shapes := []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{},
		draw.SquareGlyph{}, draw.TriangleGlyph{},
	}
	if s == Reference {
		return pen{draw.LineStyle{Color: color.Black, Width: 1}, draw.GlyphStyle{Color: color.Black, Radius: 3, Shape: draw.PlusGlyph{}}}
	}
	if s > 0 {
		place = int(s) - 1
	}
	colour := colours[place%len(colours)]
	return pen{
		draw.LineStyle{Color: colour, Width: 1.4, Dashes: dashes[place%len(dashes)]},
		draw.GlyphStyle{Color: colour, Radius: 2.8, Shape: shapes[place%len(shapes)]},
	}
}

// tint returns the pen's colour, faint enough to lie under other lines.
func (p pen) tint() color.Color {
	c := color.NRGBAModel.Convert(p.line.Color).(color.NRGBA)
	c.A = 45
	return c
}

func grid() *plotter.Grid {
	faint := draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.5}
	return &plotter.Grid{Vertical: faint, Horizontal: faint}
}
