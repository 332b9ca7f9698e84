package command

import (
	"cmp"

	"bfkit/internal/chart"
	"bfkit/internal/frontend"
)

// draw writes a chart in the format of o, which is a plot.
func (o Output) draw(c chart.Chart) error {
	if o.Format == "svg" {
		return c.SVG(o.Writer)
	}
	return c.PNG(o.Writer)
}

// timeLabel names the axis that f gives times along.
func timeLabel(f frontend.Framing) string {
	if f.Rate == 0 {
		return "Row of the capture"
	}
	return "Time (s)"
}

// duringCapture cuts a plot against time to the span of a capture of so many rows.
func duringCapture(c chart.Chart, f frontend.Framing, rows int) chart.Chart {
	return chart.CropY(c, chart.Range{Min: f.Start, Max: f.Start + float64(rows)/cmp.Or(f.Rate, 1)})
}
