package command

import (
	"math"

	"bfkit/internal/detect"
	"bfkit/internal/meta"
	"bfkit/internal/options"
)

// targetTables are the tables that the targets of a cube go to.
type targetTables struct {
	layout options.Layout
	tables []*table
}

func newTargetTables(l options.Layout, outputs []Output) targetTables {
	t := targetTables{layout: l}
	columns := []string{"frame", "range_bin", "range_m", "doppler_bin", "velocity_mps", "azimuth_deg", "elevation_deg", "snr_db", "statistic"}
	if l.Geometry.Compass != nil {
		columns = append(columns, "bearing_deg")
	}
	for _, o := range outputs {
		if !o.isPlot() {
			table := newTable(o, columns...)
			table.integers, t.tables = 1, append(t.tables, table)
		}
	}
	return t
}

// add writes the targets of a frame. Digits far under any measurement's error are rounded away.
func (t targetTables) add(frame int, targets []detect.Target) error {
	l := t.layout
	for _, target := range targets {
		row := []float64{
			float64(frame), target.Range, l.Metres(target.Range), target.Doppler, l.Velocity(target.Doppler / float64(l.Cube.Pulses)),
			target.Azimuth, target.Elevation, target.SNR, target.Statistic,
		}
		if l.Geometry.Compass != nil {
			row = append(row, l.Geometry.Compass.Angle(target.Azimuth))
		}
		for i, scale := range []float64{1, 1e3, 1e5, 1e3, 1e5, 1e2, 1e2, 1e2, 1e6, 1e2}[:len(row)] {
			if row[i] = math.Round(row[i]*scale) / scale; row[i] == 0 {
				row[i] = 0 // without its sign
			}
		}
		for _, table := range t.tables {
			if err := table.add(row...); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t targetTables) close(m meta.Meta) error {
	for _, table := range t.tables {
		if err := table.close(m); err != nil {
			return err
		}
	}
	return nil
}
