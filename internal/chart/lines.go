package chart

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lines plots series against a common x axis.
type Lines struct {
	Title, XLabel, YLabel string
	Series                []Series
	Marks                 []Mark
	Rules                 []float64 // x of dotted vertical lines
	RulesName             string    // their entry in the legend
	LogX                  bool      // ignored unless every x is positive
	WholeX                bool      // ticks only at whole numbers
	XScale                Scale
	Note                  string // a line under the plot
	YRange                Range  // curves are cut off outside it
}

// Series is one curve. A Y that is not finite leaves a gap.
type Series struct {
	Name      string // "" stays out of the legend
	X, Y      []float64
	Low, High []float64 // an interval about Y, shaded; or nil
	Style     Style
	Points    bool // markers with no line
	Bare      bool // a line with no markers
}

// mostMarkers is the length above which a curve has dashes alone to tell it by.
const mostMarkers = 32

// SVG implements Chart.
func (l Lines) SVG(w io.Writer) error { return render(l.layout, figure.svg, w) }

// PNG implements Chart.
func (l Lines) PNG(w io.Writer) error { return render(l.layout, figure.png, w) }

func render(layout func() (figure, error), encode func(figure, io.Writer) error, w io.Writer) error {
	f, err := layout()
	if err != nil {
		return err
	}
	return encode(f, w)
}

func (l Lines) layout() (figure, error) {
	p := newPlot(l.Title, l.XLabel, l.YLabel)
	p.Add(grid(), rules(l.Rules))
	var xs, ys [][]float64
	var keys []key
	for i, s := range l.Series {
		if n := len(s.X); len(s.Y) != n || len(s.Low) != len(s.High) || len(s.Low) != 0 && len(s.Low) != n {
			return figure{}, fmt.Errorf("chart: the columns of series %q differ in length", s.Name)
		}
		k := key{s.Name, s.Style.pen(i), !s.Points, s.Points || !s.Bare && len(s.X) <= mostMarkers}
		p.Add(curve{s, k})
		xs, ys, keys = append(xs, s.X), append(ys, s.Y, s.Low, s.High), append(keys, k)
	}
	p.Add(marks(l.Marks))
	if len(l.Rules) > 0 {
		keys = append(keys, key{name: l.RulesName, pen: pen{line: ruleStyle()}, line: true})
	}
	headroom := 0.04
	if len(l.Marks) > 0 {
		headroom = 0.09
	}
	l.YRange.or(extent(ys...).padded(headroom)).apply(&p.Y)
	if x := extent(xs...); l.LogX && 0 < x.Min && x.Min < x.Max {
		pad := math.Pow(x.Max/x.Min, 0.02)
		Range{x.Min / pad, x.Max * pad}.apply(&p.X)
		p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	} else {
		x.padded(0.02).apply(&p.X)
		l.XScale.apply(&p.X)
		if l.WholeX {
			p.X.Tick.Marker = plot.TickerFunc(wholeTicks)
		}
	}
	return withLegend(p, plotHeight, keys).withNote(l.Note), nil
}

type curve struct {
	Series
	key
}

// Plot implements plot.Plotter.
func (s curve) Plot(c draw.Canvas, p *plot.Plot) {
	if len(s.Low) > 0 {
		low, high := runs(c, p, s.X, s.Low), runs(c, p, s.X, s.High)
		for i := range min(len(low), len(high)) {
			slices.Reverse(high[i])
			c.FillPolygon(s.pen.tint(), c.ClipPolygonY(append(low[i], high[i]...)))
		}
	}
	for _, run := range runs(c, p, s.X, s.Y) {
		if s.line {
			c.StrokeLines(s.pen.line, c.ClipLinesY(thin(run))...)
		}
		if s.markers || len(run) == 1 {
			glyph := s.pen.glyph
			if len(s.X) > 4*mostMarkers {
				glyph.Radius /= 2
			}
			for _, at := range run {
				c.DrawGlyph(glyph, at)
			}
		}
	}
}

// runs returns the unbroken stretches of finite points, in canvas coordinates.
func runs(c draw.Canvas, p *plot.Plot, x, y []float64) [][]vg.Point {
	toX, toY := p.Transforms(&c)
	var all [][]vg.Point
	broken := true
	for i := range x {
		if !finite(x[i]) || !finite(y[i]) {
			broken = true
			continue
		}
		if broken {
			all, broken = append(all, nil), false
		}
		all[len(all)-1] = append(all[len(all)-1], vg.Point{X: toX(x[i]), Y: toY(y[i])})
	}
	return all
}

// thin keeps the lowest and highest of the points that share a half-point
// column, which looks the same and bounds the size of the file.
func thin(run []vg.Point) []vg.Point {
	var kept []vg.Point
	for len(run) > 0 {
		low, high, n := 0, 0, 1
		for ; n < len(run) && math.Abs(float64(run[n].X-run[0].X)) < 0.5; n++ {
			if run[n].Y < run[low].Y {
				low = n
			}
			if run[n].Y > run[high].Y {
				high = n
			}
		}
		kept = append(kept, run[min(low, high)])
		if low != high {
			kept = append(kept, run[max(low, high)])
		}
		run = run[n:]
	}
	return kept
}

type rules []float64

func ruleStyle() draw.LineStyle {
	return draw.LineStyle{Color: color.Gray{Y: 70}, Width: 0.8, Dashes: []vg.Length{1, 2}}
}

// Plot implements plot.Plotter.
func (r rules) Plot(c draw.Canvas, p *plot.Plot) {
	toX, _ := p.Transforms(&c)
	for _, x := range r {
		if p.X.Min <= x && x <= p.X.Max {
			c.StrokeLine2(ruleStyle(), toX(x), c.Min.Y, toX(x), c.Max.Y)
		}
	}
}
