package driver

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/chart"
	"bfkit/internal/geometry"
	"bfkit/internal/scan"
	"bfkit/internal/sys/fault"
	"bfkit/io/stage"
)

const (
	// DefaultPeaks is how many peaks a scan lists.
	DefaultPeaks = 5
	// DefaultSpectrum is the method of a scan: the one that trusts the geometry least.
	DefaultSpectrum = "bartlett"
	// mostDirections bounds the grid of a scan.
	mostDirections = 1 << 22
	// scanBatch is how many steering vectors are in memory at once.
	scanBatch = 1024
)

// ScanFlags chooses a spectrum.
type ScanFlags struct {
	Method string
	Grid   []float64 // azimuths
	Peaks  int
}

// Output is a destination and its format.
type Output struct {
	io.Writer
	Format string
}

func (o Output) isPlot() bool { return o.Format == "png" || o.Format == "svg" }

// Scan writes the spatial spectrum of each block, summed over its bins, to each output.
func (s *Source) Scan(flags ScanFlags, outputs []Output) error {
	m := &s.Meta
	m.Scan = &ScanSettings{Method: cmp.Or(flags.Method, DefaultSpectrum), Peaks: cmp.Or(flags.Peaks, DefaultPeaks)}
	if err := s.viewBins(true); err != nil {
		return err
	}
	grid, err := s.scanGrid(flags.Grid)
	if err != nil {
		return err
	}
	plotted := slices.ContainsFunc(outputs, Output.isPlot)
	if plotted && !grid.Flat() && m.Capture.Block > 0 {
		return fault.WithHint(fault.Usagef("a plot cannot show azimuth, elevation and time at once"), "leave out --block, give one --elevation, or write .npz")
	}
	var files []*stage.Writer
	for _, o := range outputs {
		if !o.isPlot() {
			file := stage.NewWriter(o.Writer, stage.Format(o.Format), min(m.Bins, 1))
			defer file.Discard()
			files = append(files, file)
		}
	}
	record, sum := scan.Record{Grid: grid}, make([]float64, grid.Len())
	err = Each(s, func(c *Cell) ([]float64, error) {
		power, err := c.spectrum(m.Scan.Method, grid)
		return power, c.survive(err)
	}, func(c *Cell, power []float64) error {
		if power != nil {
			floats.Add(sum, power)
		}
		if c.Bin < m.Bins-1 {
			return nil
		}
		levels := make([]float64, len(sum))
		for i, p := range sum {
			levels[i], sum[i] = max(decibels(p), scan.Silence), 0
		}
		peaks := grid.Peaks(levels, m.Scan.Peaks)
		if plotted {
			record.Add(levels, peaks)
		}
		for _, file := range files {
			if err := file.Write(m.scanMembers(grid, levels, peaks)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := m.closeScan(files, grid); err != nil || !plotted {
		return err
	}
	return s.plot(&record, outputs)
}

// scanGrid returns the directions to scan. By default they are all that the
// array can tell apart, several to a beamwidth.
func (s *Source) scanGrid(azimuths []float64) (scan.Grid, error) {
	grid := scan.Grid{Azimuths: azimuths, Elevations: s.Meta.Geometry.Elevation}
	if grid.Elevations == nil {
		grid.Elevations = []float64{0}
	}
	for _, axis := range [][]float64{grid.Azimuths, grid.Elevations} {
		for i := 1; i < len(axis); i++ {
			if step := axis[i] - axis[i-1]; step == 0 || math.Abs(step-(axis[1]-axis[0])) > 1e-6 {
				return grid, fault.WithHint(fault.Usagef("the angles of a scan must be evenly spaced"), "give --grid and --elevation as FROM:STEP:TO")
			}
		}
	}
	if azimuths == nil {
		array := s.bins[s.widestBin()].settings.Array
		from, to := array.AzimuthRange()
		perDegree := 1.0
		if grid.Flat() {
			perDegree = min(100, 2*math.Ceil(geometry.Radius(array.Positions)/5+0.5))
		}
		grid.Azimuths = floats.Span(make([]float64, int((to-from)*perDegree)+1), from, to)
	}
	if grid.Len() > mostDirections {
		return grid, fault.WithHint(fault.Usagef("the grid has %d directions, over the limit of %d", grid.Len(), mostDirections), "take larger steps")
	}
	return grid, nil
}

// spectrum returns the cell's power from each direction of the grid.
func (c *Cell) spectrum(name string, grid scan.Grid) ([]float64, error) {
	model, err := c.Model()
	if err != nil {
		return nil, err
	}
	if _, err := model.Spikes(); err != nil {
		return nil, err
	}
	n, power := c.source.Meta.Sensors, make([]float64, 0, grid.Len())
	steering := make([]complex128, 0, min(scanBatch, grid.Len())*n)
	for i := range grid.Len() {
		steering = append(steering, c.Settings.Array.Steering(grid.At(i))...)
		if len(steering) == cap(steering) || i == grid.Len()-1 {
			part, err := model.Spectrum(name, mat.NewCDense(len(steering)/n, n, steering))
			if err != nil {
				return nil, err
			}
			power, steering = append(power, part...), steering[:0]
		}
	}
	return power, nil
}

// scanMembers returns the members of one block. Where there are several blocks,
// missing peaks are NaN, since the usual padding of 0 is a bearing.
func (m *Meta) scanMembers(grid scan.Grid, power []float64, peaks []scan.Peak) stage.Cell {
	for nan := math.NaN(); m.Capture.Block > 0 && len(peaks) < min(m.Scan.Peaks, grid.Len()); {
		peaks = append(peaks, scan.Peak{Direction: geometry.Direction{Azimuth: nan, Elevation: nan}, Power: nan})
	}
	cell := stage.Cell{reals("power", power), reals("peaks", nil), reals("peak_power", nil)}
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

func (m Meta) closeScan(files []*stage.Writer, grid scan.Grid) error {
	shared := append([]stage.Array{reals("angles", grid.Azimuths), reals("elevations", grid.Elevations)}, m.axes()...)
	m.Kind, m.Bins = Scan, min(m.Bins, 1)
	for _, file := range files {
		if err := m.close(file, shared); err != nil {
			return err
		}
	}
	return nil
}

func (s *Source) plot(record *scan.Record, outputs []Output) error {
	m := &s.Meta
	title, timeLabel := fmt.Sprintf("Spatial spectrum (%s)", m.Scan.Method), "Time (s)"
	if m.Blocks > 1 {
		title = fmt.Sprintf("Bearing-time record (%s)", m.Scan.Method)
	}
	if m.Capture.FFT > 0 && m.Rate > 0 {
		title += fmt.Sprintf(", %.6g to %.6g Hz", m.frequency(0), m.frequency(m.Bins-1))
	}
	if m.Rate == 0 {
		timeLabel = "Row of the capture"
	}
	figure := record.Chart(title, timeLabel, m.blockTime)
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
