package command

import (
	"fmt"
	"math"

	"bfkit/internal/cells"
	"bfkit/internal/chart"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/scan"
	"bfkit/internal/sys/fault"
)

// The maps of a cube.
const (
	RangeAngle   = "range-angle"
	RangeDoppler = "range-doppler"
)

// newRangeMap returns an empty map of a cube over the azimuths, or if those are nil over Doppler.
func newRangeMap(l options.Layout, azimuths []float64) *scan.RangeMap {
	m := &scan.RangeMap{Heatmap: chart.Heatmap{Title: "Range-angle map", XLabel: "Azimuth (°)", YLabel: "Range (m)", X: azimuths}}
	if math.IsNaN(l.Metres(1)) {
		m.YLabel = "Range bin"
	}
	for r := range l.Cube.Ranges {
		m.Y = append(m.Y, l.RangeAt(r))
	}
	if azimuths != nil {
		if m.XScale = chart.Degrees; l.Geometry.Compass != nil {
			m.XLabel, m.XScale = "Bearing (° clockwise from north)", chart.Bearings
		}
		return m
	}
	if m.Title, m.XLabel = "Range-Doppler map", "Velocity (m/s, positive away)"; math.IsNaN(l.Velocity(1)) {
		m.XLabel = "Doppler bin"
	}
	for _, bin := range dopplerBins(l) {
		m.X = append(m.X, dopplerAxis(l, bin))
	}
	return m
}

func dopplerBins(l options.Layout) (bins []float64) {
	for k := range l.Cube.Pulses {
		bins = append(bins, float64(k-l.Cube.Pulses/2))
	}
	return bins
}

// dopplerAxis returns the velocity of a Doppler bin, or the bin if that is not known.
func dopplerAxis(l options.Layout, bin float64) float64 {
	if v := l.Velocity(bin / float64(l.Cube.Pulses)); !math.IsNaN(v) {
		return v
	}
	return bin
}

// dopplerLevels returns, for each range, the mean power over sensors in each Doppler bin, in dB.
func dopplerLevels(f *cube.Frame) [][]float64 {
	ranges := cube.NewDoppler(f.Pulses, 1).Power(f)
	for _, power := range ranges {
		scan.InDecibels(power)
	}
	return ranges
}

func checkDopplerMap(s *cells.Source) error {
	switch {
	case s.Kind != meta.Cube:
		return fault.WithHint(fault.Usagef("%s is a %s file, which has no pulses to find Dopplers in", s.Name, s.Kind), "give the cube itself")
	case s.Options.Cube.Pulses == 1:
		return fault.WithHint(fault.Usagef("%s has one pulse a frame, so it has no Dopplers", s.Name), "draw --map %s", RangeAngle)
	}
	return nil
}

// drawMap writes the map to each output that is a plot.
func drawMap(m *scan.RangeMap, frames int, outputs []Output) error {
	h := m.Chart()
	if frames > 1 {
		h.Title += fmt.Sprintf(", peak over %d frames", frames)
	}
	for _, o := range outputs {
		if !o.isPlot() {
			continue
		}
		if err := o.draw(h); err != nil {
			return err
		}
	}
	return nil
}
