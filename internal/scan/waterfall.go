package scan

import "slices"

// A waterfall keeps at most so many rows and columns; more would not show.
const mostRows, mostColumns = 1024, 2048

// waterfall gathers successive rows in bounded memory: when it fills, pairs of rows
// merge. Of neighbouring columns that must share one, it keeps the largest.
type waterfall struct {
	merge func(a, b float64) float64

	added  int
	merged int // of those added, in a row
	rows   [][]float64
}

func larger(a, b float64) float64 { return max(a, b) }

func (w *waterfall) add(values []float64) {
	row := pooled(values, slices.Max)
	if w.merged = max(w.merged, 1); w.added == mostRows*w.merged {
		for i := range mostRows / 2 {
			w.rows[i] = w.join(w.rows[2*i], w.rows[2*i+1])
		}
		w.rows, w.merged = w.rows[:mostRows/2], 2*w.merged
	}
	if w.added%w.merged == 0 {
		w.rows = append(w.rows, row)
	} else {
		w.join(w.rows[len(w.rows)-1], row)
	}
	w.added++
}

// join merges other into dst.
func (w *waterfall) join(dst, other []float64) []float64 {
	for i, v := range other {
		dst[i] = w.merge(dst[i], v)
	}
	return dst
}

// times returns the middle of each row, given the time of each that was added. They
// are evenly spaced, as a heat map needs, even if the last is short.
func (w *waterfall) times(time func(int) float64) []float64 {
	first, interval := time(0), time(1)-time(0)
	middles := make([]float64, len(w.rows))
	for row := range middles {
		middles[row] = first + interval*((float64(row)+0.5)*float64(w.merged)-0.5)
	}
	return middles
}

// pooled returns one value for each group of values that share a column.
func pooled(values []float64, pool func([]float64) float64) []float64 {
	size := (len(values) + mostColumns - 1) / mostColumns
	row := make([]float64, 0, len(values)/size+1)
	for group := range slices.Chunk(values, size) {
		row = append(row, pool(group))
	}
	return row
}

// columns returns the middle of each column, given those of the values of a row.
func columns(centres []float64) []float64 {
	return pooled(centres, func(group []float64) float64 { return (group[0] + group[len(group)-1]) / 2 })
}
