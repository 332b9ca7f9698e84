package beam_test

import (
	"errors"
	"fmt"
	"log"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/io/capture"
)

// From a file to a beam's output, with a fixed null and a floor on white-noise gain.
func Example() {
	x, info, err := capture.Load("../testdata/golden/paper.npy", capture.Options{})
	if err != nil {
		log.Fatal(err)
	}
	line := array.Line(info.Sensors, 0.5)
	model := beam.FromSnapshots(x, beam.Settings{Array: line})
	look, jammer := array.Direction{Azimuth: 0}, array.Direction{Azimuth: 60}
	b, err := model.Weights(beam.Look{Direction: look}, beam.Options{
		Method: "auto", Nulls: []array.Direction{jammer}, MinWNG: new(10.0),
	})
	if err != nil {
		log.Fatal(err)
	}
	y := b.Apply(x)

	fmt.Println("samples:", len(y))
	fmt.Printf("gain at the look: %.3f\n", cmplx.Abs(cmplxs.Dot(b.Weights, line.Steering(look))))
	fmt.Printf("at the null: %.3f\n", cmplx.Abs(cmplxs.Dot(b.Weights, line.Steering(jammer))))
	// Output:
	// samples: 96
	// gain at the look: 1.000
	// at the null: 0.000
}

// A method that does not suit the data says why, and another can be tried on the same model.
func ExampleErrCannotRun() {
	x, _, err := capture.Load("../testdata/golden/paper.npy", capture.Options{Rows: ":24"})
	if err != nil {
		log.Fatal(err)
	}
	model := beam.FromSnapshots(x, beam.Settings{Array: array.Line(48, 0.5)})
	for _, method := range []string{"smi", "spiked"} {
		_, err := model.Weights(beam.Look{}, beam.Options{Method: method})
		fmt.Println(method, errors.Is(err, beam.ErrFewSnapshots), err)
	}
	// Output:
	// smi true cannot run: smi needs at least as many snapshots as sensors, but has 24 for 48
	// spiked false <nil>
}

// The sum and the difference of two sensors, on a stream that arrives in pieces.
func ExampleBank() {
	bank := beam.NewBank(mat.NewCDense(2, 2, []complex128{1, 1, 1, -1}))
	y := make([]complex128, 2)
	for _, snapshot := range [][]complex128{{3, 1}, {5, 5}} {
		bank.Apply(y, snapshot)
		fmt.Println(real(y[0]), math.Abs(real(y[1])))
	}
	// Output:
	// 4 2
	// 10 0
}
