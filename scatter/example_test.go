package scatter_test

import (
	"fmt"
	"log"
	"math/cmplx"

	"bfkit/scatter"

	"gonum.org/v1/gonum/mat"
)

// One wild snapshot in 100 swamps the sample covariance, but not Maronna's estimate.
func ExampleEstimate() {
	x := mat.NewCDense(100, 2, nil)
	for j := range 100 {
		x.Set(j, 0, cmplx.Rect(1, float64(j)))
		x.Set(j, 1, cmplx.Rect(1, float64(3*j)))
	}
	x.Set(7, 0, 1000)

	for _, estimator := range []scatter.Estimator{scatter.SCM, scatter.Maronna} {
		r, err := scatter.Estimate(x, scatter.Options{Estimator: estimator})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: power %.1f, weight of the wild snapshot %.3f\n", estimator, real(r.Scatter.At(0, 0)), r.U[7])
	}
	// Output:
	// scm: power 10001.0, weight of the wild snapshot 1.000
	// maronna: power 1.0, weight of the wild snapshot 0.000
}
