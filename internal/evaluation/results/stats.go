package results

import (
	"math"
	"slices"
)

// Quantile returns the quantile p of the values that are not NaN, interpolated
// as NumPy does it, or NaN if there are none.
func Quantile(p float64, values []float64) float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(sorted) == 0 {
		return math.NaN()
	}
	slices.Sort(sorted)
	whole, part := math.Modf(p * float64(len(sorted)-1))
	if part == 0 {
		return sorted[int(whole)]
	}
	return (1-part)*sorted[int(whole)] + part*sorted[int(whole)+1]
}

// Median is Quantile at one half.
func Median(values []float64) float64 { return Quantile(0.5, values) }
