package present

import (
	"slices"

	"bfkit/internal/chart"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/units"
)

// oriented returns a plot over the azimuths of l, redrawn over bearings if it has a compass.
func oriented(plot chart.Lines, l results.Look) chart.Lines {
	if l.Compass == nil {
		return plot
	}
	// The axis must not jump at north, so it may run past 360°.
	last := slices.Max(l.Azimuths)
	first := l.Compass.Angle(last)
	plot.XLabel, plot.XScale = "bearing (°)", chart.Bearings
	plot.Rules = mapped(plot.Rules, func(azimuth float64) float64 { return first + units.Bearing(last-azimuth) })
	for i, s := range plot.Series {
		plot.Series[i].X = mapped(s.X, func(azimuth float64) float64 { return first + last - azimuth })
	}
	return plot
}
