package chart

import (
	"fmt"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Dots compares named rows, top to bottom, along one horizontal axis.
type Dots struct {
	Title, XLabel string
	Rows          []string
	Columns       []Column
}

// Column is one quantity, with a value for each row.
type Column struct {
	Name      string
	Values    []float64
	Low, High []float64 // an interval about each value, drawn as a bar; or nil
}

// SVG implements Chart.
func (d Dots) SVG(w io.Writer) error { return render(d.layout, figure.svg, w) }

// PNG implements Chart.
func (d Dots) PNG(w io.Writer) error { return render(d.layout, figure.png, w) }

func (d Dots) layout() (figure, error) {
	p := newPlot(d.Title, d.XLabel, "")
	p.Add(grid())
	var xs [][]float64
	var keys []key
	for i, col := range d.Columns {
		if n := len(d.Rows); len(col.Values) != n || len(col.Low) != len(col.High) || len(col.Low) != 0 && len(col.Low) != n {
			return figure{}, fmt.Errorf("chart: column %q does not have %d rows", col.Name, n)
		}
		k := key{name: col.Name, pen: Style(0).pen(i), markers: true}
		k.pen.line.Dashes = nil
		// Columns stand a little apart within a row, so that equal values both show.
		p.Add(dots{col, k.pen, 0.2 * (float64(i) - float64(len(d.Columns)-1)/2)})
		xs, keys = append(xs, col.Values, col.Low, col.High), append(keys, k)
	}
	var names plot.ConstantTicks
	for i, row := range d.Rows {
		names = append(names, plot.Tick{Value: float64(-i), Label: fit(row, smallSize, width/3) + " "})
	}
	p.Y.Tick.Marker = names
	Range{0.4 - float64(max(1, len(d.Rows))), 0.6}.apply(&p.Y)
	extent(xs...).padded(0.04).apply(&p.X)
	return withLegend(p, 90+21*vg.Length(len(d.Rows)), keys), nil
}

type dots struct {
	Column
	pen   pen
	shift float64
}

// Plot implements plot.Plotter.
func (d dots) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for i, v := range d.Values {
		y := toY(float64(-i) - d.shift)
		if len(d.Low) > 0 && finite(d.Low[i]) && finite(d.High[i]) {
			c.StrokeLine2(d.pen.line, toX(d.Low[i]), y, toX(d.High[i]), y)
		}
		if finite(v) {
			c.DrawGlyph(d.pen.glyph, vg.Point{X: toX(v), Y: y})
		}
	}
}
