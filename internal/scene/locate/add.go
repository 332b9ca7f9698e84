package locate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"bfkit/internal/linalg"
)

// candidate is a peak, and the share of its response that misses the target.
type candidate struct {
	Point
	miss float64
}

// candidates returns the peaks of target, best first, given its scan, which it overwrites.
func (s *search) candidates(target Span, shares []float64) []candidate {
	// Climbing cannot make much of a peak that is as low as chance.
	if s.chance(1-1.5*slices.Max(shares), len(target), 1) > 1 {
		return nil
	}
	var found []candidate
	for _, p := range peaks(s.grid, shares, 2*len(target)+1, 2*s.step+0.1) {
		p, miss := s.Climb(p, s.frame.basis, target.Outside, 0.1)
		found = append(found, candidate{p, miss})
	}
	slices.SortStableFunc(found, func(a, b candidate) int { return cmp.Compare(a.miss, b.miss) })
	return found
}

// chance returns how often some free points would come this near a random subspace
// of the given dimension. The share that misses it has a beta law.
func (s *search) chance(miss float64, dimension, points int) float64 {
	spare := s.room() - float64(dimension) - float64(points*len(s.free))/2
	if spare <= 0 {
		return math.Inf(1)
	}
	return mathext.RegIncBeta(spare, float64(dimension), min(max(miss, 0), 1)) * math.Pow(float64(len(s.grid)), float64(points))
}

// add puts the peaks of target that chance would not give in the frame, settles
// it, and reports whether there were any.
func (s *search) add(target Span, shares []float64) bool {
	candidates := s.candidates(target, shares)
	grown := s.frame
	for _, c := range candidates {
		added := len(grown.points) - len(s.frame.points)
		if added == len(target) || s.chance(c.miss, len(target), 1) > falseAlarm {
			break
		}
		// What is new in a response must fit too, or it only echoes those just added.
		next, ok := grown.with(s.Manifold, c.Point)
		if ok && (added == 0 || linalg.Energy(target.Outside(next.basis[len(next.basis)-1])) < min(0.8, 0.05+3*c.miss)) {
			grown = next
		}
	}
	if len(grown.points) == len(s.frame.points) {
		if len(s.misfit) == 0 || !s.addPaths(candidates) {
			return false
		}
	} else {
		s.frame = grown
	}
	s.settle()
	return true
}

// addPaths tries the best two or three candidates together. On a small array, no one
// path of a coherent source stands out, though together they leave nothing of it.
func (s *search) addPaths(candidates []candidate) bool {
	grown := s.frame
	_, _, before := grown.explain(s.columns[:1])
	for k, c := range candidates[:min(len(candidates), 3)] {
		var ok bool
		if grown, ok = grown.with(s.Manifold, c.Point); !ok || k == 0 {
			continue
		}
		if _, _, after := grown.explain(s.columns[:1]); after > before/3 {
			continue
		}
		refined := s.refine(grown, s.columns)
		if _, _, after := refined.explain(s.columns[:1]); s.chance(after/before, k+1, k+1) < falseAlarm {
			s.frame = refined
			return true
		}
	}
	return false
}
