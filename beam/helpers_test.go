package beam

import (
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/internal/units"
	"bfkit/io/capture"
	"bfkit/io/input"
)

func must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func toward(geometry *array.Array, azimuth float64) Look {
	d := array.Direction{Azimuth: azimuth}
	return Look{geometry.Steering(d), d}
}

func source(azimuth, power float64) sim.Source {
	return sim.Source{Direction: array.Direction{Azimuth: azimuth}, Power: power}
}

// small is a line of 24 with a signal at 0° and two interferers.
func small(snr float64) sim.Scene {
	s := sim.Paper(24, 96)
	s.Signal.Power, s.Interferers = snr, []sim.Source{source(-33, 30), source(17, 30)}
	return s
}

func known(t *sim.Truth) *Truth { return &Truth{t.Signal, t.SignalPower, t.Interference} }

// overlap returns |aᴴb|².
func overlap(a, b []complex128) float64 { return linalg.AbsSquared(cmplxs.Dot(a, b)) }

// gain returns the power that h passes of a, in dB.
func gain(h, a []complex128) float64 { return units.Decibels(overlap(h, a)) }

// distance returns the largest difference of got from want, relative to the largest of want.
func distance(got, want []complex128) float64 {
	if len(got) != len(want) || cmplxs.HasNaN(got) {
		return math.Inf(1)
	}
	return cmplxs.Distance(got, want, math.Inf(1)) / cmplx.Abs(cmplxs.MaxAbs(want))
}

// meanLoss returns a method's mean loss from the oracle over a few trials, in dB.
func meanLoss(t *testing.T, s sim.Scene, settings Settings, o Options) float64 {
	t.Helper()
	const trials = 5
	loss, look := 0.0, Look{s.Array.Steering(s.Signal.Direction), s.Signal.Direction}
	for trial := range uint64(trials) {
		x, truth := s.Draw(3, trial)
		m := FromSnapshots(x, settings)
		best, got := must(m.Weights(look, Options{Method: "oracle", Truth: known(truth)}))(t), must(m.Weights(look, o))(t)
		loss += units.Decibels(truth.SINR(best.Weights)/truth.SINR(got.Weights)) / trials
	}
	return loss
}

func noted(m *Model, key string) bool {
	return slices.ContainsFunc(m.Notes(), func(n Note) bool { return n.Key == key })
}

func readMatrix(t *testing.T, path string) *mat.CDense {
	t.Helper()
	in := must(input.Open(path))(t)
	defer in.Close()
	return must(capture.ReadMatrix(in, ""))(t)
}

// recording returns the path of a public recording, which is kept beside the checkout.
func recording(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join("../../shared/recordings", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the recording %s is not at hand", name)
	}
	return path
}
