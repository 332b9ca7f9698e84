package beam

import (
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/sim"
)

func TestDeadSensorsCostNoGainAtTheLook(t *testing.T) {
	s, dead := sim.Paper(32, 128), []int{0, 7, 8, 31}
	x, truth := s.Draw(1, 0)
	for j := range s.Snapshots {
		for _, i := range dead {
			x.Set(j, i, 0)
		}
	}
	// What arrives of the signal is its steering vector, less the dead sensors.
	arrives := s.Array.Steering(s.Signal.Direction)
	for _, i := range dead {
		arrives[i] = 0
	}
	m := FromSnapshots(x, Settings{Array: s.Array})
	eachMethod(t, truth, func(t *testing.T, o Options) {
		b := must(m.Weights(Look{Direction: s.Signal.Direction}, o))(t)
		if y := b.Apply(mat.NewCDense(1, 32, arrives)); cmplx.Abs(y[0]-1) > 1e-9 {
			t.Errorf("the gain at the look is %v", y[0])
		}
	})
}

func TestApplyIsTheInnerProductOnASlice(t *testing.T) {
	wide, _ := sim.Paper(12, 20).Draw(1, 0)
	x := wide.Slice(3, 20, 2, 9).(*mat.CDense)
	b := &Beam{Weights: linalg.Row(wide, 0)[:7]}
	for j, y := range b.Apply(x) {
		if want := cmplxs.Dot(b.Weights, linalg.Row(x, j)); cmplx.Abs(y-want) > 1e-12*cmplx.Abs(want) {
			t.Errorf("row %d gives %v, want %v", j, y, want)
		}
	}
}
