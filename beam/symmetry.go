package beam

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
)

// samePlace is how near two positions must be to count as one, in wavelengths.
// It allows for coordinates that were typed to a few digits.
const samePlace = 0.01

// mirrorImages returns, for each sensor, the index of its image through the centre
// of them all, or nil if one has none.
func mirrorImages(a *array.Array) []int {
	positions, twice := a.Positions, r3.Scale(2, a.Centre())
	mirror := make([]int, len(positions))
	for i, p := range positions {
		image, nearest := r3.Sub(twice, p), samePlace*samePlace
		mirror[i] = -1
		for j, q := range positions {
			if d := r3.Norm2(r3.Sub(q, image)); d < nearest {
				mirror[i], nearest = j, d
			}
		}
	}
	for i, j := range mirror {
		if j < 0 || mirror[j] != i {
			return nil
		}
	}
	return mirror
}

// lineOrder returns the sensors of an evenly spaced line from one end to the
// other, or nil if the array is not one.
func lineOrder(a *array.Array) []int {
	axes := a.Axes()
	if len(axes) == 0 {
		return nil
	}
	order := make([]int, len(a.Positions))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Compare(r3.Dot(a.Positions[i], axes[0]), r3.Dot(a.Positions[j], axes[0]))
	})
	if order[0] > order[len(order)-1] {
		slices.Reverse(order)
	}
	first := a.Positions[order[0]]
	step := r3.Scale(1/float64(len(order)-1), r3.Sub(a.Positions[order[len(order)-1]], first))
	for k, i := range order {
		if r3.Norm(r3.Sub(a.Positions[i], r3.Add(first, r3.Scale(float64(k), step)))) > min(samePlace, r3.Norm(step)/20) {
			return nil
		}
	}
	return order
}
