package capture

import (
	"slices"
	"sort"
)

// tuneTo gives a the carrier and the positions of the first snapshot that v picks,
// and warns if later ones have others.
func (a *array) tuneTo(v *view) {
	if a.stretches == nil {
		return
	}
	stretchOf := func(row int) int {
		stored := v.rowOffset(row) / int64(a.shape[1])
		return max(0, sort.Search(len(a.stretches), func(i int) bool { return a.stretches[i].Start > stored })-1)
	}
	used := a.stretches[stretchOf(v.rows[0].start)]
	if a.frequency, a.positions = used.Frequency, used.Positions; used.Unusable != nil {
		a.warn("%v, so it is not used; --array gives the positions", used.Unusable)
	}
	if used.PhaseOffset != 0 && a.shape[1] == 1 {
		a.warn("spatial:phase_offset of %g° is not taken off; --calibration takes a phase for each sensor", used.PhaseOffset)
	}
	for _, rows := range v.rows {
		from, to := stretchOf(rows.start), stretchOf(rows.last())
		for _, other := range a.stretches[min(from, to) : max(from, to)+1] {
			switch {
			case other.Frequency != used.Frequency:
				a.warn("the receiver is retuned to %g Hz at row %d, and %g Hz is used throughout; --rows picks one stretch", other.Frequency, other.Start, used.Frequency)
			case !slices.Equal(other.Positions, used.Positions):
				a.warn("the sensors move at row %d, and their first positions are used throughout; --rows picks one stretch", other.Start)
			default:
				continue
			}
			return
		}
	}
}
