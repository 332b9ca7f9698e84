package linalg

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMedian(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 300; n++ {
		for _, kinds := range []int{1, 3, 1 << 30} {
			v := make([]float64, n)
			for i := range v {
				v[i] = float64(random.IntN(kinds))
			}
			sorted := slices.Sorted(slices.Values(v))
			if got, want := Median(v), (sorted[n/2]+sorted[(n-1)/2])/2; got != want {
				t.Fatalf("the median of %v is %g, want %g", sorted, got, want)
			}
		}
	}
}
