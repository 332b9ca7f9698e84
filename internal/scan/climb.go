package scan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// finest is the reach, in steps of the grid, at which a climb ends.
	finest = 1e-3
	// mostRounds bounds a climb, which takes about four unless it follows a bent ridge.
	mostRounds = 60
)

// climbAll returns the tops that the starts lead to, each once, the highest first.
func (g Grid) climbAll(starts []Peak, level func([]Point) []float64) (tops []Peak) {
	const same = 0.1 // steps of the grid
	for _, start := range starts {
		top := g.climb(start.Point, level)
		if !slices.ContainsFunc(tops, func(p Peak) bool { return g.apart(p.Point, top.Point) < same }) {
			tops = append(tops, top)
		}
	}
	strongestFirst(tops)
	return tops
}

// climb returns the top of the hill that start is on, within the grid's bounds. level
// gives the spectrum at any points. Each round tries three values along each
// scanned axis, and the top of the quadratic through them, and moves to the best.
func (g Grid) climb(start Point, level func([]Point) []float64) Peak {
	best := Peak{start, math.Inf(-1)}
	for round, reach := 0, 0.5; round < mostRounds && reach > finest; round++ {
		from, s := best.Point, g.stencilAbout(best.Point, reach)
		points := s.points()
		levels := level(points)
		if top, ok := s.top(levels); ok {
			top = g.inside(top, 0)
			points, levels = append(points, top), append(levels, level([]Point{top})...)
		}
		if i := floats.MaxIdx(levels); levels[i] > best.Power {
			best = Peak{points[i], levels[i]}
		}
		reach = min(0.5, max(g.apart(from, best.Point), reach/8))
	}
	best.Point = g.wrapped(best.Point)
	return best
}

// inside returns the point nearest p that is at least so many steps within the bounds.
func (g Grid) inside(p Point, steps float64) Point {
	for axis := range axes {
		low, high := g.bounds(axis)
		room := steps * math.Abs(g.step(axis))
		p[axis] = min(max(p[axis], low+room), high-room)
	}
	return p
}

// stencil is a box with three points along each of some axes.
type stencil struct {
	centre Point
	axes   []int
	reach  Point // from the centre to a face
}

func (g Grid) stencilAbout(p Point, steps float64) stencil {
	s := stencil{centre: g.inside(p, steps)}
	for axis := range axes {
		if s.reach[axis] = steps * math.Abs(g.step(axis)); s.reach[axis] > 0 {
			s.axes = append(s.axes, axis)
		}
	}
	return s
}

// points lists the stencil, its first axis fastest.
func (s stencil) points() []Point {
	points := []Point{s.centre}
	for _, axis := range s.axes {
		var longer []Point
		for _, side := range []float64{-1, 0, 1} {
			for _, p := range points {
				p[axis] += side * s.reach[axis]
				longer = append(longer, p)
			}
		}
		points = longer
	}
	return points
}

// top takes Newton's step by central differences, at most a few times the reach. It
// fails unless the levels curve down in every direction.
func (s stencil) top(levels []float64) (Point, bool) {
	const longest = 8
	n, middle := len(s.axes), len(levels)/2
	if n == 0 {
		return s.centre, false
	}
	slope, bend := mat.NewVecDense(n, nil), mat.NewSymDense(n, nil)
	for k, a := 0, 1; k < n; k, a = k+1, 3*a {
		slope.SetVec(k, (levels[middle+a]-levels[middle-a])/2)
		bend.SetSym(k, k, 2*levels[middle]-levels[middle+a]-levels[middle-a])
		for l, b := 0, 1; l < k; l, b = l+1, 3*b {
			bend.SetSym(k, l, (levels[middle+a-b]+levels[middle-a+b]-levels[middle+a+b]-levels[middle-a-b])/4)
		}
	}
	var factor mat.Cholesky
	var step mat.VecDense
	if !factor.Factorize(bend) || factor.SolveVecTo(&step, slope) != nil {
		return s.centre, false
	}
	top, share := s.centre, min(1, longest/step.Norm(math.Inf(1)))
	for k, axis := range s.axes {
		top[axis] += share * step.AtVec(k) * s.reach[axis]
	}
	return top, true
}
