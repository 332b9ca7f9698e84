package beam

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/internal/units"
	"bfkit/scatter"
)

func TestNullsAndWhiteNoiseGainHoldForEveryMethod(t *testing.T) {
	s := small(10)
	s.PointingError = 1
	x, truth := s.Draw(1, 0)
	look := toward(s.Array, 0)
	for _, settings := range []Settings{{Array: s.Array}, {Array: s.Array, Subarray: 16, ForwardBackward: true}} {
		m := FromSnapshots(x, settings)
		eachMethod(t, truth, func(t *testing.T, o Options) {
			o.Nulls = []array.Direction{{Azimuth: 40}, {Azimuth: -12}, {Azimuth: 40}}
			for _, o.MinWNG = range []*float64{nil, new(13.5)} {
				h := must(m.Weights(look, o))(t).Weights
				if leak := max(gain(h, s.Array.Steering(o.Nulls[0])), gain(h, s.Array.Steering(o.Nulls[1]))); leak > -160 {
					t.Errorf("a null passes %.0f dB", leak)
				}
				if wng := units.Decibels(24 / linalg.Energy(h)); cmplx.Abs(cmplxs.Dot(h, look.Steering)-1) > 1e-10 || o.MinWNG != nil && wng < 13.5-1e-9 {
					t.Errorf("hᴴa = %v, and the white-noise gain is %.3f dB", cmplxs.Dot(h, look.Steering), wng)
				}
			}
		})
	}
}

func TestNullIsLCMV(t *testing.T) {
	s := small(0)
	x, _ := s.Draw(1, 0)
	m, look, null := FromSnapshots(x, Settings{Array: s.Array}), toward(s.Array, 0), toward(s.Array, 8)
	inverse := must(linalg.NewCholesky(must(m.Scatter())(t).Scatter))(t)
	want, image := inverse.SolveVec(look.Steering), inverse.SolveVec(null.Steering)
	cmplxs.AddScaled(want, -cmplxs.Dot(null.Steering, want)/cmplxs.Dot(null.Steering, image), image)
	distortionless(want, look.Steering)
	got := must(m.Weights(look, Options{Method: "mvdr", Nulls: []array.Direction{null.Direction}}))(t)
	if d := distance(got.Weights, want); d > 1e-9 {
		t.Errorf("off by %g", d)
	}
	for _, azimuth := range []float64{0, 180} {
		if _, err := m.Weights(look, Options{Nulls: []array.Direction{{Azimuth: azimuth}}}); err == nil {
			t.Errorf("a null at %g° was accepted", azimuth)
		}
	}
}

func TestWhiteNoiseGainIsBoughtWithLoading(t *testing.T) {
	s := small(10)
	x, truth := s.Draw(1, 0)
	m, look := FromSnapshots(x, Settings{}), toward(s.Array, 0)
	h := must(m.Weights(look, Options{Method: "mvdr", MinWNG: new(13.0)}))(t).Weights
	if wng, leak := units.Decibels(24/linalg.Energy(h)), gain(h, truth.Interferers[1]); math.Abs(wng-13) > 1e-3 || leak > -30 {
		t.Errorf("the white-noise gain is %.4f dB, and an interferer passes at %.0f dB", wng, leak)
	}
	h = must(m.Weights(look, Options{MinWNG: new(20.0)}))(t).Weights
	if distance(h, look.Steering) > 1e-12 || !noted(m, "wng-out-of-reach") {
		t.Error("a floor out of reach did not give delay-and-sum and a warning")
	}
}

func TestAveragingKeepsAReflectionFromCancellingTheSignal(t *testing.T) {
	s := small(20)
	s.Snapshots, s.Reflections = 2000, []sim.Source{source(-15, 0)}
	s.Array.Gains = make([]complex128, 24)
	for i := range s.Array.Gains {
		s.Array.Gains[i] = cmplx.Rect(1+0.1*math.Sin(float64(i)), float64(i*i))
	}
	o := Options{Method: "mvdr"}
	plain := meanLoss(t, s, Settings{Array: s.Array}, o)
	for _, settings := range []Settings{{ForwardBackward: true}, {Subarray: 12}, {Subarray: 16, ForwardBackward: true}} {
		settings.Array = s.Array
		if loss := meanLoss(t, s, settings, o); loss > plain-10 {
			t.Errorf("%+v loses %.1f dB, against %.1f dB with no averaging", settings, loss, plain)
		}
	}
}

func TestAveragingNeedsItsGeometry(t *testing.T) {
	x, _ := small(5).Draw(1, 0)
	uneven, near := array.Line(24, 0.5), array.Line(24, 0.5)
	uneven.Positions[3].Y, near.Focus = 1.3, 30
	for _, geometry := range []*array.Array{nil, uneven, near} {
		for _, settings := range []Settings{{Array: geometry, ForwardBackward: true}, {Array: geometry, Subarray: 8}} {
			if _, err := FromSnapshots(x, settings).Spikes(); err == nil {
				t.Errorf("%+v was accepted", settings)
			}
		}
	}
}

func TestWhiteningRestoresTheModel(t *testing.T) {
	s := small(5)
	s.NoiseCorrelation = -0.9
	plain := meanLoss(t, s, Settings{}, Options{})
	for _, snapshots := range []int{2000, 24, 12} {
		noise, _ := sim.Scene{Array: s.Array, Snapshots: snapshots, Beta: 5, SignalAbsent: true, NoiseCorrelation: -0.9}.Draw(9, 0)
		r := must(scatter.Estimate(noise, scatter.Options{}))(t)
		settings := Settings{Array: s.Array, NoiseScatter: r.Scatter, NoiseSnapshots: snapshots}
		if loss := meanLoss(t, s, settings, Options{}); loss > plain+1 || snapshots == 2000 && loss > plain-2 {
			t.Errorf("with %d snapshots of noise the loss is %.1f dB, against %.1f dB with none", snapshots, loss, plain)
		}
		if loss := meanLoss(t, s, settings, Options{Method: "auto"}); snapshots == 2000 && loss > 0.3 {
			t.Errorf("auto loses %.1f dB after whitening", loss)
		}
		x, _ := s.Draw(1, 0)
		if spikes := must(FromSnapshots(x, settings).Spikes())(t); snapshots == 2000 && len(spikes.T) != 3 {
			t.Errorf("%d spikes after whitening, want 3", len(spikes.T))
		}
	}
}
