package scan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"bfkit/internal/chart"
)

const (
	// brightShare is the part of a record that may be off the top of its colours.
	brightShare = 0.03
	// markedRows is how many rows of a record have their peaks marked; more would hide the tracks.
	markedRows = 60
	// markedRise is the share of the colours by which a marked peak stands over the valleys beside it.
	markedRise = 1.0 / 20
)

// colours returns the scale of the record, whose levels are given. However thin its
// tracks, the scale reaches half way up those of the louder rows.
func (p *Plot) colours(levels []float64) chart.Range {
	r := p.display.scale(levels, brightShare)
	var tops []float64
	for _, row := range p.record.rows {
		if top := slices.Max(row); top > Silence {
			tops = append(tops, top)
		}
	}
	if p.display.DBRange == 0 && tops != nil {
		r.Max = max(r.Max, (r.Min+quantile(tops, 0.75))/2)
	}
	return r
}

// tracks marks the highest peak in some rows of the record h, and any others that can be seen.
func (p *Plot) tracks(h chart.Heatmap) (specks []chart.Mark) {
	g := Grid{Axes: [axes][]float64{h.X, {0}, {0}, {0}}}
	rise, stride := markedRise*(h.ZRange.Max-h.ZRange.Min), (len(h.Y)+markedRows-1)/markedRows
	for row := stride / 2; row < len(h.Y); row += stride {
		levels := p.record.rows[row]
		for k, peak := range g.Peaks(levels, p.count) {
			at := int(math.Round((peak.Point[Angle] - h.X[0]) / g.step(Angle)))
			if k == 0 || peak.Power > h.ZRange.Min+rise && prominence(levels, min(max(at, 0), len(levels)-1)) > rise {
				specks = append(specks, chart.Mark{X: peak.Point[Angle], Y: h.Y[row]})
			}
		}
	}
	return specks
}

// prominence returns the least descent from a peak on the way to higher ground or to an end.
func prominence(levels []float64, peak int) float64 {
	least := math.Inf(1)
	for _, step := range []int{-1, 1} {
		descent := 0.0
		for i := peak; 0 <= i && i < len(levels) && levels[i] <= levels[peak]; i += step {
			descent = max(descent, levels[peak]-levels[i])
		}
		least = min(least, descent)
	}
	return least
}

// striped reports whether the record's rows differ more from each other than along themselves.
func (p *Plot) striped() bool {
	var means, spreads []float64
	for _, row := range p.record.rows {
		if row[0] > Silence {
			mean, spread := stat.MeanVariance(row, nil)
			means, spreads = append(means, mean), append(spreads, spread)
		}
	}
	return !p.display.Normalise && stat.Variance(means, nil) > stat.Mean(spreads, nil)
}
