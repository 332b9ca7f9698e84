package holdout

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"bfkit/internal/linalg"
)

func TestSINRPoolsFoldsWithoutOutliers(t *testing.T) {
	folds := Folds{
		{Held: [][]complex128{{1, 9}, {100, 0}, {1i, 9}}, Outlier: []bool{false, true, false}},
		{Held: [][]complex128{{9, 2}}},
	}
	h, a := [][]complex128{{1, 0}, {0, 1i}}, [][]complex128{{1, 0}, {0, 3}}
	// The mean gain is (3·1 + 9)/4, and the mean output power (1 + 1 + 4)/3.
	if got := folds.SINR(h, a, 10); got != 15 {
		t.Errorf("the SINR is %g, want 15", got)
	}
}

func TestInjectAddsTheSourceToACopy(t *testing.T) {
	const n = 4000
	f := Fold{Train: slices.Repeat([][]complex128{{0, 1}}, n)}
	x, power := f.Inject([]complex128{1, 0}, 4, rand.New(rand.NewPCG(1, 2))), 0.0
	for j := range n {
		power += linalg.AbsSquared(x.At(j, 0)) / n
	}
	if !(math.Abs(power-4) < 0.3) || x.At(0, 1) != 1 || f.Train[0][0] != 0 {
		t.Errorf("the power is %g, the first snapshot %v, and its original %v", power, linalg.Row(x, 0), f.Train[0])
	}
}

func TestPowerErrorGrowsWithUnevenness(t *testing.T) {
	folds := Folds{{Held: make([][]complex128, 4)}}
	if even, lone := folds.PowerError([]complex128{1, 1i, -1, 1}), folds.PowerError([]complex128{0, 3, 0, 0}); even != 0 || math.Abs(lone-math.Sqrt(0.75)) > 1e-12 {
		t.Errorf("the errors are %g and %g, want 0 and √(3/4)", even, lone)
	}
}
