package linalg

import "slices"

// Median returns the median of v, which it reorders. v must hold some numbers, and no NaN.
func Median(v []float64) float64 {
	upper := Select(v, len(v)/2)
	if len(v)%2 == 1 {
		return upper
	}
	return (slices.Max(v[:len(v)/2]) + upper) / 2
}

// Select returns what v[k] would be after sorting, and puts it there with nothing greater before it.
func Select(v []float64, k int) float64 {
	// Equal values, or bad luck, can keep the parts from shrinking. Sorting has no such case.
	for range 24 {
		if len(v) < 4 {
			break
		}
		last := len(v) - 1
		v[len(v)/2], v[last] = v[last], v[len(v)/2]
		pivot, under := v[last], 0
		for i, x := range v[:last] {
			step := 0
			if x < pivot { // the compiler makes this without a branch, which would be mispredicted
				step = 1
			}
			v[i], v[under] = v[under], x
			under += step
		}
		switch v[under], v[last] = pivot, v[under]; {
		case k < under:
			v = v[:under]
		case k > under:
			v, k = v[under+1:], k-under-1
		default:
			return pivot
		}
	}
	slices.Sort(v)
	return v[k]
}
