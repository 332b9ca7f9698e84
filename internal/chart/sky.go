package chart

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"bfkit/internal/units"
)

// Sky shows a Heatmap over angle (X) and elevation (Y), in degrees, as a disc seen
// from above. The distance from its centre is the angle from the zenith. Bearings run
// clockwise from the top, and any other angles anticlockwise from the right.
type Sky Heatmap

// skyPixels is the width of the image: about that of the disc in the PNG.
const skyPixels = 800

// SVG implements Chart.
func (s Sky) SVG(w io.Writer) error { return render(s.layout, figure.svg, w) }

// PNG implements Chart.
func (s Sky) PNG(w io.Writer) error { return render(s.layout, figure.png, w) }

func (s Sky) layout() (figure, error) {
	if len(s.X) < 2 || len(s.Y) < 2 || len(s.Z) != len(s.X)*len(s.Y) {
		return figure{}, fmt.Errorf("chart: %d values for a sky of %d by %d", len(s.Z), len(s.Y), len(s.X))
	}
	d := disc{Sky: s, z: s.ZRange.or(extent(s.Z).padded(0)), rim: 90 - extent(s.Y).Min}
	if s.XScale == Bearings {
		d.compass = &units.Compass{Heading: units.East}
	}
	p := newPlot(fit(s.Title, titleSize, width-4*margin-barWidth), "", "")
	p.HideAxes()
	p.Add(d)
	return withColourBar(p, width-barWidth, d.z, s.ZLabel).withNote(s.Note), nil
}

type disc struct {
	Sky
	z       Range
	rim     float64        // its angle from the zenith
	compass *units.Compass // turns the angles into those on the page
}

// Plot implements plot.Plotter.
func (d disc) Plot(c draw.Canvas, _ *plot.Plot) {
	const labelRoom = 24
	centre, radius := c.Center(), min(c.Size().X, c.Size().Y)/2-labelRoom
	at := func(angle float64, r vg.Length) vg.Point {
		sin, cos := math.Sincos(d.compass.Azimuth(angle) * math.Pi / 180)
		return centre.Add(vg.Point{X: r * vg.Length(cos), Y: r * vg.Length(sin)})
	}
	reach := func(elevation float64) vg.Length { return radius * vg.Length((90-elevation)/d.rim) }
	corner := vg.Point{X: radius, Y: radius}
	c.DrawImage(vg.Rectangle{Min: centre.Sub(corner), Max: centre.Add(corner)}, d.image())

	faint := draw.LineStyle{Color: color.NRGBA{200, 200, 200, 130}, Width: 0.5}
	style := textStyle(smallSize)
	style.XAlign = draw.XCenter
	for angle := -150.0; angle <= 180; angle += 30 {
		c.StrokeLines(faint, []vg.Point{centre, at(angle, radius)})
		c.FillText(style, at(angle, radius+labelRoom*0.6), d.label(angle))
	}
	c.SetLineStyle(draw.LineStyle{Color: color.Black, Width: 0.5})
	c.Stroke(circle(centre, radius))
	for _, tick := range Degrees.angleTicks(90-d.rim, 90+d.rim) {
		if r := reach(tick.Value); 0 < r && r < radius-smallSize {
			c.SetLineStyle(faint)
			c.Stroke(circle(centre, r))
			label := tick.Label + "°"
			foot := centre.Add(vg.Point{X: r * 0.26, Y: -r * 0.966})
			size := vg.Point{X: style.Width(label)/2 + 1, Y: smallSize / 2}
			c.SetColor(color.NRGBA{255, 255, 255, 130})
			c.Fill(vg.Rectangle{Min: foot.Sub(size), Max: foot.Add(size)}.Path())
			c.FillText(style, foot, label)
		}
	}
	marks(d.Marks).drawAt(c, func(m Mark) vg.Point { return at(m.X, reach(m.Y)) })
}

// label names an angle on the rim.
func (d disc) label(angle float64) string {
	if d.compass == nil {
		return fmt.Sprintf("%g°", angle)
	}
	if angle = units.Bearing(angle); math.Mod(angle, 90) == 0 {
		return string("NESW"[int(angle/90)])
	}
	return fmt.Sprintf("%g°", angle)
}

// image gives each pixel the cell at its centre, and then raises it to any other
// cell that falls in it, so that no peak is lost.
func (d disc) image() image.Image {
	const half = skyPixels / 2
	img := image.NewPaletted(image.Rect(0, 0, skyPixels, skyPixels), palette())
	first := cellEdges(d.X).Min
	for py := range skyPixels {
		for px := range skyPixels {
			x, y := (float64(px)+0.5)/half-1, 1-(float64(py)+0.5)/half
			angle := first + units.Bearing(d.compass.Angle(math.Atan2(y, x)*180/math.Pi)-first)
			elevation, v := 90-d.rim*math.Hypot(x, y), math.NaN()
			if column, row := nearest(d.X, angle), nearest(d.Y, elevation); column >= 0 && row >= 0 && math.Hypot(x, y) <= 1 {
				v = d.Z[row*len(d.X)+column]
			}
			img.SetColorIndex(px, py, d.z.shade(v))
		}
	}
	for i, v := range d.Z {
		sin, cos := math.Sincos(d.compass.Azimuth(d.X[i%len(d.X)]) * math.Pi / 180)
		r := (90 - d.Y[i/len(d.X)]) / d.rim
		px, py := int(half*(1+r*cos)), int(half*(1-r*sin))
		if !math.IsNaN(v) {
			img.SetColorIndex(px, py, max(img.ColorIndexAt(px, py), d.z.shade(v)))
		}
	}
	return img
}

// nearest returns the cell that holds v, or −1.
func nearest(centres []float64, v float64) int {
	if i := int(math.Floor((v-centres[0])/(centres[1]-centres[0]) + 0.5)); 0 <= i && i < len(centres) {
		return i
	}
	return -1
}
