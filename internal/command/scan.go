package command

import (
	"cmp"
	"slices"

	"bfkit/internal/cells"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/scan"
	"bfkit/scatter"
)

const (
	// DefaultPeaks is how many peaks a scan lists.
	DefaultPeaks = 5
	// DefaultSpectrum is the method of a scan: the one that trusts the geometry least.
	DefaultSpectrum = "bartlett"
	// keptSteering bounds the bytes of steering vectors that are kept from one block to the next.
	keptSteering = 64 << 20
)

// ScanFlags chooses a spectrum.
type ScanFlags struct {
	scan.Display
	Method string
	Peaks  int
	Map    string // of a cube

	Grid           []float64 // angles
	Speeds, Ranges []float64 // nil unless several are scanned
}

// scanOutput is something that is made of the spectra of successive blocks.
type scanOutput interface {
	add(block int, l scan.Levels) error
	close(m meta.Meta) error
}

// Scan writes the spatial spectrum of each block, summed over its bins, to each output,
// and its peaks to each table.
func Scan(path string, f options.Flags, flags ScanFlags, outputs, tables []Output) error {
	flags.Method, flags.Peaks = cmp.Or(flags.Method, DefaultSpectrum), cmp.Or(flags.Peaks, DefaultPeaks)
	// Robust weights would hide a pulsed source from what is meant to be the mean power.
	if flags.Method == "bartlett" && f.Scatter.Estimator == "" && f.Scatter.Alpha == 0 {
		f.Scatter.Estimator = string(scatter.SCM)
	}
	// The array is made where it is most wavelengths across and its focus is nearest.
	if flags.Speeds != nil {
		f.Array.Speed = slices.Min(flags.Speeds)
	}
	if flags.Ranges != nil {
		f.Array.Focus = slices.Min(flags.Ranges)
	}
	s, err := cells.Open(path, f, cells.Use{Command: "scan", Takes: trainable, Need: options.NeedArray})
	if err != nil {
		return err
	}
	defer s.Close()
	f.WarnOfIdleSpectrum(flags.Method, s.Options, s.Log.Warn)
	if s.Options.Cube != nil || flags.Map != "" {
		return scanCube(s, flags, outputs, tables)
	}
	grid, err := scanGrid(s, flags)
	if err != nil {
		return err
	}
	job := &scanJob{source: s, grid: grid, flags: flags}
	defer job.discard()
	if err := job.open(outputs, tables); err != nil {
		return err
	}
	if err := job.run(f.Capture.Budget()); err != nil {
		return err
	}
	m := job.meta()
	for _, out := range job.outputs {
		if err := out.close(m); err != nil {
			return err
		}
	}
	return nil
}

// scanJob is one run of a scan.
type scanJob struct {
	source *cells.Source
	grid   scan.Grid
	flags  ScanFlags

	outputs []scanOutput
	refines bool // some output needs the spectrum off the grid
}

func (j *scanJob) run(budget int64) error {
	const complexBytes = 16
	s, o := j.source, &j.source.Options
	perVector := int64(len(o.Views) * o.Sensors * complexBytes)
	reused := o.Capture.Block > 0 || j.flags.Method == modelSpectrum
	bins := make([]*scan.Bin, len(o.Views))
	for b, view := range o.Views {
		bins[b] = scan.NewBin(j.grid, view.Settings.Array, reused && perVector*int64(j.grid.Len()) <= keptSteering)
	}
	// Off the grid, a spectrum takes the matrix of every bin.
	block := scan.Block{Grid: j.grid, Peaks: j.flags.Peaks, Normalise: j.flags.Normalise, Refine: j.refines}
	if j.refines && j.flags.Method != modelSpectrum && len(bins) > 1 && perVector*int64(o.Sensors) > budget {
		block.Refine = false
		s.Log.Warn("unrefined", "the bins' matrices are over --memory, so peaks are placed by parabolas through the grid")
	}
	add := func(to *scan.Block, c *cells.Cell, spectrum cellSpectrum) {
		if spectrum.Cell != nil && j.flags.Method == "music" { // which has no units
			to.Add(spectrum.Cell, 1)
		} else if spectrum.Cell != nil {
			to.Add(spectrum.Cell, c.PowerShare())
		}
	}
	var fitted, outside float64
	empty, narrowband := block, o.Capture.FFT == 0
	err := cells.Each(s, func(c *cells.Cell) (cellSpectrum, error) {
		spectrum, err := spectrumOf(c, j.flags.Method, bins[c.Inner])
		if err != nil {
			spectrum, err = cellSpectrum{}, c.Survive(err)
		}
		if narrowband { // the cell is a whole block, so it need not wait its turn to be finished
			own := empty
			add(&own, c, spectrum)
			spectrum.levels = new(own.End())
		}
		return spectrum, err
	}, func(c *cells.Cell, spectrum cellSpectrum) error {
		fitted, outside = fitted+spectrum.fitted, outside+spectrum.outside
		if !narrowband {
			if add(&block, c, spectrum); !c.Last() {
				return nil
			}
			spectrum.levels = new(block.End())
		}
		levels := *spectrum.levels
		if o.Capture.Block == 0 {
			j.warnOfEnds(levels)
		}
		for _, out := range j.outputs {
			if err := out.add(c.Outer, levels); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil && outside > fitted/2 {
		s.Log.Warn("outside-scan", "%.0f %% of the power of the model's sources is from outside the scan; widen --grid, or scan over --elevation, --speed or --focus", 100*outside/fitted)
	}
	return err
}

// meta returns that of the outputs. It holds no one speed or focus if several were scanned.
func (j *scanJob) meta() meta.Meta {
	m := j.source.Meta(meta.Scan)
	m.Scan, m.Bins = &meta.ScanSettings{Method: j.flags.Method, Peaks: j.flags.Peaks, Normalised: j.flags.Normalise}, min(m.Bins, 1)
	if j.flags.Speeds != nil {
		m.Geometry.Speed = 0
	}
	if j.flags.Ranges != nil {
		m.Geometry.Focus = 0
	}
	for _, axis := range j.grid.Others() {
		m.Scan.Axes = append(m.Scan.Axes, scan.AxisName(axis))
	}
	return m
}
