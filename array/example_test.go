package array_test

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
)

// Three hydrophones, 0.75 m apart along y, hear a 1 kHz tone from 30° off broadside.
func Example() {
	a := array.New([]r3.Vec{{Y: 0}, {Y: 0.75}, {Y: 1.5}}, 1000, 1500)
	steering := a.Steering(array.Direction{Azimuth: 30})
	fmt.Printf("%.1f wavelengths apart\n", a.Spacing())
	fmt.Printf("each leads the last by %.0f°\n", cmplx.Phase(steering[1]/steering[0])*180/math.Pi)
	// Output:
	// 0.5 wavelengths apart
	// each leads the last by 90°
}
