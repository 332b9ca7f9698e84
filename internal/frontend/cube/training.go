package cube

import "sort"

// DefaultGuard is the guard of a cube whose range bins are about a resolution cell long.
const DefaultGuard = 2

// Training picks the range cells that a cell is compared with, or adapted on.
type Training struct {
	Cells  int // on both sides together
	Guard  int // the cells left out on each side
	Stride int // from one training cell to the next
	Tail   int // the last cells of the range, which train no cell before them
}

// Available returns how many training cells every one of so many range cells has.
func (t Training) Available(ranges int) int {
	least := ranges
	for r := range ranges {
		before, after := t.room(r, ranges)
		least = min(least, before+after)
	}
	return least
}

// room returns how many training cells there is room for on each side of r.
func (t Training) room(r, ranges int) (before, after int) {
	return max(0, r-t.Guard+t.Stride-1) / t.Stride, max(0, ranges-t.Tail-1-r-t.Guard+t.Stride-1) / t.Stride
}

// Around returns the training cells of r, in rising order: half on each side,
// or near an end of the range more on the side that has room.
func (t Training) Around(r, ranges int) []int {
	before, after := t.room(r, ranges)
	before = min(before, max((t.Cells+1)/2, t.Cells-after))
	cells := make([]int, 0, t.Cells)
	for i := before - 1; i >= 0; i-- {
		cells = append(cells, r-t.Guard-1-i*t.Stride)
	}
	for i := range min(after, t.Cells-before) {
		cells = append(cells, r+t.Guard+1+i*t.Stride)
	}
	return cells
}

// Guard returns the default guard: DefaultGuard, or for a longer resolution
// cell the main lobe of a target.
func (s Spread) Guard() int { return max(DefaultGuard, 3*s.Resolution()/2-1) }

// Widened returns t with a guard that keeps a target's sidelobes out of its own
// training cells, as far as so many range cells have room. A beam that adapts on
// them learns to null the target, and the more surely the stronger it is.
func (t Training) Widened(s Spread, ranges int) Training {
	guarding := func(more int) Training {
		wider := t
		wider.Guard += more
		return wider.Behind(s)
	}
	more := sort.Search(s.Extent()-t.Guard, func(i int) bool { return guarding(i+1).Available(ranges) < t.Cells })
	if more == 0 {
		return t
	}
	return guarding(more)
}

// Behind returns t for bins of the spread given. Where a matched filter runs off
// the end of the echo its noise fades, so a cell a guard away would seem loud.
func (t Training) Behind(s Spread) Training {
	t.Tail = min(t.Guard, s.Fade)
	return t
}
