package command

import (
	"bytes"
	"cmp"
	"math"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/beam"
	"bfkit/internal/cells"
	"bfkit/internal/linalg"
	"bfkit/internal/options"
	"bfkit/internal/units"
)

// stapLoss returns the mean loss of SINR against the optimum, in dB, of the beams
// that `weights --train n --taps 16` gives the middle range cell of a scene.
func stapLoss(t *testing.T, echoes options.EchoFlags, n int, method string) float64 {
	const trials = 12
	echoes.Pulses, echoes.Ranges, echoes.Frames, echoes.Clutter, echoes.Ridge = 16, n+5, trials, new(40.0), 1
	scene, err := echoes.Scene(options.PaperScene(), options.Flags{})
	var file bytes.Buffer
	path := filepath.Join(t.TempDir(), "cube.npz")
	if err = cmp.Or(err, SimulateEchoes(scene, 1, Output{Writer: &file, Format: "npz"}), os.WriteFile(path, file.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
	r := linalg.Mul(scene.ClutterPatches(), linalg.Plain, scene.ClutterPatches(), linalg.Adjoint)
	for i := range 128 {
		r.Set(i, i, r.At(i, i)+1)
	}
	optimum, err := linalg.NewCholesky(r)
	if err != nil {
		t.Fatal(err)
	}
	var f options.Flags
	f.Weights.Method, f.Weights.Look = method, []float64{0}
	f.Capture.Cube = options.CubeFlags{Train: n, Taps: 16, Doppler: []float64{0.1, 0.2, 0.3, 0.4}}
	s, err := cells.Open(path, f, cells.Use{Command: "weights", Takes: trainable, Need: options.NeedBeams})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	kept := 0.0
	err = cells.Each(s, func(c *cells.Cell) ([]*beam.Beam, error) {
		if c.Inner != n/2+2 {
			return nil, nil
		}
		return c.Design()
	}, func(c *cells.Cell, beams []*beam.Beam) error {
		for k, b := range beams {
			v, h := c.Looks[k].Steering, b.Weights
			kept += linalg.AbsSquared(cmplxs.Dot(h, v)) / real(cmplxs.Dot(h, linalg.MulVec(r, linalg.Plain, h))) / real(cmplxs.Dot(v, optimum.SolveVec(v)))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return -units.Decibels(kept / (4 * trials))
}

// TestSTAPLosses holds the table of docs/radar.md.
func TestSTAPLosses(t *testing.T) {
	none := options.EchoFlags{Targets: [][]float64{}}
	spiky := options.EchoFlags{Texture: 0.5, Targets: [][]float64{{10, 1.6, 0, 30}, {30, 3.2, 0, 30}, {70, 4.8, 0, 30}, {90, 6.4, 0, 30}}}
	for _, c := range []struct {
		echoes options.EchoFlags
		n      int
		method string
		want   float64
	}{
		{none, 96, "spiked-scm", 1.2}, {none, 96, "spiked", 1.2},
		{none, 256, "smi", 2.9}, {none, 256, "spiked-scm", 0.4}, {none, 256, "spiked", 0.4},
		{spiky, 96, "spiked-scm", 6.8}, {spiky, 96, "spiked", 2.9},
	} {
		got := stapLoss(t, c.echoes, c.n, c.method)
		if t.Logf("%s on %d cells loses %.2f dB", c.method, c.n, got); math.Abs(got-c.want) > 0.5 {
			t.Errorf("want %.1f dB", c.want)
		}
	}
}
