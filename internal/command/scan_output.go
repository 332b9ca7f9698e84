package command

import (
	"math"
	"slices"

	"bfkit/internal/meta"
	"bfkit/internal/scan"
	"bfkit/internal/sys/fault"
	"bfkit/io/stage"
)

// open starts the outputs. Those that are CSV are tables too.
func (j *scanJob) open(outputs, tables []Output) error {
	l := j.source.Options.Layout
	var plots []Output
	for _, o := range outputs {
		switch {
		case o.isPlot():
			plots = append(plots, o)
		case o.Format == "csv":
			tables = append(tables, o)
		default:
			j.outputs = append(j.outputs, scanFile{j, stage.NewWriter(o.Writer, stage.Format(o.Format), min(l.Bins, 1))})
		}
	}
	switch {
	case plots == nil && j.flags.DBRange != 0:
		return fault.WithHint(fault.Usagef("--db-range is the span of a plot, and none is drawn"), "add -o FILE.png")
	case plots == nil:
	case len(j.grid.Axes[scan.Elevation]) > 1 && l.Capture.Block > 0:
		return fault.WithHint(fault.Usagef("a plot cannot show azimuth, elevation and time at once"), "leave out --block, give one --elevation, or write .npz")
	default:
		j.outputs = append(j.outputs, scanPlot{j, scan.NewPlot(j.grid, j.flags.Display, j.flags.Peaks), plots})
	}
	for _, o := range tables {
		j.outputs = append(j.outputs, j.newPeakTable(o))
	}
	j.refines = plots != nil || tables != nil || j.flags.Speeds != nil || j.flags.Ranges != nil || j.flags.Method == modelSpectrum
	return nil
}

// discard releases the scratch space of any file that was not closed.
func (j *scanJob) discard() {
	for _, out := range j.outputs {
		if f, ok := out.(scanFile); ok {
			f.file.Discard()
		}
	}
}

// scanFile writes a stage file.
type scanFile struct {
	*scanJob
	file *stage.Writer
}

// add writes the members of one block. Among blocks or ranges it fills the slots for peaks
// with NaN, since the usual padding of 0 is a bearing.
func (f scanFile) add(_ int, l scan.Levels) error {
	peaks, others := l.Peaks(), f.grid.Others()
	for nan := math.NaN(); (f.source.Options.Capture.Block > 0 || f.source.Options.Cube != nil) && len(peaks) < min(f.flags.Peaks, f.grid.Len()); {
		peaks = append(peaks, scan.Peak{Point: scan.Point{nan, nan, nan, nan}, Power: nan})
	}
	power, places, levels := meta.Reals("power", l.OnGrid), meta.Reals("peaks", nil), meta.Reals("peak_power", nil)
	for _, p := range peaks {
		places.Real, levels.Real = append(places.Real, f.grid.Shown(p.Point)), append(levels.Real, p.Power)
		for _, axis := range others {
			places.Real = append(places.Real, p.Point[axis])
		}
	}
	power.Shape, places.Shape, levels.Shape = []int{len(f.grid.Axes[scan.Angle])}, []int{len(peaks)}, []int{len(peaks)}
	for _, axis := range others {
		power.Shape, places.Shape = slices.Insert(power.Shape, 0, len(f.grid.Axes[axis])), []int{len(peaks), 1 + len(others)}
	}
	return f.file.Write(stage.Cell{power, places, levels})
}

func (f scanFile) close(m meta.Meta) error {
	shared := []stage.Array{meta.Reals("angles", f.grid.Axes[scan.Angle]), meta.Reals("elevations", f.grid.Axes[scan.Elevation])}
	if f.flags.Speeds != nil {
		shared = append(shared, meta.Reals("speeds", f.flags.Speeds))
	}
	if f.flags.Ranges != nil {
		shared = append(shared, meta.Reals("focus", f.flags.Ranges))
	}
	return m.Close(f.file, append(shared, f.source.AxisMembers()...))
}
