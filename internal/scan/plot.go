package scan

import (
	"fmt"
	"math"
	"slices"

	"bfkit/internal/chart"
)

const (
	// Silence is the power in dB of a direction from which nothing comes.
	Silence = -3000
	// colourRange is the most dB that the colours of a map span.
	colourRange = 50
	// mostRows bounds the rows of a Record; more would not show.
	mostRows = 2048
)

// Record gathers the spectra of successive blocks for a plot, in bounded
// memory: when it fills, pairs of rows merge, keeping the larger value.
type Record struct {
	Grid   Grid
	blocks int
	merged int // blocks in a row
	rows   [][]float64
	peaks  []Peak // of the first block
}

// Add appends the spectrum of the next block.
func (r *Record) Add(power []float64, peaks []Peak) {
	if r.blocks == 0 {
		r.merged, r.peaks = 1, peaks
	}
	if r.blocks == mostRows*r.merged {
		for i := range mostRows / 2 {
			r.rows[i] = raise(r.rows[2*i], r.rows[2*i+1])
		}
		r.rows, r.merged = r.rows[:mostRows/2], 2*r.merged
	}
	if r.blocks%r.merged == 0 {
		r.rows = append(r.rows, slices.Clone(power))
	} else {
		raise(r.rows[len(r.rows)-1], power)
	}
	r.blocks++
}

// raise makes each value of dst the larger of it and other's.
func raise(dst, other []float64) []float64 {
	for i, v := range other {
		dst[i] = max(dst[i], v)
	}
	return dst
}

// Chart draws a curve over azimuth, a map over azimuth and elevation, or for
// several blocks a bearing-time record. time gives the middle of a block.
func (r *Record) Chart(title, timeLabel string, time func(block int) float64) chart.Chart {
	const azimuth, power = "Azimuth (°)", "Power (dB)"
	g := r.Grid
	var marks []chart.Mark
	for _, p := range r.peaks {
		mark := chart.Mark{X: p.Azimuth, Y: p.Elevation, Label: fmt.Sprintf("%.1f°, %.1f°", p.Azimuth, p.Elevation)}
		if g.Flat() {
			mark.Y, mark.Label = p.Power, fmt.Sprintf("%.1f°", p.Azimuth)
		}
		marks = append(marks, mark)
	}
	if r.blocks == 1 && g.Flat() {
		return chart.Lines{Title: title, XLabel: azimuth, YLabel: power, Series: []chart.Series{{X: g.Azimuths, Y: r.rows[0]}}, Marks: marks}
	}
	h := chart.Heatmap{Title: title, XLabel: azimuth, YLabel: "Elevation (°)", ZLabel: power, X: g.Azimuths, Y: g.Elevations, Z: slices.Concat(r.rows...), Marks: marks}
	if r.blocks > 1 {
		h.YLabel, h.Y, h.Marks = timeLabel, nil, nil
		for row := range r.rows {
			h.Y = append(h.Y, (time(row*r.merged)+time((row+1)*r.merged-1))/2)
		}
	}
	top := slices.Max(h.Z)
	bottom := top
	for i, v := range h.Z {
		if v <= Silence {
			h.Z[i] = math.NaN()
		} else {
			bottom = min(bottom, v)
		}
	}
	h.ZRange = chart.Range{Min: max(bottom, top-colourRange), Max: top}
	return h
}
