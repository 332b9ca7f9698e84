package command

import (
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"testing"

	"bfkit/beam"
	"bfkit/internal/cells"
	"bfkit/internal/options"
)

// Blocks share their delay-and-sum beams, but not one in which a sensor is dead.
func TestDelayAndSumFollowsEachBlocksDeadSensors(t *testing.T) {
	const whole, lacking, late = "1j,2,3\n2,1j,1\n", "1j,0,3\n2,0,1\n", "1j,0,3\n2,1,1\n"
	path := filepath.Join(t.TempDir(), "x.csv")
	if err := os.WriteFile(path, []byte("ch1,ch2,ch3\n"+whole+lacking+late+whole), 0o666); err != nil {
		t.Fatal(err)
	}
	var f options.Flags
	f.Weights.Method, f.Weights.Look, f.Capture.Block = "das", []float64{0}, 2
	s, err := cells.Open(path, f, cells.Use{Command: "weights", Takes: trainable, Need: options.NeedBeams})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	third := 1 / math.Sqrt(3)
	want := []float64{third, 0, third, third}
	err = cells.Each(s, (*cells.Cell).Design, func(c *cells.Cell, beams []*beam.Beam) error {
		if got := beams[0].Weights[1]; cmplx.Abs(got-complex(want[c.Outer], 0)) > 1e-12 {
			t.Errorf("in block %d the middle sensor has the weight %v, want %g", c.Outer, got, want[c.Outer])
		}
		return nil
	})
	if err != nil || s.Outer() != len(want) {
		t.Errorf("after %d blocks: %v", s.Outer(), err)
	}
}
