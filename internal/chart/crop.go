package chart

import "slices"

// CropY returns c with the rows of its heat maps cut off outside y, as where the last
// block of a record reaches past the end of the recording. Any other chart is unchanged.
func CropY(c Chart, y Range) Chart {
	switch c := c.(type) {
	case Heatmap:
		c.yLimits = y
		return c
	case Stack:
		c = slices.Clone(c)
		for i := range c {
			c[i].yLimits = y
		}
		return c
	}
	return c
}

// shownY returns the span of the rows that is drawn.
func (h Heatmap) shownY() Range {
	all := cellEdges(h.Y)
	limits := h.yLimits.or(all)
	return Range{max(all.Min, limits.Min), min(all.Max, limits.Max)}.or(all)
}

// shownSpecks returns the specks, with those of a row that is cut at the middle of what is left of it.
func (h Heatmap) shownSpecks() specks {
	all, shown := cellEdges(h.Y), h.shownY()
	half, moved := (all.Max-all.Min)/float64(2*len(h.Y)), slices.Clone(h.Specks)
	for i, m := range moved {
		if from, to := max(m.Y-half, shown.Min), min(m.Y+half, shown.Max); shown != all && from < to {
			moved[i].Y = (from + to) / 2
		}
	}
	return moved
}
