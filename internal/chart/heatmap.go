package chart

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Heatmap shows Z over a grid, with a colour bar. Where several cells share a
// pixel the largest shows, so that no peak is lost. NaN is white.
type Heatmap struct {
	Title, XLabel, YLabel, ZLabel string
	X, Y                          []float64 // the cells' centres, evenly spaced, rising or falling
	Z                             []float64 // len(Y) rows of len(X)
	Marks                         []Mark
	ZRange                        Range // values outside it take the colour of its ends
}

// The size of the image, in pixels: about that of the data area in the PNG.
const imageWidth, imageHeight = 840, 560

// SVG implements Chart.
func (h Heatmap) SVG(w io.Writer) error { return render(h.layout, figure.svg, w) }

// PNG implements Chart.
func (h Heatmap) PNG(w io.Writer) error { return render(h.layout, figure.png, w) }

func (h Heatmap) layout() (figure, error) {
	if len(h.Z) == 0 || len(h.Z) != len(h.X)*len(h.Y) {
		return figure{}, fmt.Errorf("chart: %d values for a grid of %d by %d", len(h.Z), len(h.Y), len(h.X))
	}
	x, y, z := cellEdges(h.X), cellEdges(h.Y), h.ZRange.or(extent(h.Z).padded(0))
	const barWidth vg.Length = 72
	p := newPlot(fit(h.Title, titleSize, width-4*margin-barWidth), h.XLabel, h.YLabel)
	p.Add(plotter.NewImage(h.image(z), x.Min, y.Min, x.Max, y.Max), marks(h.Marks))

	ramp := Heatmap{X: []float64{0}, Y: make([]float64, shades)}
	for i := range ramp.Y {
		ramp.Y[i] = z.Min + (z.Max-z.Min)*(float64(i)+0.5)/shades
	}
	ramp.Z = ramp.Y
	bar := newPlot("", "", h.ZLabel)
	bar.Add(plotter.NewImage(ramp.image(z), 0, z.Min, 1, z.Max))
	bar.HideX()
	bar.X.Tick.Marker = plot.ConstantTicks{}

	return figure{plotHeight + 50, func(c draw.Canvas) {
		left := draw.Crop(c, 0, -barWidth-margin, 0, 0)
		p.Draw(left)
		data := p.DataCanvas(left)
		bar.Draw(draw.Crop(c, c.Size().X-barWidth, 0, data.Min.Y-c.Min.Y, data.Max.Y-c.Max.Y))
	}}, nil
}

// cellEdges returns the span of the cells with these centres.
func cellEdges(centres []float64) Range {
	return extent(centres).padded(0.5 / float64(max(1, len(centres)-1)))
}

// cellsOf returns the cells [from, to) under pixel i of n, counted along a rising axis.
func cellsOf(centres []float64, i, n int) (from, to int) {
	cells := len(centres)
	from = i * cells / n
	to = max(from+1, (i+1)*cells/n)
	if centres[0] > centres[cells-1] {
		return cells - to, cells - from
	}
	return from, to
}

func (h Heatmap) image(z Range) image.Image {
	img := image.NewPaletted(image.Rect(0, 0, imageWidth, imageHeight), palette())
	for py := range imageHeight {
		top, bottom := cellsOf(h.Y, imageHeight-1-py, imageHeight)
		for px := range imageWidth {
			left, right := cellsOf(h.X, px, imageWidth)
			peak := math.NaN()
			for row := top; row < bottom; row++ {
				for _, v := range h.Z[row*len(h.X):][left:right] {
					if v > peak || math.IsNaN(peak) {
						peak = v
					}
				}
			}
			index := uint8(shades)
			if !math.IsNaN(peak) {
				index = uint8(max(0, min(shades-1, shades*(peak-z.Min)/(z.Max-z.Min))))
			}
			img.SetColorIndex(px, py, index)
		}
	}
	return img
}

const shades = 255

// palette returns shades colours whose lightness rises steadily, from violet
// through teal to yellow as in the viridis map, and then white.
func palette() color.Palette {
	stops := [][3]float64{{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}}
	var p color.Palette
	for i := range shades {
		whole, part := math.Modf(float64(i*(len(stops)-1)) / shades)
		from, to := stops[int(whole)], stops[int(whole)+1]
		mix := func(k int) uint8 { return uint8(from[k] + part*(to[k]-from[k])) }
		p = append(p, color.NRGBA{mix(0), mix(1), mix(2), 255})
	}
	return append(p, color.White)
}
