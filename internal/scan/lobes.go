package scan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

const (
	// A source's lobe is its delay-and-sum pattern to a power between these, which is a third
	// to a tenth as wide. The less sure its place, the wider, so that the bins of a band add up.
	bluntest, sharpest = 8, 100
	// lobeEdge is the level of that pattern under which a lobe is 0.
	lobeEdge = 0.3
	// leastMatch is the level that the pattern must reach for the source to lie within the scan.
	leastMatch = 0.5
	// mostAliases bounds the places at which one source is listed.
	mostAliases = 16
)

// Source is a fitted source.
type Source struct {
	Power    float64
	Steering []complex128
	Blur     float64 // the variance of its place, in squared radians of RMS phase
}

// Restore returns the spectrum of sources over a floor: a narrow lobe for each, with no
// sidelobes. The grid point nearest a source has its whole power. Restore also returns
// the power of the sources that no point of the scan matches, which it leaves out.
func (b *Bin) Restore(sources []Source, floor float64) (c *Cell, outside float64) {
	c = &Cell{power: slices.Repeat([]float64{floor}, b.grid.Len()), floor: floor, fitted: true}
	var lobes []lobe
	for _, s := range sources {
		l := lobe{Source: s, sharpness: min(max(0.1/s.Blur, bluntest), sharpest)}
		pattern := b.Scan(l.pattern)
		places := b.grid.highest(pattern)
		if l.top = slices.Max(pattern.at(places)); l.top < leastMatch {
			outside += s.Power
			continue
		}
		l.add(c.power, pattern.power, slices.Max(pattern.power))
		for _, p := range places {
			c.sources = append(c.sources, located{p, s.Power})
		}
		lobes = append(lobes, l)
	}
	c.at = func(points []Point) []float64 {
		power, steering := make([]float64, len(points)), b.steering(points)
		for _, l := range lobes {
			l.add(power, l.pattern(steering), l.top)
		}
		return power
	}
	return c, outside
}

// located is a source at a place in the scan.
type located struct {
	Point
	power float64
}

type lobe struct {
	Source
	sharpness float64
	top       float64 // of its pattern, anywhere in the scan
}

// pattern returns the power that delay-and-sum beams take from a unit of the source.
func (l lobe) pattern(steering *mat.CDense) []float64 {
	responses := linalg.MulVec(steering, linalg.Conjugate, l.Steering)
	pattern := make([]float64, len(responses))
	for i, v := range responses {
		pattern[i] = linalg.AbsSquared(v)
	}
	return pattern
}

// add adds the lobe to power, given its pattern at the same points and the value that stands for its top.
func (l lobe) add(power, pattern []float64, top float64) {
	for i, v := range pattern {
		if v > lobeEdge*top {
			power[i] += l.Power * math.Pow(v/top, l.sharpness)
		}
	}
}

// highest returns where a pattern is highest, off the grid. That is one place, unless the array has aliases.
func (g Grid) highest(pattern *Cell) (places []Point) {
	const alike = 1e-4
	best := floats.MaxIdx(pattern.power)
	starts := g.Peaks(pattern.power, mostAliases)
	if starts == nil {
		return []Point{g.At(best)}
	}
	starts = slices.DeleteFunc(starts, func(p Peak) bool { return p.Power < leastMatch*pattern.power[best] })
	tops := g.climbAll(starts, pattern.at)
	for _, top := range tops {
		if top.Power > (1-alike)*tops[0].Power {
			places = append(places, top.Point)
		}
	}
	return places
}
