package beam

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/internal/units"
)

func TestSpectraPeakAtTheSourceWithItsPower(t *testing.T) {
	s := small(0)
	s.Snapshots, s.SignalAbsent, s.Interferers = 2000, true, []sim.Source{source(17, 30)}
	x, _ := s.Draw(1, 0)
	for j := range s.Snapshots {
		x.Set(j, 2, 0)
	}
	steering := mat.NewCDense(181, 24, nil)
	for k := range 181 {
		copy(linalg.Row(steering, k), toward(s.Array, float64(k-90)).Steering)
	}
	m := FromSnapshots(scaled(x, 1e-3), Settings{})
	for _, name := range Spectra() {
		power := must(m.Spectrum(name, steering))(t)
		if peak := floats.MaxIdx(power) - 90; peak != 17 {
			t.Errorf("%s peaks at %d°", name, peak)
		}
		if level := units.Decibels(power[107]); name != "music" && math.Abs(level+30) > 1 {
			t.Errorf("%s gives the source %.1f dB, want −30", name, level)
		}
		if fall := units.Decibels(power[107] / power[109]); name != "bartlett" && fall < 20 {
			t.Errorf("%s falls by only %.0f dB in 2°", name, fall)
		}
	}
}

func TestCovarianceIsMendedOrRefused(t *testing.T) {
	s := small(5)
	s.Beta = math.Inf(1)
	x, truth := s.Draw(1, 0)
	look := toward(s.Array, 0)
	want := must(FromSnapshots(x, Settings{}).Weights(look, Options{Method: "spiked-scm"}))(t).Weights
	m := must(FromCovariance(linalg.Gram(x, nil), s.Snapshots, Settings{}))(t)
	if got := must(m.Weights(look, Options{}))(t); distance(got.Weights, want) > 1e-9 || len(m.Notes()) > 0 {
		t.Errorf("a covariance gives other weights than its snapshots, or the notes %v", m.Notes())
	}

	flawed := linalg.Gram(x.Slice(0, 20, 0, 24).(*mat.CDense), nil)
	for i := range 24 {
		flawed.Set(i, i, flawed.At(i, i)-1+0.1i)
		flawed.Set(i, 6, 0)
		flawed.Set(6, i, 0)
	}
	m = must(FromCovariance(flawed, 1e9, Settings{}))(t)
	for _, method := range []string{"spiked", "smi", "robust-capon", "auto"} {
		h := must(m.Weights(look, Options{Method: method}))(t).Weights
		if h[6] != 0 || cmplxs.HasNaN(h) || gain(h, truth.Interferers[1]) > -20 {
			t.Errorf("%s gives %v", method, h)
		}
	}
	if r := must(m.Scatter())(t); !noted(m, "indefinite") || !noted(m, "not-hermitian") || len(r.Dead) != 1 {
		t.Errorf("dead sensors %v, notes %v", r.Dead, m.Notes())
	}

	for _, bad := range []*mat.CDense{x, x.Slice(0, 24, 0, 24).(*mat.CDense), scaled(flawed, -1), scaled(flawed, complex(math.NaN(), 0))} {
		if _, err := FromCovariance(bad, 100, Settings{}); err == nil {
			t.Error("a matrix that is no covariance was accepted")
		}
	}
}
