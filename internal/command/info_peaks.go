package command

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"bfkit/array"
	"bfkit/internal/options"
	"bfkit/internal/units"
)

// addPeaks adds the peaks of a scan: where each is along the axes, and its level.
func (d *Description) addPeaks(s *summary, places, levels []float64) {
	m := &d.parsed
	if m.Scan == nil || len(levels) == 0 {
		return
	}
	axes, compass := m.Scan.Axes, m.Geometry.Compass
	if axes == nil && len(places) == 2*len(levels) { // a file from before the meta listed them
		axes = []string{"elevation"}
	}
	formats := map[string]string{"elevation": "%.1f°", "speed": "%.5g m/s", "range": "%.4g m"}
	for i := 0; i < len(levels) && len(places) == (1+len(axes))*len(levels); i++ {
		place := places[i*(1+len(axes)):]
		angle := place[0]
		if compass != nil {
			angle = units.Bearing(math.Round(10*angle) / 10)
		}
		words := []string{fmt.Sprintf("%s %.1f°", compass.Word(), angle)}
		for k, axis := range axes {
			words = append(words, axis+" "+fmt.Sprintf(cmp.Or(formats[axis], "%g"), place[1+k]))
		}
		s.add("peak", "%s, %.1f dB", strings.Join(words, ", "), levels[i])
	}
	// With a compass, the file's warnings say this already.
	shape := array.Line(2, 1)
	if m.Geometry.Positions != nil {
		shape.Positions = options.Points(m.Geometry)
	}
	if sides := options.Sides(shape, nil); sides != "" && compass == nil {
		s.add("note", "the %s", sides)
	}
}
