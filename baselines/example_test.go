package baselines_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"bfkit/baselines"
)

// The second of two sensors is three times as noisy as the first.
func Example() {
	modes, err := baselines.Decompose(mat.NewCDense(2, 2, []complex128{1, 0, 0, 3}))
	if err != nil {
		log.Fatal(err)
	}
	for _, loading := range []float64{0, 3} {
		h := modes.Weights([]complex128{1, 1}, loading)
		fmt.Printf("loading %g: %.2f %.2f\n", loading, real(h[0]), real(h[1]))
	}
	// Output:
	// loading 0: 0.75 0.25
	// loading 3: 0.60 0.40
}
