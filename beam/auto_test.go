package beam

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
)

func TestReconstructionNearsTheOracle(t *testing.T) {
	for name, change := range map[string]func(*sim.Scene){
		"plain":                  func(*sim.Scene) {},
		"pointing error":         func(s *sim.Scene) { s.PointingError = 2 },
		"120 dB interferers":     func(s *sim.Scene) { s.Interferers = []sim.Source{source(-33, 120), source(17, 100)} },
		"interferers in a beam":  func(s *sim.Scene) { s.Interferers = append(s.Interferers, source(18, 25)) },
		"interferer at endfire":  func(s *sim.Scene) { s.Interferers = append(s.Interferers, source(89, 30)) },
		"more than half as many": func(s *sim.Scene) { s.Array, s.Interferers = array.Line(8, 0.5), fiveAround() },
		"reflection":             func(s *sim.Scene) { s.Reflections = []sim.Source{source(-15, -2)} },
		"near field":             func(s *sim.Scene) { s.Array.Focus = 15 },
		"conjugate":              func(s *sim.Scene) { s.Array.Conjugate, s.PointingError = true, 1 },
		"aliased":                func(s *sim.Scene) { s.Array, s.PointingError = array.Line(24, 2), 0.3 },
		"volume": func(s *sim.Scene) {
			for i := range s.Array.Positions {
				k := float64(i)
				s.Array.Positions[i] = r3.Vec{X: 2 * math.Sin(k*k), Y: 2 * math.Cos(2.4*k), Z: math.Sin(1.7 * k)}
			}
			s.Interferers[0].Elevation, s.Interferers[1].Elevation, s.PointingError = 40, -25, 2
		},
	} {
		s := small(25)
		change(&s)
		for _, method := range []string{"reconstruct", "auto"} {
			if loss := meanLoss(t, s, Settings{Array: s.Array}, Options{Method: method}); !(loss < 0.3) {
				t.Errorf("%s: %s loses %.2f dB", name, method, loss)
			}
		}
	}
}

func fiveAround() []sim.Source {
	return []sim.Source{source(-60, 30), source(-38, 30), source(-20, 30), source(22, 30), source(45, 30)}
}

func TestSourcesAtOtherRangesAreFound(t *testing.T) {
	s := small(25)
	focused := array.Line(24, 0.5)
	s.SignalAbsent = true
	s.Array.Focus = 25
	x, truth := s.Draw(1, 0)
	focused.Focus = 15
	beam := must(FromSnapshots(x, Settings{Array: focused}).Weights(toward(focused, 0), Options{Method: "auto"}))(t)
	if leak := gain(beam.Weights, truth.Interferers[1]); leak > -50 || beam.Choice != choiceModel {
		t.Errorf("an interferer passes at %.0f dB: %s", leak, beam.Reason)
	}
}

func TestTwoSourcesInTheSector(t *testing.T) {
	s := small(15)
	s.Snapshots, s.Interferers = 400, append(s.Interferers, source(2, 25))
	x, truth := s.Draw(1, 0)
	m, look := FromSnapshots(x, Settings{Array: s.Array}), toward(s.Array, 0)
	both := must(m.Weights(look, Options{Method: "reconstruct"}))(t).Weights
	if steered := overlap(both, truth.Interferers[2]) / real(cmplxs.Dot(both, both)); steered < 0.98 {
		t.Errorf("reconstruct has %.2f of its gain on the stronger source", steered)
	}
	for _, o := range []Options{{Method: "auto"}, {Method: "reconstruct", Sector: 1}} {
		if leak := gain(must(m.Weights(look, o))(t).Weights, truth.Interferers[2]); leak > -20 {
			t.Errorf("%+v passes the neighbour at %.0f dB", o, leak)
		}
	}
}

func TestSpikeWithNoDirectionIsNulled(t *testing.T) {
	s := small(0)
	x, _ := s.Draw(1, 0)
	stray := make([]complex128, 24)
	for i := range stray {
		stray[i] = cmplx.Rect(1/math.Sqrt(24), float64(i*i*i))
	}
	for j := range s.Snapshots {
		cmplxs.AddScaled(linalg.Row(x, j), cmplx.Rect(100, float64(j*j)), stray)
	}
	for _, method := range []string{"reconstruct", "auto"} {
		h := must(FromSnapshots(x, Settings{Array: s.Array}).Weights(toward(s.Array, 0), Options{Method: method}))(t).Weights
		if leak := gain(h, stray); leak > -45 {
			t.Errorf("%s passes it at %.0f dB", method, leak)
		}
	}
}

func TestAutoNullsARareInterferer(t *testing.T) {
	s := small(-10)
	s.Snapshots, s.Beta = 400, math.Inf(1)
	x, _ := s.Draw(1, 0)
	rare := toward(s.Array, 7).Steering
	for j := 0; j < s.Snapshots; j += 130 {
		cmplxs.AddScaled(linalg.Row(x, j), cmplx.Rect(300, float64(j)), rare)
	}
	m := FromSnapshots(x, Settings{Array: s.Array})
	robust, beam := must(m.Weights(toward(s.Array, 0), Options{}))(t), must(m.Weights(toward(s.Array, 0), Options{Method: "auto"}))(t)
	if before, after := gain(robust.Weights, rare), gain(beam.Weights, rare); after > before-15 {
		t.Errorf("it passes spiked at %.0f dB and auto at %.0f dB: %s", before, after, beam.Reason)
	}
}

func TestAutoWithLessToGoOn(t *testing.T) {
	s := small(15)
	s.GainError = 0.1
	spiked := meanLoss(t, s, Settings{}, Options{})
	if loss := meanLoss(t, s, Settings{}, Options{Method: "auto"}); loss > spiked+0.3 {
		t.Errorf("with no geometry auto loses %.1f dB, and spiked %.1f dB", loss, spiked)
	}
	s = small(0)
	s.NoiseCorrelation = 0.8
	x, truth := s.Draw(1, 0)
	direct, look := FromSnapshots(x, Settings{Array: s.Array}), toward(s.Array, 0)
	loaded := must(direct.Weights(look, Options{Method: "loaded"}))(t)
	stored := FromSpikes(must(direct.Scatter())(t), must(direct.Spikes())(t), Settings{Array: s.Array})
	if beam := must(stored.Weights(look, Options{Method: "auto"}))(t); truth.SINR(beam.Weights) < 0.8*truth.SINR(loaded.Weights) {
		t.Errorf("from spikes auto has an SINR of %.3f, and loaded %.3f", truth.SINR(beam.Weights), truth.SINR(loaded.Weights))
	}
	if must(direct.Weights(look, Options{}))(t); !noted(direct, "try-auto") {
		t.Error("spiked gave no hint on coloured noise")
	}
}
