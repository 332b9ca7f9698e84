package scan

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"bfkit/internal/units"
)

const (
	// Silence is the power in dB of a direction from which nothing comes.
	Silence = -3000
	// backgroundShare is the part of the grid that lies under the background. It is
	// under a half, since the sidelobes of a loud source raise that much.
	backgroundShare = 0.25
)

// Block joins the spectra of the bins of one block.
//
// It adds their powers, unless it is to normalise them. Then it takes the mean of their
// levels in dB, less its lower quartile over the grid. That sets each bin against its
// own background too, since a bin's gain moves the mean and its quartile alike. And
// in dB, a loud band counts by its width and little by its power.
type Block struct {
	Grid      Grid
	Peaks     int // the most to find
	Normalise bool
	Refine    bool // keep what it takes to climb the spectrum off the grid

	sum   []float64
	bins  int
	cells []*Cell
}

// Add takes in a bin, whose powers count by the share given. It takes charge of c.
func (b *Block) Add(c *Cell, share float64) {
	c.share = share
	if b.sum == nil {
		b.sum = b.terms(c.power, share)
	} else {
		floats.Add(b.sum, b.terms(c.power, share))
	}
	c.power = nil
	if b.bins++; b.Refine {
		b.cells = append(b.cells, c)
	}
}

// terms overwrites the powers of a bin with what it adds to the sum.
func (b *Block) terms(power []float64, share float64) []float64 {
	floats.Scale(share, power)
	for i := 0; b.Normalise && i < len(power); i++ {
		power[i] = decibels(power[i])
	}
	return power
}

// finish turns a sum into levels in dB.
func (b *Block) finish(sum []float64) []float64 {
	for i, v := range sum {
		if b.Normalise {
			sum[i] = v / float64(b.bins)
		} else {
			sum[i] = decibels(v)
		}
	}
	return sum
}

// Levels is the spectrum of a block, in dB.
type Levels struct {
	OnGrid []float64

	block      Block
	background float64
	peaks      []Peak // as the grid places them
	refined    func() []Peak
}

// End returns the spectrum, and leaves b empty for the next block.
func (b *Block) End() Levels {
	l := Levels{block: *b}
	if b.bins == 0 {
		l.OnGrid = slices.Repeat([]float64{Silence}, b.Grid.Len())
	} else {
		l.OnGrid = b.finish(b.sum)
	}
	if b.Normalise && b.bins > 0 {
		l.background = quantile(l.OnGrid, backgroundShare)
		floats.AddConst(-l.background, l.OnGrid)
	}
	b.sum, b.bins, b.cells = nil, 0, nil
	l.peaks = b.Grid.Peaks(l.OnGrid, b.Peaks)
	l.refined = sync.OnceValue(l.refine)
	return l
}

// at returns the levels at any points. A model's are those of its sources alone, unless they are normalised.
func (l Levels) at(points []Point) []float64 {
	sum := make([]float64, len(points))
	for _, c := range l.block.cells {
		power := c.at(points)
		if l.block.Normalise {
			floats.AddConst(c.floor, power)
		}
		floats.Add(sum, l.block.terms(power, c.share))
	}
	for i := range l.block.finish(sum) {
		sum[i] -= l.background
	}
	return sum
}

// Peaks returns the strongest peaks, as the values on the grid place them. A model's need no grid.
func (l Levels) Peaks() []Peak {
	if cells := l.block.cells; cells != nil && cells[0].fitted {
		return slices.Clone(l.Refined())
	}
	return slices.Clone(l.peaks)
}

// Refined returns the strongest peaks, each where the spectrum itself is highest.
// Without Block.Refine they are those of Peaks. The caller must not change them.
func (l Levels) Refined() []Peak { return l.refined() }

func (l Levels) refine() (peaks []Peak) {
	g, count, cells := l.block.Grid, l.block.Peaks, l.block.cells
	switch {
	case cells == nil:
		return l.Peaks()
	case len(cells) == 1 && cells[0].fitted:
		peaks = l.sources(cells[0])
	case len(g.Others()) > 0:
		// A ridge that crosses the grid has several summits on it, which all climb to one peak.
		peaks = g.climbAll(g.Peaks(l.OnGrid, 4*(count+1)), l.at)
	default:
		peaks = g.climbAll(g.Peaks(l.OnGrid, count+1), l.at)
	}
	return peaks[:min(count, len(peaks))]
}

// sources returns those of the only cell, however close they are.
func (l Levels) sources(c *Cell) (peaks []Peak) {
	for _, s := range c.sources {
		if l.block.Normalise {
			s.power += c.floor
		}
		peaks = append(peaks, Peak{s.Point, decibels(c.share*s.power) - l.background})
	}
	strongestFirst(peaks)
	return peaks
}

func decibels(power float64) float64 { return max(units.Decibels(power), Silence) }

func quantile(values []float64, share float64) float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return sorted[int(share*float64(len(sorted)))]
}
