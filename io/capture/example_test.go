package capture_test

import (
	"bytes"
	"fmt"
	"log"

	"bfkit/io/capture"
	"bfkit/io/input"
)

func Example() {
	var file bytes.Buffer
	w, err := capture.NewWriter(&file, capture.NPY, capture.Layout{Rows: 3, Columns: 2})
	if err != nil {
		log.Fatal(err)
	}
	if err := w.Write([]complex128{1, 1i, 2, 2i, 3, 3i}); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	in := input.FromReader("capture.npy", &file)
	defer in.Close()
	r, err := capture.Open(in, capture.Options{Rows: "1:", Channels: "1,0"})
	if err != nil {
		log.Fatal(err)
	}
	defer r.Close()
	x := make([]complex128, 100*r.Sensors)
	rows, err := r.Read(x)
	fmt.Println(r.Layout)
	fmt.Println(x[:rows*r.Sensors], err)
	// Output:
	// complex128 (3, 2)
	// [(0+2i) (2+0i) (0+3i) (3+0i)] <nil>
}
