package beam

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"bfkit/baselines"
	"bfkit/internal/linalg"
)

func TestLoadedEnergyIsThatOfTheLoadedBeam(t *testing.T) {
	const sensors = 9
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(n int) []complex128 {
		v := make([]complex128, n)
		for i := range v {
			v[i] = complex(random.NormFloat64(), random.NormFloat64())
		}
		return v
	}
	modes, err := baselines.Decompose(linalg.Gram(mat.NewCDense(12, sensors, draw(12*sensors)), nil))
	if err != nil {
		t.Fatal(err)
	}
	for _, count := range []int{1, 4, sensors} {
		a, _ := unit(draw(sensors))
		d := &design{weights: draw(sensors), covariance: modes.Dominant(count), loading: 0.3}
		energy := d.loadedEnergy(a)
		for _, loading := range []float64{0, 0.1, 10, 1e6} {
			h, _ := d.nearest(a, nil, loading)
			if got, want := energy(loading), linalg.Energy(h); math.Abs(got/want-1) > 1e-10 {
				t.Errorf("%d modes, loading %g: the energy is %g, want %g", count, loading, got, want)
			}
		}
	}
}
