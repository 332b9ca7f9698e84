package command

import (
	"cmp"
	"math"

	"bfkit/internal/meta"
	"bfkit/internal/scan"
	"bfkit/internal/units"
)

// peakTable lists the peaks of a scan, the strongest first within a block.
type peakTable struct {
	*scanJob
	table *table
}

func (j *scanJob) newPeakTable(to Output) peakTable {
	if l := j.source.Options.Layout; l.Capture.Block > 0 && l.Rate == 0 {
		j.source.Log.Warn("time-in-rows", "with no --rate, the table's time_s counts rows and not seconds")
	}
	return peakTable{j, newTable(to, "time_s", "azimuth_deg", "elevation_deg", "bearing_deg", "speed_mps", "range_m", "power_db")}
}

func (t peakTable) add(block int, l scan.Levels) error {
	unknown, time := math.NaN(), math.NaN()
	if t.source.Options.Capture.Block > 0 {
		time = t.source.BlockTime(block)
	}
	north := cmp.Or(t.grid.Compass, &units.Compass{Heading: units.East})
	for _, p := range l.Refined() {
		d := t.grid.Direction(p.Point)
		err := t.table.add(time, rounded(d.Azimuth), rounded(d.Elevation), north.Angle(rounded(d.Azimuth)),
			cmp.Or(rounded(p.Point[scan.Speed]), unknown), cmp.Or(rounded(p.Point[scan.Range]), unknown), rounded(p.Power))
		if err != nil {
			return err
		}
	}
	return nil
}

func (t peakTable) close(m meta.Meta) error {
	m.Kind = meta.Peaks
	return t.table.close(m)
}

// rounded drops the decimals that a climb does not settle.
func rounded(v float64) float64 { return math.Round(v*1e5) / 1e5 }
