package beam

import (
	"math"
	"testing"

	"github.com/sbinet/npyio/npz"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/units"
)

func TestGoldenValues(t *testing.T) {
	for name, noise := range map[string]float64{"paper": 0, "small-scaled": 0, "signal-free": 0, "known-noise": 1} {
		t.Run(name, func(t *testing.T) {
			x := readMatrix(t, "../testdata/golden/"+name+".npy")
			archive := must(npz.Open("../testdata/golden/" + name + ".want.npz"))(t)
			defer archive.Close()
			_, sensors := x.Dims()
			m, look := FromSnapshots(x, Settings{Noise: noise}), toward(array.Line(sensors, 0.5), 0)
			spikes, beam := must(m.Spikes())(t), must(m.Weights(look, Options{}))(t)
			printed := must(m.Weights(look, Options{Signal: "present", NoiseReference: "mean"}))(t)
			for member, got := range map[string][]float64{
				"eigenvalues": spikes.Eigenvalues, "t": spikes.T, "s": spikes.S, "noise": {spikes.Noise}, "edge": {spikes.Edge},
				"shrinkage": beam.Shrinkage, "shrinkage_as_printed": printed.Shrinkage,
			} {
				var want []float64
				if err := archive.Read(member+".npy", &want); err != nil {
					t.Fatal(err)
				}
				if d := distance(complexes(got), complexes(want)); d > 1e-6 {
					t.Errorf("%s is off by %g", member, d)
				}
			}
			for member, got := range map[string][]complex128{"weights": beam.Weights, "weights_as_printed": printed.Weights} {
				var want []complex128
				if err := archive.Read(member+".npy", &want); err != nil {
					t.Fatal(err)
				}
				if d := distance(got, want); d > 1e-6 {
					t.Errorf("%s is off by %g", member, d)
				}
			}
			if notes := m.Notes(); len(notes) > 0 {
				t.Errorf("data that fit the model gave the notes %v", notes)
			}
		})
	}
}

func complexes(v []float64) []complex128 {
	return cmplxs.Complex(make([]complex128, len(v)), v, make([]float64, len(v)))
}

// outputs returns that of the beam h for each snapshot.
func outputs(x *mat.CDense, h []complex128) []complex128 {
	return linalg.MulVec(x, linalg.Conjugate, h)
}

func TestRadarCapture(t *testing.T) {
	x := readMatrix(t, recording(t, "mmwave/snapshots_bin107.npy"))
	m, look := FromSnapshots(x, Settings{}), toward(array.Line(8, 0.5), 30)
	if spikes := must(m.Spikes())(t); len(spikes.T) != 1 || math.Abs(units.Decibels(spikes.T[0])-42.2) > 0.05 {
		t.Errorf("t = %v, want one spike of 42.2 dB", spikes.T)
	}
	h := must(m.Weights(look, Options{}))(t).Weights
	if under := 2 * units.Decibels(cmplxs.Norm(outputs(x, look.Steering), 2)/cmplxs.Norm(outputs(x, h), 2)); math.Abs(under-20.1) > 0.1 {
		t.Errorf("the beam is %.2f dB under delay-and-sum, want 20.1", under)
	}
}

func TestRoomGetsAHint(t *testing.T) {
	m := FromSnapshots(readMatrix(t, recording(t, "microphones/snapshots_1500Hz.npy")), Settings{})
	must(m.Weights(toward(array.Line(16, 0.5), 0), Options{}))(t)
	if !noted(m, "try-auto") {
		t.Error("no hint at auto")
	}
}
