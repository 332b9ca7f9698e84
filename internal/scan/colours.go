package scan

import (
	"math"

	"bfkit/internal/chart"
)

// Display says how levels are shown.
type Display struct {
	Normalise bool    // they are over their background, which is at 0 dB
	DBRange   float64 // the span of the scale; 0 follows the data
}

const (
	// widestColours is the most dB that the colours span unless they are told to.
	widestColours = 50
	// darkShare is the part of a map that takes the darkest colour, so that nulls use up no others.
	darkShare = 0.05
)

// scale returns the range of colours for a map, and blanks its silence. The share
// bright of the map may lie over the top, so that one loud event does not dim the rest.
func (d Display) scale(levels []float64, bright float64) chart.Range {
	for i, v := range levels {
		if v <= Silence {
			levels[i] = math.NaN()
		}
	}
	r := chart.Quantiles(levels, darkShare, 1-bright)
	switch {
	case d.Normalise && d.DBRange > 0:
		return chart.Range{Max: d.DBRange}
	case d.Normalise:
		return chart.Range{Max: r.Max}
	case d.DBRange > 0:
		top := chart.Quantiles(levels, 0, 1).Max
		return chart.Range{Min: top - d.DBRange, Max: top}
	}
	return chart.Range{Min: max(r.Min, r.Max-widestColours), Max: r.Max}
}

// label names the levels, which are otherwise called plain.
func (d Display) label(plain string) string {
	if d.Normalise {
		return "Level over the background (dB)"
	}
	return plain
}
