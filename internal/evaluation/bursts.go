package evaluation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
)

const (
	// burstTexture is the multiple of the median texture above which a snapshot is a burst.
	burstTexture = 50
	// maxBurstsCompared bounds the number of bursts that each is compared with.
	maxBurstsCompared = 256
	// falseLikeness is how often a white burst may pass for being like one of them.
	falseLikeness = 1e-3
)

// isolatedBursts reports for each row of x whether it is a burst that is no more like
// any other than chance would make it. No beam can be trained to null those, and a few would mask the
// differences between methods. Bursts from a fixed direction are interference, and are not isolated.
func (d diagnosis) isolatedBursts(x *mat.CDense) []bool {
	rows, _ := x.Dims()
	isolated := make([]bool, rows)
	if !d.weighted() || len(d.scatter.Tau) != rows {
		return isolated
	}
	limit := burstTexture * results.Median(d.used(d.scatter.Tau))
	var bursts []int
	for j, tau := range d.scatter.Tau {
		if tau > limit {
			bursts = append(bursts, j)
		}
	}
	for i, j := range bursts {
		near := bursts[max(0, i-maxBurstsCompared/2):min(len(bursts), i+maxBurstsCompared/2)]
		// The squared cosine of two white vectors is over c with the probability (1 − c)^(N−1).
		chance := 1 - math.Pow(falseLikeness/float64(len(near)), 1/float64(d.live()-1))
		isolated[j] = !slices.ContainsFunc(near, func(k int) bool {
			return k != j && Response(linalg.Row(x, j), linalg.Row(x, k)) > chance*linalg.Energy(linalg.Row(x, j))*linalg.Energy(linalg.Row(x, k))
		})
	}
	return isolated
}
