package evaluation

import (
	"testing"

	"bfkit/array"
	"bfkit/internal/options"
)

// One of the many small cells of a wideband capture, under every method.
func BenchmarkCell(b *testing.B) {
	s := baseScene(128)
	s.Array, s.SignalAbsent, s.Beta = array.Line(32, 0.3), false, 5
	x, _ := s.Draw(1, 0)
	for b.Loop() {
		one := newCell(s, x)
		one.index, one.options.MinWNG = fullCells, new(float64(options.WidebandWNG))
		if _, err := score(one, Config{Methods: truthlessMethods()}); err != nil {
			b.Fatal(err)
		}
	}
}
