package command

import (
	"fmt"
	"io"
	"math"

	"bfkit/array"
	"bfkit/internal/cells"
	"bfkit/internal/chart"
	"bfkit/internal/meta"
	"bfkit/internal/scan"
	"bfkit/io/stage"
)

// scanMembers returns the members of one block. It fills so many slots for peaks
// with NaN, since the usual padding of 0 among blocks is a bearing.
func scanMembers(grid scan.Grid, power []float64, peaks []scan.Peak, slots int) stage.Cell {
	for nan := math.NaN(); len(peaks) < slots; {
		peaks = append(peaks, scan.Peak{Direction: array.Direction{Azimuth: nan, Elevation: nan}, Power: nan})
	}
	cell := stage.Cell{meta.Reals("power", power), meta.Reals("peaks", nil), meta.Reals("peak_power", nil)}
	for _, p := range peaks {
		cell[1].Real, cell[2].Real = append(cell[1].Real, p.Azimuth), append(cell[2].Real, p.Power)
		if !grid.Flat() {
			cell[1].Real = append(cell[1].Real, p.Elevation)
		}
	}
	cell[1].Shape, cell[2].Shape = []int{len(peaks)}, []int{len(peaks)}
	if !grid.Flat() {
		cell[0].Shape, cell[1].Shape = []int{len(grid.Elevations), len(grid.Azimuths)}, []int{len(peaks), 2}
	}
	return cell
}

func closeScan(s *cells.Source, settings meta.ScanSettings, files []*stage.Writer, grid scan.Grid) error {
	shared := append([]stage.Array{meta.Reals("angles", grid.Azimuths), meta.Reals("elevations", grid.Elevations)}, s.AxisMembers()...)
	m := s.Meta(meta.Scan)
	m.Scan, m.Bins = &settings, min(m.Bins, 1)
	for _, file := range files {
		if err := m.Close(file, shared); err != nil {
			return err
		}
	}
	return nil
}

func plotScan(s *cells.Source, spectrum string, record *scan.Record, outputs []Output) error {
	f := s.Options.Framing()
	title, timeLabel := fmt.Sprintf("Spatial spectrum (%s)", spectrum), "Time (s)"
	if s.Outer() > 1 {
		title = fmt.Sprintf("Bearing-time record (%s)", spectrum)
	}
	if f.FFT > 0 && f.Rate > 0 {
		title += fmt.Sprintf(", %.6g to %.6g Hz", f.Frequency(0), f.Frequency(f.Bins-1))
	}
	if f.Rate == 0 {
		timeLabel = "Row of the capture"
	}
	figure := record.Chart(title, timeLabel, s.BlockTime)
	for _, o := range outputs {
		draw := map[string]func(chart.Chart, io.Writer) error{"png": chart.Chart.PNG, "svg": chart.Chart.SVG}[o.Format]
		if draw == nil {
			continue
		}
		if err := draw(figure, o.Writer); err != nil {
			return err
		}
	}
	return nil
}
