package command

import (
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
