package spiked_test

import (
	"fmt"
	"log"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/scatter"
	"bfkit/spiked"
)

// A line of 16 sensors hears one interferer, and looks at broadside.
func Example() {
	const sensors, snapshots = 16, 200
	look, interferer := make([]complex128, sensors), make([]complex128, sensors)
	for i := range look {
		look[i], interferer[i] = 0.25, cmplx.Rect(0.25, math.Pi*float64(i)*0.3)
	}
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() complex128 { return complex(random.NormFloat64(), random.NormFloat64()) }
	x := mat.NewCDense(snapshots, sensors, nil)
	for j := range snapshots {
		amplitude := 100 * draw()
		for i := range sensors {
			x.Set(j, i, amplitude*interferer[i]+draw())
		}
	}

	r, err := scatter.Estimate(x, scatter.Options{})
	if err != nil {
		log.Fatal(err)
	}
	bulk := spiked.NewBulk(sensors, r.Snapshots, r.U, r.Tau)
	spikes, err := spiked.Estimate(r.Scatter, bulk, spiked.Options{})
	if err != nil {
		log.Fatal(err)
	}
	w, signal := spikes.Shrinkage(look, spiked.Auto, bulk.Quiet())
	h := spikes.Weights(look, w)

	fmt.Println("spikes:", len(spikes.T), "signal:", signal)
	fmt.Printf("gain at the look: %.2f\n", cmplx.Abs(cmplxs.Dot(h, look)))
	fmt.Printf("at the interferer: %.2f\n", cmplx.Abs(cmplxs.Dot(h, interferer)))
	// Output:
	// spikes: 1 signal: absent
	// gain at the look: 1.00
	// at the interferer: 0.00
}
