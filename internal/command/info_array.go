package command

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/chart"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sidefile"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/text"
)

// ArrayDescription is an array as bfkit understands it. Lengths are in metres.
type ArrayDescription struct {
	Shape      string       `json:"shape"`
	Aperture   float64      `json:"aperture"` // the greatest distance between two sensors
	Spacing    float64      `json:"spacing"`  // the median distance to the nearest neighbour
	Wavelength float64      `json:"wavelength,omitempty"`
	Reading    string       `json:"reading,omitempty"` // of the file's columns
	Positions  [][3]float64 `json:"positions"`

	speed float64
}

// maxDescribed bounds the sensors of an array, since every pair of them is measured.
const maxDescribed = 4096

// DescribeArray describes the file of --array by itself.
func DescribeArray(flags options.ArrayFlags) (*Description, error) {
	d := &Description{Kind: "array", Format: "positions"}
	return d, d.AddArray("", flags)
}

// AddArray describes the array of the flags, or else any that the file called name has.
func (d *Description) AddArray(name string, flags options.ArrayFlags) (err error) {
	g, l := d.located, options.Layout{Sensors: d.Sensors, Capture: d.picked, Geometry: d.parsed.Geometry}
	if g.Positions == nil && (d.Kind != meta.Capture || d.picked.Picked == nil) {
		g.Positions = l.Geometry.Positions
	}
	if flags.File != "" {
		if g, err = sidefile.Geometry(flags.File); err != nil {
			return err
		}
	}
	if flags.File != "" && d.Sensors > 0 && d.Kind != meta.Beams {
		l.Geometry = meta.Geometry{Positions: g.Positions, Speed: l.Geometry.Speed}
		if l, err = l.WithPicks(name, flags); err != nil {
			return err
		}
		g.Positions = l.Geometry.Positions
	}
	if d.Notes = append(d.Notes, g.Warnings...); g.Positions == nil || len(g.Positions) > maxDescribed {
		return nil
	}
	d.Sensors, d.Array = cmp.Or(d.Sensors, len(g.Positions)), describePositions(g)
	wave := meta.Geometry{Frequency: cmp.Or(flags.Frequency, d.Frequency), Speed: cmp.Or(flags.Speed, l.Geometry.Speed)}
	if d.Array.speed = options.Speed(wave); wave.Frequency > 0 {
		d.Array.Wavelength = d.Array.speed / wave.Frequency
	}
	return nil
}

func describePositions(g text.Geometry) *ArrayDescription {
	var a array.Array
	d := &ArrayDescription{Reading: g.Reading, Positions: g.Positions}
	for _, p := range g.Positions {
		point := r3.Vec{X: p[0], Y: p[1], Z: p[2]}
		for _, other := range a.Positions {
			d.Aperture = max(d.Aperture, r3.Norm(r3.Sub(point, other)))
		}
		a.Positions = append(a.Positions, point)
	}
	d.Spacing, d.Shape = a.Spacing(), shapeOf(a.Axes())
	return d
}

// shapeOf names the shape of an array that spreads along the axes.
func shapeOf(axes []r3.Vec) string {
	along := func(v r3.Vec) int {
		return slices.IndexFunc([]float64{v.X, v.Y, v.Z}, func(c float64) bool { return math.Abs(c) > 0.9999 })
	}
	switch len(axes) {
	case 0:
		return "at one point"
	case 1:
		return "on a " + []string{"slanting line", "line along x", "line along y", "line along z"}[1+along(axes[0])]
	case 2:
		return "in " + []string{"a tilted plane", "the y-z plane", "the x-z plane", "the x-y plane"}[1+along(r3.Cross(axes[0], axes[1]))]
	}
	return "in three dimensions"
}

// addArray adds the lines about a. If listed is set, they give the positions, or the first and last of many.
func (s *summary) addArray(a *ArrayDescription, listed bool) {
	s.add("array", "%s %s", console.Plural(len(a.Positions), "position"), a.Shape)
	if a.Reading != "" {
		s.add("read as", "%s", a.Reading)
	}
	length := func(metres float64) string {
		if a.Wavelength == 0 {
			return fmt.Sprintf("%.5g m", metres)
		}
		return fmt.Sprintf("%.5g m, or %.3g wavelengths", metres, metres/a.Wavelength)
	}
	s.add("aperture", "%s", length(a.Aperture))
	if spacing := length(a.Spacing); a.speed > 0 && a.Wavelength == 0 && a.Spacing > 0 {
		s.add("spacing", "%s, which is half a wavelength at %.4g Hz", spacing, a.speed/(2*a.Spacing))
	} else {
		s.add("spacing", "%s", spacing)
	}
	if !listed {
		return
	}
	const head, tail = 24, 8
	decimals := min(9, max(0, 4-int(math.Floor(math.Log10(cmp.Or(a.Aperture, 1))))))
	s.add("sensor", "%12s %12s %12s", "x (m)", "y (m)", "z (m)")
	for i, p := range a.Positions {
		if i < head || i >= len(a.Positions)-tail {
			for axis, v := range p {
				if math.Abs(v) < math.Pow10(-decimals)/2 {
					p[axis] = 0 // and not −0
				}
			}
			s.add(strconv.Itoa(i), "%12.*f %12.*f %12.*f", decimals, p[0], decimals, p[1], decimals, p[2])
		} else if i == head {
			s.add("…", "--json lists them all")
		}
	}
}

// DrawArray draws the sensors with their numbers: from above, and from the side unless they are level.
func (d *Description) DrawArray(to Output) error {
	a := d.Array
	if a == nil {
		return fault.WithHint(fault.Usagef("there are no sensor positions to draw"), "give them with --array")
	}
	var spread [3]float64
	for _, p := range a.Positions {
		for axis := range spread {
			spread[axis] = max(spread[axis], math.Abs(p[axis]-a.Positions[0][axis]))
		}
	}
	wide := func(axis int) bool { return spread[axis] > a.Aperture/100 }
	var views [][2]int
	if !wide(2) || wide(0) && wide(1) {
		views = append(views, [2]int{0, 1})
	}
	if wide(2) && spread[0] >= spread[1] {
		views = append(views, [2]int{0, 2})
	} else if wide(2) {
		views = append(views, [2]int{1, 2})
	}
	figure := chart.Places{Title: fmt.Sprintf("%s %s, aperture %.4g m", console.Plural(len(a.Positions), "sensor"), a.Shape, a.Aperture)}
	labels := []string{"x (m)", "y (m)", "z (m)"}
	for _, axes := range views {
		v := chart.View{XLabel: labels[axes[0]], YLabel: labels[axes[1]]}
		for i, p := range a.Positions {
			v.Marks = append(v.Marks, chart.Mark{X: p[axes[0]], Y: p[axes[1]], Label: strconv.Itoa(i)})
		}
		figure.Views = append(figure.Views, v)
	}
	if to.Format == "png" {
		return figure.PNG(to.Writer)
	}
	return figure.SVG(to.Writer)
}
