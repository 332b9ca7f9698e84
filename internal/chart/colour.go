package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	shades             = 255
	barWidth vg.Length = 72
)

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

// shade returns the place in the palette of a value on the scale r.
func (r Range) shade(v float64) uint8 {
	if math.IsNaN(v) {
		return shades
	}
	return uint8(max(0, min(shades-1, shades*(v-r.Min)/(r.Max-r.Min))))
}

// Quantiles returns the range from one quantile of the finite values to another,
// each from 0 to 1. It is the zero Range if there are none.
func Quantiles(values []float64, low, high float64) Range {
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !finite(v) })
	if len(sorted) == 0 {
		return Range{}
	}
	slices.Sort(sorted)
	last := float64(len(sorted) - 1)
	return Range{sorted[int(low*last)], sorted[int(math.Ceil(high*last))]}
}

// withColourBar returns the figure of p, with the scale z at its right.
func withColourBar(p *plot.Plot, height vg.Length, z Range, label string) figure {
	ramp := Heatmap{X: []float64{0}, Y: make([]float64, shades)}
	for i := range ramp.Y {
		ramp.Y[i] = z.Min + (z.Max-z.Min)*(float64(i)+0.5)/shades
	}
	ramp.Z = ramp.Y
	bar := newPlot("", "", label)
	bar.Add(plotter.NewImage(ramp.image(z), 0, z.Min, 1, z.Max))
	bar.HideX()
	bar.X.Tick.Marker = plot.ConstantTicks{}
	return figure{height, func(c draw.Canvas) {
		left := draw.Crop(c, 0, -barWidth-margin, 0, 0)
		p.Draw(left)
		data := p.DataCanvas(left)
		bar.Draw(draw.Crop(c, c.Size().X-barWidth, 0, data.Min.Y-c.Min.Y, data.Max.Y-c.Max.Y))
	}}
}
