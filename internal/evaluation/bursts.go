package evaluation

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/method/locate"
)

const (
	// burstTexture is the multiple of the median texture above which a snapshot is a burst.
	burstTexture = 50
	// mostCompared bounds the bursts that each is compared with.
	mostCompared = 256
)

// strayBursts reports for each row of x whether it is a burst that resembles no
// other. No beam can learn to null those, and a few would drown every difference
// between the methods. Bursts from a steady direction are interference, and are not stray.
func (d diagnosis) strayBursts(x *mat.CDense) []bool {
	rows, _ := x.Dims()
	stray := make([]bool, rows)
	if !d.weighted() || len(d.scatter.Tau) != rows {
		return stray
	}
	limit := burstTexture * results.Median(d.used(d.scatter.Tau))
	var bursts []int
	for j, tau := range d.scatter.Tau {
		if tau > limit {
			bursts = append(bursts, j)
		}
	}
	for i, j := range bursts {
		near := bursts[max(0, i-mostCompared/2):min(len(bursts), i+mostCompared/2)]
		stray[j] = !slices.ContainsFunc(near, func(k int) bool {
			return k != j && Response(linalg.Row(x, j), linalg.Row(x, k)) > 0.75*locate.Energy(linalg.Row(x, j))*locate.Energy(linalg.Row(x, k))
		})
	}
	return stray
}
