package scene

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
)

func must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

func gaussian(random *rand.Rand) complex128 {
	return complex(random.NormFloat64()/math.Sqrt2, random.NormFloat64()/math.Sqrt2)
}

// noise returns n snapshots of white noise of unit power.
func noise(random *rand.Rand, n, sensors int) *mat.CDense {
	x := mat.NewCDense(n, sensors, nil)
	for i := range elements(x) {
		elements(x)[i] = gaussian(random)
	}
	return x
}

// emit adds a Gaussian source of the unit response a, and of that power at a sensor.
func emit(x *mat.CDense, random *rand.Rand, a []complex128, power float64) {
	n, sensors := x.Dims()
	for j := range n {
		cmplxs.AddScaled(linalg.Row(x, j), scale(math.Sqrt(power*float64(sensors)), gaussian(random)), a)
	}
}

func azimuth(degrees float64) array.Direction { return array.Direction{Azimuth: degrees} }

func fitted(t *testing.T, x *mat.CDense, o Options) *Model {
	t.Helper()
	moments := must(Measure(x))(t)
	return must(Fit(moments.Cleaned, moments.Independent, o))(t)
}

// shapes returns a line, a plane and a volume of 12 sensors, none about the origin.
func shapes() map[string]*array.Array {
	line, plane, volume := array.Line(12, 0.5), array.Line(12, 0.5), array.Line(12, 0.5)
	for i := range line.Positions {
		k := float64(i)
		plane.Positions[i] = r3.Vec{X: 1 + math.Sin(k*k), Y: math.Cos(2.4 * k), Z: 0.3}
		volume.Positions[i] = r3.Vec{X: math.Sin(k * k), Y: 1 + math.Cos(2.4*k), Z: math.Sin(1.7 * k)}
	}
	return map[string]*array.Array{"line": line, "plane": plane, "volume": volume}
}
