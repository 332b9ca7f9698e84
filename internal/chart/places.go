package chart

import (
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Places shows labelled points in one or more views, one above the other. In each,
// a unit is as long on both axes.
type Places struct {
	Title string
	Views []View
}

// View is the points seen from one side.
type View struct {
	XLabel, YLabel string
	Marks          []Mark
}

// SVG implements Chart.
func (p Places) SVG(w io.Writer) error { return p.layout().svg(w) }

// PNG implements Chart.
func (p Places) PNG(w io.Writer) error { return p.layout().png(w) }

func (p Places) layout() figure {
	// A view's axes and labels take this much beside its data.
	const frame vg.Length = 80
	var heights []vg.Length
	total := 2 * margin
	for _, v := range p.Views {
		x, y := v.extents()
		shape := vg.Length((y.Max - y.Min) / max(x.Max-x.Min, y.Max-y.Min, 1e-300))
		heights = append(heights, frame+max(70, shape*(width-2*frame)))
		total += heights[len(heights)-1]
	}
	return figure{total, func(c draw.Canvas) {
		title := p.Title
		for i, v := range p.Views {
			panel := c
			panel.Min.Y = c.Max.Y - heights[i]
			v.plot(title, panel).Draw(panel)
			c.Max.Y, title = panel.Min.Y, ""
		}
	}}
}

func (v View) extents() (x, y Range) {
	var xs, ys []float64
	for _, m := range v.Marks {
		xs, ys = append(xs, m.X), append(ys, m.Y)
	}
	return extent(xs), extent(ys)
}

// plot fits the view to c. The room for data depends on the ticks' labels, and
// those on the scale, so it takes a few rounds.
func (v View) plot(title string, c draw.Canvas) *plot.Plot {
	const border = 22 // points, for the labels of the outermost marks
	p := newPlot(title, v.XLabel, v.YLabel)
	p.Add(grid(), spots(v.Marks))
	x, y := v.extents()
	x.padded(0.1).apply(&p.X)
	y.padded(0.1).apply(&p.Y)
	if x.Min == x.Max && y.Min == y.Max {
		return p
	}
	for range 3 {
		size := p.DataCanvas(c).Size()
		perPoint := max((x.Max-x.Min)/float64(size.X-2*border), (y.Max-y.Min)/float64(size.Y-2*border))
		x.around(perPoint * float64(size.X)).apply(&p.X)
		y.around(perPoint * float64(size.Y)).apply(&p.Y)
	}
	return p
}

// spots are marks drawn as dots, with labels that cover none of them.
type spots []Mark

// Plot implements plot.Plotter.
func (ss spots) Plot(c draw.Canvas, p *plot.Plot) {
	const radius = 2.5
	toX, toY := p.Transforms(&c)
	dot := draw.GlyphStyle{Color: Style(0).pen(0).glyph.Color, Radius: radius, Shape: draw.CircleGlyph{}}
	var taken []vg.Rectangle
	for _, s := range ss {
		at, reach := vg.Point{X: toX(s.X), Y: toY(s.Y)}, vg.Point{X: radius, Y: radius}
		c.DrawGlyph(dot, at)
		taken = append(taken, vg.Rectangle{Min: at.Sub(reach), Max: at.Add(reach)})
	}
	style := textStyle(smallSize)
	for _, s := range ss {
		label := fit(s.Label, smallSize, width/3)
		if box, ok := place(c, vg.Point{X: toX(s.X), Y: toY(s.Y)}, style.Width(label), taken); ok {
			taken = append(taken, box)
			c.FillText(style, vg.Point{X: box.Min.X, Y: (box.Min.Y + box.Max.Y) / 2}, label)
		}
	}
}

// around returns the range of the given span that has the same middle as r.
func (r Range) around(span float64) Range {
	return Range{(r.Min + r.Max - span) / 2, (r.Min + r.Max + span) / 2}
}
