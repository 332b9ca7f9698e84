package beam

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/sim"
)

// circle returns n sensors half a wavelength apart.
func circle(n int) *array.Array {
	ring := array.Line(n, 0.5)
	for i := range ring.Positions {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		ring.Positions[i] = r3.Scale(float64(n)/(4*math.Pi), r3.Vec{X: cos, Y: sin})
	}
	return ring
}

// BenchmarkAuto times auto beside spiked, from snapshots to weights.
func BenchmarkAuto(b *testing.B) {
	for _, c := range []struct {
		name   string
		change func(*sim.Scene)
	}{
		{"line8", func(s *sim.Scene) { s.Array, s.Interferers = array.Line(8, 0.5), s.Interferers[2:4] }},
		{"line32", func(*sim.Scene) {}},
		{"line32-gains", func(s *sim.Scene) { s.GainError = 0.1 }},
		{"line32-coloured", func(s *sim.Scene) { s.NoiseCorrelation = 0.8 }},
		{"circle32", func(s *sim.Scene) { s.Array = circle(32) }},
		{"circle128", func(s *sim.Scene) { s.Array, s.Snapshots = circle(128), 256 }},
	} {
		s := sim.Paper(32, 128)
		c.change(&s)
		x, _ := s.Draw(1, 0)
		for _, method := range []string{"spiked", "auto"} {
			b.Run(c.name+"/"+method, func(b *testing.B) {
				for b.Loop() {
					must(FromSnapshots(x, Settings{Array: s.Array}).Weights(Look{}, Options{Method: method}))(b)
				}
			})
		}
	}
}
