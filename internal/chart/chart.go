// Package chart draws line plots, dot plots, heat maps and sky maps as SVG and PNG.
//
// Colours are safe for colour-blind readers and are backed by dashes and
// markers, legends stand outside the data, and the same chart gives the same
// bytes. Values that are not finite are left out.
package chart

import (
	"image/color"
	"image/png"
	"io"
	"math"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Chart is a finished figure.
type Chart interface {
	SVG(io.Writer) error
	PNG(io.Writer) error
}

// Sizes, in points.
const (
	width      vg.Length = 560
	plotHeight vg.Length = 310
	margin     vg.Length = 10
	titleSize  vg.Length = 13
	labelSize  vg.Length = 11
	smallSize  vg.Length = 10

	dotsPerInch = 144
)

// figure is a chart laid out, and not yet tied to a file format.
type figure struct {
	height vg.Length
	paint  func(draw.Canvas)
}

func (f figure) svg(w io.Writer) error {
	c := vgsvg.New(width, f.height)
	f.drawOn(c)
	_, err := c.WriteTo(w)
	return err
}

func (f figure) png(w io.Writer) error {
	c := vgimg.NewWith(vgimg.UseWH(width, f.height), vgimg.UseDPI(dotsPerInch))
	f.drawOn(c)
	return png.Encode(w, c.Image())
}

func (f figure) drawOn(target vg.CanvasSizer) {
	c := draw.New(target)
	c.SetColor(color.White)
	c.Fill(c.Rectangle.Path())
	f.paint(draw.Crop(c, margin, -margin, margin, -margin))
}

// withNote returns f with the lines of a note under it.
func (f figure) withNote(note string) figure {
	if note == "" {
		return f
	}
	const leading = smallSize + 3
	lines := strings.Split(note, "\n")
	below := leading*vg.Length(len(lines)) + 3
	return figure{f.height + below, func(c draw.Canvas) {
		f.paint(draw.Crop(c, 0, 0, below, 0))
		style := textStyle(smallSize)
		style.Color = color.Gray{Y: 80}
		for i, line := range lines {
			c.FillText(style, vg.Point{X: c.Min.X, Y: c.Min.Y + leading*(vg.Length(len(lines)-i)-0.7)}, fit(line, smallSize, c.Size().X))
		}
	}}
}

// newPlot returns titled axes with no data.
func newPlot(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.TextStyle.Font = face(titleSize)
	p.Title.Text = fit(title, titleSize, width-4*margin)
	p.Title.Padding = 8
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = face(labelSize)
		axis.Label.Padding = 5
		axis.Tick.Label.Font = face(smallSize)
		axis.Tick.Length = 4
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
		axis.Padding = 0
	}
	p.X.Label.Text = fit(xLabel, labelSize, 0.65*width)
	p.Y.Label.Text = fit(yLabel, labelSize, 0.8*plotHeight)
	return p
}

func face(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// textStyle centres the lower-case letters, not the whole line, on the given point.
func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: face(size), YAlign: -0.35, Handler: plot.DefaultTextHandler}
}

// fit returns s as one line that XML can hold, no wider than room. It cuts the
// middle, since file names differ at either end.
func fit(s string, size, room vg.Length) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, s))
	style := textStyle(size)
	s = string(runes)
	for keep := min(len(runes)/2, 80); keep > 0 && style.Width(s) > room; keep-- {
		s = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return s
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
