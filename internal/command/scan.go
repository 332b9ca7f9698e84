package command

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/cells"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/scan"
	"bfkit/internal/sys/fault"
	"bfkit/internal/units"
	"bfkit/io/stage"
	"bfkit/scatter"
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

// Scan writes the spatial spectrum of each block, summed over its bins, to each output.
func Scan(path string, f options.Flags, flags ScanFlags, outputs []Output) error {
	// Robust weights would hide a pulsed source from what is meant to be the mean power.
	if cmp.Or(flags.Method, DefaultSpectrum) == "bartlett" && f.Scatter.Estimator == "" && f.Scatter.Alpha == 0 {
		f.Scatter.Estimator = string(scatter.SCM)
	}
	s, err := cells.Open(path, f, cells.Use{Command: "scan", Takes: trainable, Need: options.NeedArray})
	if err != nil {
		return err
	}
	defer s.Close()
	l, settings := s.Options.Layout, meta.ScanSettings{Method: cmp.Or(flags.Method, DefaultSpectrum), Peaks: cmp.Or(flags.Peaks, DefaultPeaks)}
	grid, err := scanGrid(s.Options, flags.Grid)
	if err != nil {
		return err
	}
	plotted := slices.ContainsFunc(outputs, Output.isPlot)
	if plotted && !grid.Flat() && l.Capture.Block > 0 {
		return fault.WithHint(fault.Usagef("a plot cannot show azimuth, elevation and time at once"), "leave out --block, give one --elevation, or write .npz")
	}
	var files []*stage.Writer
	for _, o := range outputs {
		if !o.isPlot() {
			file := stage.NewWriter(o.Writer, stage.Format(o.Format), min(l.Bins, 1))
			defer file.Discard()
			files = append(files, file)
		}
	}
	slots := 0
	if l.Capture.Block > 0 {
		slots = min(settings.Peaks, grid.Len())
	}
	record, sum := scan.Record{Grid: grid}, make([]float64, grid.Len())
	err = cells.Each(s, func(c *cells.Cell) ([]float64, error) {
		power, err := spectrum(c, settings.Method, grid)
		return power, c.Survive(err)
	}, func(c *cells.Cell, power []float64) error {
		if power != nil && settings.Method == "music" { // which has no units
			floats.Add(sum, power)
		} else if power != nil {
			floats.AddScaled(sum, c.PowerShare(), power)
		}
		if !c.Last() {
			return nil
		}
		levels := make([]float64, len(sum))
		for i, p := range sum {
			levels[i], sum[i] = max(units.Decibels(p), scan.Silence), 0
		}
		peaks := grid.Peaks(levels, settings.Peaks)
		if plotted {
			record.Add(levels, peaks)
		}
		for _, file := range files {
			if err := file.Write(scanMembers(grid, levels, peaks, slots)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := closeScan(s, settings, files, grid); err != nil || !plotted {
		return err
	}
	return plotScan(s, settings.Method, &record, outputs)
}

// scanGrid returns the directions to scan. By default they are all that the
// array can tell apart, several to a beamwidth.
func scanGrid(o options.Options, azimuths []float64) (scan.Grid, error) {
	grid := scan.Grid{Azimuths: azimuths, Elevations: o.Geometry.Elevation}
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
		widest := options.Widest(o.Views).Settings.Array
		from, to := widest.AzimuthRange()
		perDegree := 1.0
		if grid.Flat() {
			perDegree = min(100, 2*math.Ceil(widest.Radius()/5+0.5))
		}
		grid.Azimuths = floats.Span(make([]float64, int((to-from)*perDegree)+1), from, to)
	}
	if grid.Len() > mostDirections {
		return grid, fault.WithHint(fault.Usagef("the grid has %d directions, over the limit of %d", grid.Len(), mostDirections), "take larger steps")
	}
	return grid, nil
}

// spectrum returns the cell's power from each direction of the grid.
func spectrum(c *cells.Cell, name string, grid scan.Grid) ([]float64, error) {
	model, err := c.Model()
	if err != nil {
		return nil, err
	}
	if _, err := model.Spikes(); err != nil {
		return nil, err
	}
	if err := c.WeighPower(); err != nil {
		return nil, err
	}
	n, power := len(c.Settings.Array.Positions), make([]float64, 0, grid.Len())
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
