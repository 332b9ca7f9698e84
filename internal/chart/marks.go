package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Mark rings a point. Its label is left out if there is no room beside it, so
// put the marks that matter most first.
type Mark struct {
	X, Y  float64
	Label string
}

type marks []Mark

// Plot implements plot.Plotter.
func (ms marks) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	ms.drawAt(c, func(m Mark) vg.Point { return vg.Point{X: toX(m.X), Y: toY(m.Y)} })
}

func (ms marks) drawAt(c draw.Canvas, where func(Mark) vg.Point) {
	style := textStyle(smallSize)
	var taken, rings []vg.Rectangle
	for _, m := range ms {
		at := where(m)
		rings = append(rings, vg.Rectangle{Min: at.Sub(vg.Point{X: 4, Y: 4}), Max: at.Add(vg.Point{X: 4, Y: 4})})
	}
	for _, m := range ms {
		at := where(m)
		if !finite(m.X) || !finite(m.Y) || !c.Contains(at) {
			continue
		}
		// Black on white shows on any background.
		for _, pen := range []draw.LineStyle{{Color: color.White, Width: 2.6}, {Color: color.Black, Width: 1}} {
			c.SetLineStyle(pen)
			c.Stroke(circle(at, 4))
		}
		label := fit(m.Label, smallSize, width/3)
		box, ok := place(c, at, style.Width(label)+4, slices.Concat(taken, rings))
		if !ok { // a ring over a label is better than no label
			box, ok = place(c, at, style.Width(label)+4, taken)
		}
		if ok && label != "" {
			taken = append(taken, box)
			c.SetColor(color.NRGBA{255, 255, 255, 215})
			c.Fill(box.Path())
			c.FillText(style, vg.Point{X: box.Min.X + 2, Y: (box.Min.Y + box.Max.Y) / 2}, label)
		}
	}
}

func circle(centre vg.Point, radius vg.Length) (p vg.Path) {
	p.Move(vg.Point{X: centre.X + radius, Y: centre.Y})
	p.Arc(centre, radius, 0, 2*math.Pi)
	return p
}

// specks are marks too small to hide what lies under them.
type specks []Mark

// Plot implements plot.Plotter.
func (ms specks) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for _, m := range ms {
		if at := (vg.Point{X: toX(m.X), Y: toY(m.Y)}); finite(m.X) && finite(m.Y) && c.Contains(at) {
			c.DrawGlyph(draw.GlyphStyle{Color: color.White, Radius: 1.5, Shape: draw.CircleGlyph{}}, at)
			c.DrawGlyph(draw.GlyphStyle{Color: color.Black, Radius: 0.9, Shape: draw.CircleGlyph{}}, at)
		}
	}
}

// place finds a box of width w at a corner of the point, inside c and clear of those taken.
func place(c draw.Canvas, at vg.Point, w vg.Length, taken []vg.Rectangle) (vg.Rectangle, bool) {
	const gap, h = 5, smallSize + 3
	for _, offset := range []vg.Point{{X: gap, Y: gap / 2}, {X: -gap - w, Y: gap / 2}, {X: gap, Y: -gap - h}, {X: -gap - w, Y: -gap - h}} {
		box := vg.Rectangle{Min: at.Add(offset), Max: at.Add(offset).Add(vg.Point{X: w, Y: h})}
		overlaps := func(o vg.Rectangle) bool {
			return o.Min.X < box.Max.X && box.Min.X < o.Max.X && o.Min.Y < box.Max.Y && box.Min.Y < o.Max.Y
		}
		if c.Contains(box.Min) && c.Contains(box.Max) && !slices.ContainsFunc(taken, overlaps) {
			return box, true
		}
	}
	return vg.Rectangle{}, false
}
