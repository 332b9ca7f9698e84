package fft

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"bfkit/internal/linalg/kernel"
)

func TestTransformIsTheSum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	kernel.Each(func(name string) {
		for _, n := range []int{1, 2, 3, 4, 7, 12, 64, 127, 128, 255} {
			x := make([]complex128, n)
			for j := range x {
				x[j] = complex(random.NormFloat64(), random.NormFloat64())
			}
			b := NewPlan(n).NewBuffer()
			b.Load(x, nil)
			b.Forward()
			for k := range n {
				var want complex128
				for j, v := range x {
					want += v * cmplx.Rect(1, -2*math.Pi*float64(j*k)/float64(n))
				}
				if cmplx.Abs(b.At(k)-want) > 1e-10 {
					t.Fatalf("%s, %d points: bin %d is %v, not %v", name, n, k, b.At(k), want)
				}
			}
			b.Inverse()
			for j, v := range x {
				if got := b.At(j) / complex(float64(n), 0); cmplx.Abs(got-v) > 1e-12 {
					t.Fatalf("%s, %d points: value %d comes back as %v, not %v", name, n, j, got, v)
				}
			}
		}
	})
}
