package chart

import (
	"fmt"
	"image"
	"io"
	"math"

	"gonum.org/v1/plot/plotter"
)

// Heatmap shows Z over a grid, with a colour bar. Where several cells share a
// pixel the largest shows, so that no peak is lost. NaN is white.
type Heatmap struct {
	Title, XLabel, YLabel, ZLabel string
	X, Y                          []float64 // the cells' centres, evenly spaced, rising or falling
	Z                             []float64 // len(Y) rows of len(X)
	Marks                         []Mark
	Specks                        []Mark // small points without labels, which may be many
	XScale                        Scale
	Note                          string // a line under the plot
	ZRange                        Range  // values outside it take the colour of its ends

	yLimits Range // set by CropY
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
	x, y, z := cellEdges(h.X), h.shownY(), h.ZRange.or(extent(h.Z).padded(0))
	p := newPlot(fit(h.Title, titleSize, width-4*margin-barWidth), h.XLabel, h.YLabel)
	p.Add(plotter.NewImage(h.image(z), x.Min, y.Min, x.Max, y.Max), h.shownSpecks(), marks(h.Marks))
	h.XScale.apply(&p.X)
	return withColourBar(p, plotHeight+50, z, h.ZLabel).withNote(h.Note), nil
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
	// The pixels are a window on those that all the rows would fill.
	all, shown := cellEdges(h.Y), h.shownY()
	perUnit := imageHeight / (shown.Max - shown.Min)
	below := int(math.Round((shown.Min - all.Min) * perUnit))
	pixels := below + imageHeight + int(math.Round((all.Max-shown.Max)*perUnit))
	for py := range imageHeight {
		top, bottom := cellsOf(h.Y, below+imageHeight-1-py, pixels)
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
			img.SetColorIndex(px, py, z.shade(peak))
		}
	}
	return img
}
