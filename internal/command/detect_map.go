package command

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/cells"
	"bfkit/internal/chart"
	"bfkit/internal/detect"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/linalg"
	"bfkit/internal/options"
	"bfkit/internal/scan"
	"bfkit/internal/sys/console"
)

// The strongest targets are ringed on a map, and the strongest of those are labelled.
const mostMarks, mostLabels = 500, 12

// targetMap is the plot of detect. A nil one does nothing.
type targetMap struct {
	*scan.RangeMap
	layout  options.Layout
	beams   *beam.Bank // toward each azimuth; nil for a map over Doppler
	marked  []detect.Target
	targets int
}

// newTargetMap returns nil if no output is a plot. By default the map is over Doppler, if there is any.
func newTargetMap(s *cells.Source, kind string, outputs []Output) (*targetMap, error) {
	if !slices.ContainsFunc(outputs, Output.isPlot) {
		if kind != "" {
			s.Log.Warn("idle--map", "--map has no effect without -o FILE.png or FILE.svg")
		}
		return nil, nil
	}
	l := s.Options.Layout
	if kind == RangeDoppler || kind == "" && l.Cube.Pulses > 1 {
		return &targetMap{RangeMap: newRangeMap(l, nil), layout: l}, checkDopplerMap(s)
	}
	geometry, compass := s.Options.Views[0].Settings.Array, l.Geometry.Compass
	angles := allAngles(geometry, compass, true)
	var steering []complex128
	for _, angle := range angles {
		steering = append(steering, geometry.Steering(array.Direction{Azimuth: compass.Azimuth(angle)})...)
	}
	return &targetMap{RangeMap: newRangeMap(l, angles), layout: l, beams: beam.NewBank(mat.NewCDense(len(angles), l.Sensors, steering))}, nil
}

// show adds a frame, which it may overwrite. It is safe for concurrent use.
func (m *targetMap) show(f *cube.Frame) {
	if m == nil {
		return
	}
	if m.beams == nil {
		for r, levels := range dopplerLevels(f) {
			m.Add(r, levels)
		}
		return
	}
	f.Align(m.layout.Cube.Turns)
	power, outputs := make([]float64, len(m.X)), make([]complex128, f.Pulses*len(m.X))
	for r := range f.Ranges {
		clear(power)
		m.beams.Apply(outputs, f.AppendSnapshots(nil, r, 1))
		for pulse := range slices.Chunk(outputs, len(m.X)) {
			for k, y := range pulse {
				power[k] += linalg.AbsSquared(y) / float64(f.Pulses)
			}
		}
		m.Add(r, scan.InDecibels(power))
	}
}

// mark adds the targets of the next frame.
func (m *targetMap) mark(targets []detect.Target) {
	if m == nil {
		return
	}
	m.marked, m.targets = append(m.marked, targets...), m.targets+len(targets)
	slices.SortStableFunc(m.marked, func(a, b detect.Target) int { return cmp.Compare(b.SNR, a.SNR) })
	m.marked = m.marked[:min(len(m.marked), mostMarks)]
}

// draw labels each mark with what the map's axes do not show.
func (m *targetMap) draw(d *detect.Detector, frames int, outputs []Output) error {
	if m == nil {
		return nil
	}
	l, labels := m.layout, 0
	for _, t := range m.marked {
		mark, other, unit := chart.Mark{X: dopplerAxis(l, t.Doppler), Y: t.Range * l.RangeAt(1)}, l.Geometry.Compass.Angle(t.Azimuth), "%.0f°"
		if m.beams != nil {
			if mark.X, other, unit = other, mark.X, "%+.1f m/s"; math.IsNaN(l.Velocity(1)) {
				unit = "bin %+.0f"
			}
			if mark.X < m.X[0] { // bearings may run on past 360°
				mark.X += 360
			}
		}
		// Of a cluster or a track, only the strongest is labelled.
		near := func(o chart.Mark) bool {
			return math.Hypot((o.X-mark.X)/(m.X[len(m.X)-1]-m.X[0]), (o.Y-mark.Y)/m.Y[len(m.Y)-1]) < 0.06
		}
		if !math.IsNaN(other) && labels < mostLabels && !slices.ContainsFunc(m.Marks, near) {
			if mark.Label, labels = fmt.Sprintf(unit, other), labels+1; mark.Label == "-0°" {
				mark.Label = "0°"
			}
		}
		m.Marks = append(m.Marks, mark)
	}
	m.Title += fmt.Sprintf(": %s by %s", console.Plural(m.targets, "detection"), d.Kind)
	return drawMap(m.RangeMap, frames, outputs)
}
