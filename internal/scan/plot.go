package scan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"bfkit/internal/chart"
	"bfkit/internal/units"
)

// Captions are the words of a plot that its data do not give.
type Captions struct {
	Level string // what the values are, if not power
	Title string
	Time  string   // the label of that axis
	Notes []string // lines under the plot
}

var (
	axisLabels  = [axes]string{Elevation: "Elevation (°)", Speed: "Speed (m/s)", Range: "Range (m)"}
	axisFormats = [axes]string{Angle: "%.1f°", Elevation: "%.1f°", Speed: "%.4g m/s", Range: "%.4g m"}
)

// Plot gathers the spectra of successive blocks, in bounded memory.
type Plot struct {
	grid    Grid
	display Display
	count   int // of the peaks to mark

	first  []float64 // the first block's whole spectrum
	peaks  []Peak    // and its peaks
	record waterfall // keeps the largest of merged blocks, so that a brief event shows
}

// NewPlot returns a plot that marks up to so many peaks in a block.
func NewPlot(g Grid, d Display, peaks int) *Plot {
	return &Plot{grid: g, display: d, count: peaks, record: waterfall{merge: larger}}
}

// Add appends the spectrum of the next block.
func (p *Plot) Add(l Levels) {
	if p.record.added == 0 {
		p.first, p.peaks = l.OnGrid, l.Refined()
	}
	p.record.add(highest(l.OnGrid, len(p.grid.Axes[Angle])))
}

// highest returns the largest value at each place of the rows, of a given length, in levels.
func highest(levels []float64, length int) []float64 {
	top := slices.Clone(levels[:length])
	for i, v := range levels {
		top[i%length] = max(top[i%length], v)
	}
	return top
}

// Chart draws a curve over the angle, a map over it and the next axis that is scanned,
// or for several blocks a bearing-time record. time gives the middle of a block.
func (p *Plot) Chart(c Captions, time func(block int) float64) chart.Chart {
	g, hidden := p.grid, p.grid.Others()
	h := chart.Heatmap{Title: c.Title, XLabel: "Azimuth (°)", ZLabel: p.display.label(cmp.Or(c.Level, "Power (dB)")), X: g.Axes[Angle], XScale: chart.Degrees}
	if g.Compass != nil {
		h.XLabel, h.XScale = "Bearing (° clockwise from north)", chart.Bearings
	}
	notes := slices.Clone(c.Notes)
	switch {
	case p.record.added > 1:
		h.X, h.Y, h.YLabel, h.Z = columns(h.X), p.record.times(time), c.Time, slices.Concat(p.record.rows...)
		h.ZRange = p.colours(h.Z)
		h.Specks = p.tracks(h)
		if p.striped() {
			notes = append(notes, "The level changes more with time than with direction; --normalise takes that out.")
		}
	case len(hidden) == 0:
		return p.curve(h, notes)
	default:
		up := hidden[0]
		h.Y, h.YLabel, hidden = g.Axes[up], axisLabels[up], hidden[1:]
		h.Z = highest(p.first, len(h.X)*len(h.Y))
		h.ZRange, h.Marks = p.display.scale(h.Z, 0), p.marks(func(peak Peak) float64 { return peak.Point[up] })
	}
	for _, axis := range hidden {
		notes = append(notes, fmt.Sprintf("Each point shows the %s at which it is strongest.", AxisName(axis)))
	}
	h.Note = strings.Join(notes, "\n")
	if p.record.added == 1 && g.isSky() {
		return chart.Sky(h)
	}
	return h
}

// isSky reports whether the grid lies over the horizon, and goes at least half way round it.
func (g Grid) isSky() bool {
	low, high := g.bounds(Angle)
	return len(g.Axes[Elevation]) > 1 && slices.Min(g.Axes[Elevation]) >= 0 && high-low >= 180
}

// curve draws the one spectrum along the horizontal axis of h.
func (p *Plot) curve(h chart.Heatmap, notes []string) chart.Lines {
	l := chart.Lines{
		Title: h.Title, XLabel: h.XLabel, YLabel: h.ZLabel, XScale: h.XScale, Note: strings.Join(notes, "\n"),
		Series: []chart.Series{{X: h.X, Y: p.first}}, Marks: p.marks(func(peak Peak) float64 { return peak.Power }),
	}
	all := chart.Quantiles(p.first, 0, 1)
	if len(p.peaks) > 0 {
		all.Max = max(all.Max, p.peaks[0].Power)
	}
	if span := p.display.DBRange; span > 0 {
		all.Min = all.Max - span
	} else {
		all.Min -= (all.Max - all.Min) / 25
	}
	l.YRange = chart.Range{Min: all.Min, Max: all.Max + (all.Max-all.Min)/10} // with room for a label
	return l
}

// marks labels the peaks, at the heights given.
func (p *Plot) marks(height func(Peak) float64) (marks []chart.Mark) {
	for _, peak := range p.peaks {
		angle := peak.Point[Angle]
		if p.grid.Compass != nil {
			angle = units.Bearing(math.Round(angle*10) / 10)
		}
		words := []string{fmt.Sprintf(axisFormats[Angle], angle)}
		for _, axis := range p.grid.Others() {
			words = append(words, fmt.Sprintf(axisFormats[axis], peak.Point[axis]))
		}
		marks = append(marks, chart.Mark{X: peak.Point[Angle], Y: height(peak), Label: strings.Join(words, ", ")})
	}
	return marks
}
