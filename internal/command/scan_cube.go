package command

import (
	"math"
	"slices"

	"bfkit/internal/cells"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/meta"
	"bfkit/internal/scan"
	"bfkit/internal/sys/fault"
	"bfkit/io/stage"
)

// cubeScan is a scan of a cube, or of a file made from one. It keeps the ranges apart.
type cubeScan struct {
	scanJob
	plot  *scan.RangeMap // nil unless one is drawn
	files []scanFile
}

func scanCube(s *cells.Source, flags ScanFlags, outputs, tables []Output) (err error) {
	j, run := &cubeScan{scanJob: scanJob{source: s, flags: flags}}, (*cubeScan).angles
	plotted := slices.ContainsFunc(outputs, Output.isPlot)
	switch {
	case s.Options.Cube == nil:
		return fault.WithHint(fault.Usagef("--map is for a radar or sonar cube, but %s is read as a %s", s.Name, s.Kind), "say what its axes are, as in --axes pulse,sensor,sample")
	case len(tables) > 0 || slices.ContainsFunc(outputs, func(o Output) bool { return o.Format == "csv" }):
		return fault.WithHint(fault.Usagef("a scan of a cube has no table of peaks"), "`bfkit detect` lists its targets")
	case flags.Speeds != nil || flags.Ranges != nil:
		return fault.WithHint(fault.Usagef("a scan of a cube is over range, and not over --speed or --focus"), "give each one value")
	case flags.DBRange != 0 && !plotted:
		return fault.WithHint(fault.Usagef("--db-range is the span of a plot, and none is drawn"), "add -o FILE.png")
	case flags.Map != RangeDoppler:
		j.grid, err = scanGrid(s, flags)
	case flags.Method != DefaultSpectrum || flags.Grid != nil || flags.Peaks != DefaultPeaks || flags.Normalise || s.Options.Cube.Train != 0:
		return fault.WithHint(fault.Usagef("--method, --grid, --peaks, --normalise and --train do not apply to --map %s", RangeDoppler), "it shows the mean power over the sensors")
	default:
		run, err = (*cubeScan).dopplers, checkDopplerMap(s)
	}
	if err != nil {
		return err
	}
	for _, o := range outputs {
		if !o.isPlot() {
			j.files = append(j.files, scanFile{&j.scanJob, stage.NewWriter(o.Writer, stage.Format(o.Format), s.Options.Bins)})
			defer j.files[len(j.files)-1].file.Discard()
		}
	}
	if plotted {
		j.plot = newRangeMap(s.Options.Layout, j.grid.Axes[scan.Angle])
		j.plot.Display = flags.Display
	}
	if err := run(j); err != nil || !plotted {
		return err
	}
	return drawMap(j.plot, s.Outer(), outputs)
}

// angles gives each cell its spatial spectrum.
func (j *cubeScan) angles() error {
	s := j.source
	if j.plot != nil {
		if j.plot.Title += " (" + j.flags.Method + ")"; j.grid.Others() != nil {
			return fault.WithHint(fault.Usagef("a plot cannot show azimuth, elevation and range at once"), "give one --elevation, or write .npz")
		}
	}
	if s.Options.Cube.Train > 0 {
		s.Log.Warn("scan-neighbours", "with --train, each range shows the spectrum of its training cells, and not its own")
	}
	const complexBytes = 16
	bin := scan.NewBin(j.grid, s.Options.Views[0].Settings.Array, j.grid.Len()*s.Options.Sensors*complexBytes <= keptSteering)
	err := cells.Each(s, func(c *cells.Cell) (scan.Levels, error) {
		block := scan.Block{Grid: j.grid, Peaks: j.flags.Peaks, Normalise: j.flags.Normalise, Refine: j.flags.Method == modelSpectrum && j.files != nil}
		spectrum, err := spectrumOf(c, j.flags.Method, bin)
		if err == nil {
			block.Add(spectrum.Cell, 1)
		}
		return block.End(), c.Survive(err)
	}, func(c *cells.Cell, levels scan.Levels) error {
		if j.plot != nil {
			j.plot.Add(c.Inner, levels.OnGrid)
		}
		for _, f := range j.files {
			if err := f.add(c.Outer, levels); err != nil {
				return err
			}
		}
		return nil
	})
	m := j.meta()
	m.Bins = s.Options.Bins
	for _, f := range j.files {
		if err == nil {
			err = f.close(m)
		}
	}
	return err
}

// dopplers gives each cell its Doppler spectrum.
func (j *cubeScan) dopplers() error {
	s, l := j.source, j.source.Options.Layout
	err := cells.EachFrame(s, dopplerLevels, func(_ int, _ *cube.Frame, ranges [][]float64) error {
		for r, levels := range ranges {
			if j.plot != nil {
				j.plot.Add(r, levels)
			}
			for _, f := range j.files {
				if err := f.file.Write(stage.Cell{meta.Reals("power", levels)}); err != nil {
					return err
				}
			}
		}
		return nil
	})
	m, shared := s.Meta(meta.Scan), append(s.AxisMembers(), meta.Reals("doppler_bins", dopplerBins(l)))
	if m.Scan = (&meta.ScanSettings{Method: RangeDoppler}); !math.IsNaN(l.Velocity(1)) {
		shared = append(shared, meta.Reals("velocities", newRangeMap(l, nil).X))
	}
	for _, f := range j.files {
		if err == nil {
			err = m.Close(f.file, shared)
		}
	}
	return err
}
