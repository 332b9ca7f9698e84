package command

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"bfkit/array"
	"bfkit/internal/cells"
	"bfkit/internal/options"
	"bfkit/internal/scan"
	"bfkit/internal/sys/fault"
	"bfkit/internal/units"
)

// mostPoints bounds the grid of a scan.
const mostPoints = 1 << 22

// axisFlags give the values of each axis.
var axisFlags = [...]string{scan.Angle: "--grid", scan.Elevation: "--elevation", scan.Speed: "--speed", scan.Range: "--focus"}

// scanGrid returns the points to scan.
func scanGrid(s *cells.Source, flags ScanFlags) (scan.Grid, error) {
	g, widest := s.Options.Geometry, options.Widest(s.Options.Views).Settings.Array
	grid := scan.Grid{Compass: g.Compass}
	fixed := scan.Point{scan.Speed: options.Speed(g), scan.Range: g.Focus}
	for axis, values := range [][]float64{flags.Grid, g.Elevation, flags.Speeds, flags.Ranges} {
		if grid.Axes[axis] = values; values == nil {
			grid.Axes[axis] = []float64{fixed[axis]}
		}
		for i := 1; i < len(values); i++ {
			if step := values[i] - values[i-1]; step == 0 || math.Abs(step-(values[1]-values[0])) > 1e-6*max(1, math.Abs(step)) {
				return grid, fault.WithHint(fault.Usagef("the values of a scan must be evenly spaced"), "give %s as FROM:STEP:TO", axisFlags[axis])
			}
		}
	}
	if flags.Grid == nil {
		grid.Axes[scan.Angle] = allAngles(widest, g.Compass, grid.Others() == nil)
	}
	points := 1.0 // which may be too many for an int
	for _, values := range grid.Axes {
		points *= float64(len(values))
	}
	if points > mostPoints {
		return grid, fault.WithHint(fault.Usagef("the grid has %.0f directions, over the limit of %d", points, mostPoints), "take larger steps")
	}
	if flags.Speeds != nil && g.Positions == nil {
		return grid, fault.WithHint(fault.Usagef("a scan over --speed needs the sensors' positions in metres"), "give --array")
	}
	if spread := len(widest.Axes()); flags.Speeds != nil && spread == 1 && len(grid.Axes[scan.Angle]) > 1 && g.Focus == 0 {
		s.Log.Warn("speed-on-line", "a line cannot tell the speed from the angle, so each source is a ridge; give --grid the one angle that it comes from")
	} else if flags.Speeds != nil && spread == 2 && len(g.Elevation) > 1 && g.Focus == 0 {
		s.Log.Warn("speed-on-plane", "a plane cannot tell the speed from the elevation, so each source is a ridge; scan one of them")
	}
	return grid, nil
}

// allAngles returns the angles that an array can tell apart: one a degree, or if fine
// is set several to a beamwidth. Bearings rise from one in [0, 360), and may pass 360.
func allAngles(a *array.Array, compass *units.Compass, fine bool) []float64 {
	from, to := a.AzimuthRange()
	span, perDegree := to-from, 1.0
	if fine {
		perDegree = min(100, 2*math.Ceil(a.Radius()/5+0.5))
	}
	switch {
	case compass != nil && span == 360:
		from = 0
	case compass != nil:
		from = compass.Angle(to)
	}
	return floats.Span(make([]float64, int(span*perDegree)+1), from, from+span)
}

// warnOfEnds says so if the strongest peak may lie beyond the speeds or ranges scanned.
func (j *scanJob) warnOfEnds(l scan.Levels) {
	if j.flags.Speeds == nil && j.flags.Ranges == nil {
		return
	}
	for _, axis := range []int{scan.Speed, scan.Range} {
		if peaks := l.Refined(); len(peaks) > 0 && j.grid.AtEnd(peaks[0].Point, axis) {
			j.source.Log.Warn("end"+axisFlags[axis], "the strongest peak is at an end of %s, so its true %s may lie beyond", axisFlags[axis], scan.AxisName(axis))
		}
	}
}
