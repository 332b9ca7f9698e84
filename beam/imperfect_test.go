package beam

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/internal/units"
)

func TestAutoNearsTheOracleOnImperfectArrays(t *testing.T) {
	for name, m := range map[string]sim.Imperfections{
		"phase errors":    {PhaseError: 15},
		"position errors": {PositionError: 0.05},
		"bowed":           {Bow: 0.5},
		"noisy sensor":    {NoisySensor: 25},
		"pulsed":          {Duty: 0.05},
		"oversampled":     {TimeCorrelation: 0.9},
	} {
		s := small(30)
		s.Imperfections, s.Beta = m, math.Inf(1)
		s.Interferers = []sim.Source{source(-33, 45), source(17, 45), source(50, 40)}
		if loss := meanLoss(t, s, Settings{Array: s.Array}, Options{Method: "auto"}); !(loss < 0.5) {
			t.Errorf("%s: auto loses %.2f dB", name, loss)
		}
	}
}

func TestMoreSourcesThanSpikesWereSoughtFor(t *testing.T) {
	s := sim.Paper(160, 320)
	s.Signal.Power, s.Interferers = 30, nil
	for u := 0.1; u < 0.9; u += 0.03 {
		azimuth := math.Asin(u) * 180 / math.Pi
		s.Interferers = append(s.Interferers, source(azimuth, 30), source(-azimuth, 30))
	}
	x, truth := s.Draw(1, 0)
	m, look := FromSnapshots(x, Settings{Array: s.Array}), toward(s.Array, 0)
	best, got := must(m.Weights(look, Options{Method: "oracle", Truth: known(truth)}))(t), must(m.Weights(look, Options{Method: "auto"}))(t)
	if loss := units.Decibels(truth.SINR(best.Weights) / truth.SINR(got.Weights)); !(loss < 0.3) {
		t.Errorf("auto loses %.1f dB with %d interferers: %s", loss, len(s.Interferers), got.Reason)
	}
}

func TestWidenedNullsHoldAnInterfererThatHasMovedOn(t *testing.T) {
	s := small(10)
	x, _ := s.Draw(1, 0)
	random := rand.New(rand.NewPCG(1, 1))
	moved := toward(s.Array, 17+0.3*s.Array.Beamwidth(array.Direction{Azimuth: 17})).Steering
	for name, settings := range map[string]Settings{
		"plain":    {},
		"whitened": {NoiseScatter: linalg.Gram(whiteNoise(random, 2000, 24), nil), NoiseSnapshots: 2000},
	} {
		settings.Array = s.Array
		m := FromSnapshots(x, settings)
		sharp, wide := must(m.Weights(Look{}, Options{Method: "auto"}))(t), must(m.Weights(Look{}, Options{Method: "auto", Widen: 1}))(t)
		if before, after := gain(sharp.Weights, moved), gain(wide.Weights, moved); after > before-15 || linalg.Energy(wide.Weights) > 1.2 {
			t.Errorf("%s: it passes at %.0f dB, and at %.0f dB when widened, with ‖h‖² = %.2f", name, before, after, linalg.Energy(wide.Weights))
		}
	}
}

func TestASignalThatItsEchoesOutweighIsNotNulled(t *testing.T) {
	s := sim.Paper(16, 128)
	s.Signal.Power, s.Interferers = 20, []sim.Source{source(-55, 20), source(18, 30), source(50, 25)}
	s.Reflections = []sim.Source{source(-12, 0), source(-40, 0)}
	for trial := range uint64(12) {
		x, truth := s.Draw(1, trial)
		beam := must(FromSnapshots(x, Settings{Array: s.Array}).Weights(Look{}, Options{Method: "auto"}))(t)
		if sinr := units.Decibels(truth.SINR(beam.Weights)); sinr < 15 {
			t.Errorf("trial %d: the SINR is %.1f dB: %s", trial, sinr, beam.Reason)
		}
	}
}

// A spur has some of its power at any look, and may pass for a signal with many paths.
func TestAutoIsNotLedAstrayByASpur(t *testing.T) {
	line := array.Line(8, 0.5)
	look := toward(line, 20)
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 2))
		x, spur := whiteNoise(random, 64, 8), whiteNoise(random, 1, 8).RawCMatrix().Data
		emit(x, random, spur, 5)
		beam := must(FromSnapshots(x, Settings{Array: line}).Weights(look, Options{Method: "auto"}))(t)
		output := func(h []complex128) float64 { return units.FromDecibels(5)*overlap(h, spur) + linalg.Energy(h) }
		if over := units.Decibels(output(beam.Weights) / output(look.Steering)); over > 6 {
			t.Errorf("seed %d: %.1f dB under delay-and-sum: %s", seed, over, beam.Reason)
		}
	}
}

func TestSpikedWarnsWhereItCancelsTheSignal(t *testing.T) {
	line, random := array.Line(16, 0.5), rand.New(rand.NewPCG(1, 5))
	x, look := whiteNoise(random, 400, 16), toward(line, 10)
	signal := toward(line, 10.8).Steering
	emit(x, random, signal, 45)
	clear := FromSnapshots(x, Settings{})
	if must(clear.Weights(look, Options{}))(t); noted(clear, "cancelling") {
		t.Error("a warning on a lone source")
	}
	// A diffuse field about the look gives the beam the means to cancel it.
	for azimuth := -10.0; azimuth < 30; azimuth++ {
		emit(x, random, toward(line, azimuth).Steering, 10)
	}
	m := FromSnapshots(x, Settings{})
	h := must(m.Weights(look, Options{}))(t).Weights
	if kept := gain(h, signal); kept > -6 || !noted(m, "cancelling") {
		t.Errorf("the beam keeps %.1f dB of the signal, and the notes are %v", kept, m.Notes())
	}
	for _, method := range []string{"self-loaded", "auto"} {
		h := must(m.Weights(look, Options{Method: method}))(t).Weights
		if kept := gain(h, signal); kept < -1.5 || cmplxs.HasNaN(h) {
			t.Errorf("%s keeps %.1f dB of the signal", method, kept)
		}
	}
}
