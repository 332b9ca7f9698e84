package evaluation

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/options"
	"bfkit/internal/sim"
)

var (
	sceneCount = flag.Int("scenes", 3, "the random scenes of each kind that the advice is tried on")
	sceneSeed  = flag.Uint64("scene-seed", 1, "their seed")
)

func truthlessMethods() (names []string) {
	for _, m := range beam.Methods() {
		if !m.NeedsTruth {
			names = append(names, m.Name)
		}
	}
	return names
}

// advise returns the scores made without the truth, and the exact ones.
func advise(t *testing.T, s sim.Scene, trial uint64) (l results.Look, exact []results.Score) {
	t.Helper()
	c := Config{Methods: truthlessMethods()}
	x, truth := s.Draw(1, trial)
	one := newCell(s, x)
	l = sum(t, c, one).Looks[0]
	one.truth, one.options = truth, options.WithTruth(one.options, truth)
	return l, sum(t, c, one).Looks[0].Scores
}

// regret returns how far the true SINR of the method recommended is under that of
// the best one, once the few that are truly best have been taken out of the running.
func regret(l results.Look, exact []results.Score, dropped int) (loss float64, details string) {
	exact = slices.Clone(exact)
	slices.SortStableFunc(exact, func(a, b results.Score) int { return cmp.Compare(b.Merit(), a.Merit()) })
	var scores []results.Score
	for _, e := range exact[dropped:] {
		s := l.Scores[slices.IndexFunc(l.Scores, func(s results.Score) bool { return s.Method == e.Method })]
		s.Verdict = ""
		scores = append(scores, s)
	}
	assignVerdicts(scores, l.Margin)
	picked := slices.IndexFunc(scores, func(s results.Score) bool { return s.Verdict == results.Best })
	if picked < 0 {
		return math.Inf(1), "no method is recommended"
	}
	details = fmt.Sprintf("source %g, doubt %.1f dB:", l.SourceShare.Float(), l.Doubt.Float())
	for _, i := range []int{picked, 0} {
		details += fmt.Sprintf(" %s is estimated at %.1f dB and has %.1f;", scores[i].Method, scores[i].Merit(), exact[dropped+i].Merit())
	}
	return exact[dropped].Merit() - exact[dropped+picked].Merit(), details
}

func toward(azimuth, power float64) sim.Source {
	return sim.Source{Direction: array.Direction{Azimuth: azimuth}, Power: power}
}

func TestAdviceIsNearTheTrueBest(t *testing.T) {
	random := rand.New(rand.NewPCG(*sceneSeed, 0))
	between := func(from, to float64) float64 { return from + (to-from)*random.Float64() }
	aside := func() float64 { return between(12, 70) * float64(1-2*random.IntN(2)) }
	var all, harder []float64
	for _, kind := range []struct {
		name   string
		change func(*sim.Scene)
	}{
		{"plain", func(*sim.Scene) {}},
		{"pointing error", func(s *sim.Scene) { s.PointingError = between(-1, 1) / 3 * s.Array.Beamwidth(array.Direction{}) }},
		{"gain errors", func(s *sim.Scene) { s.GainError = between(0.02, 0.15) }},
		{"echo", func(s *sim.Scene) { s.Reflections = []sim.Source{toward(aside(), between(-10, 0))} }},
		{"close interferer", func(s *sim.Scene) {
			s.Interferers[0].Azimuth = between(0.55, 1.5) * s.Array.Beamwidth(array.Direction{})
		}},
		{"bursts", func(s *sim.Scene) { s.BurstRate = between(0.01, 0.1) }},
		{"coloured noise", func(s *sim.Scene) { s.NoiseCorrelation = between(0.3, 0.9) }},
		{"no signal", func(s *sim.Scene) { s.SignalAbsent = true }},
	} {
		var losses []float64
		for trial := range *sceneCount {
			sensors := 12 * math.Pow(100.0/12, random.Float64())
			s := sim.Paper(int(sensors), int(sensors*2*math.Pow(5, random.Float64())))
			s.Signal.Power, s.Interferers = between(-10, 30), nil
			for range 1 + random.IntN(4) {
				s.Interferers = append(s.Interferers, toward(aside(), between(10, 40)))
			}
			kind.change(&s)
			l, exact := advise(t, s, uint64(trial))
			for dropped, list := range map[int]*[]float64{0: &losses, 2: &harder} {
				loss, details := regret(l, exact, dropped)
				if *list = append(*list, loss); loss > 2 {
					t.Logf("%s, N %d, n %d, SNR %.0f dB, less the best %d, %s", kind.name, int(sensors), s.Snapshots, s.Signal.Power, dropped, details)
				}
			}
		}
		t.Logf("%s: the loss is %.2f dB at the median, and %.1f dB at worst", kind.name, results.Median(losses), slices.Max(losses))
		all = append(all, losses...)
	}
	for name, losses := range map[string][]float64{"all methods": all, "less the two best": harder} {
		median, tail := results.Median(losses), results.Quantile(0.95, losses)
		if t.Logf("%s: %.2f dB at the median, and %.1f dB at the 95th percentile", name, median, tail); median > 0.2 || tail > 3 {
			t.Error("the advice loses too much")
		}
	}
}

// Delay-and-sum's output is then nearly all interference, and a poor measure of the source.
func TestABuriedSourceIsNotTakenForCancelled(t *testing.T) {
	for trial := range uint64(6) {
		s := sim.Paper(16, 100)
		s.Interferers = []sim.Source{toward(10, 45)}
		x, _ := s.Draw(1, trial)
		near(t, "the source's level", scores(t, newCell(s, x), "spiked")[0].SourceKept, 0, 2)
	}
}

func TestTheCapturesOwnSourceIsFoundAndScored(t *testing.T) {
	for name, change := range map[string]func(*sim.Scene){
		"an echo as strong":  func(s *sim.Scene) { s.Signal.Power, s.Reflections = 20, []sim.Source{toward(-20, 0)} },
		"a weaker echo":      func(s *sim.Scene) { s.Signal.Power, s.Reflections = 10, []sim.Source{toward(-20, -3)} },
		"a strong neighbour": func(s *sim.Scene) { s.Interferers[0].Azimuth = 3.7 },
		"a strong signal":    func(s *sim.Scene) { s.Signal.Power, s.Interferers = 30, []sim.Source{toward(-30, 40), toward(25, 40)} },
	} {
		for trial := range uint64(3) {
			s := sim.Paper(16, 200)
			s.Interferers = []sim.Source{toward(-30, 30), toward(25, 30)}
			change(&s)
			l, exact := advise(t, s, trial)
			loss, details := regret(l, exact, 0)
			if l.SourceShare.Float() != 1 || loss > 1 || l.Scores[0].Verdict != "" {
				t.Errorf("%s: das is %q. %s", name, l.Scores[0].Verdict, details)
			}
		}
	}
}

// The model is fitted to a covariance that plays down loud snapshots, but an SINR counts them.
func TestTheSourcesSINRIsTrueInHeavyTails(t *testing.T) {
	for _, m := range []sim.Imperfections{{}, {TimeCorrelation: 0.8}, {NoisySensor: 20}} {
		for _, snr := range []float64{0, 20} {
			s := sim.Paper(16, 4000)
			s.Signal.Power, s.Interferers, s.Imperfections = snr, []sim.Source{toward(40, 30)}, m
			x, truth := s.Draw(1, 0)
			one := newCell(s, x)
			made, err := one.model.Weights(one.looks[0], beam.Options{Method: "auto"})
			if err != nil {
				t.Fatal(err)
			}
			near(t, fmt.Sprintf("with %+v, the SINR", m), scores(t, one, "auto")[0].Estimate, results.Decibels(truth.SINR(made.Weights)), 1)
		}
	}
}

func TestOnlyAClearLeadDisplacesAuto(t *testing.T) {
	for margin, want := range map[float64][]results.Verdict{1: {"", results.Best, ""}, 3: {"", results.AsGood, results.Best}} {
		scores := []results.Score{{Method: "das", Estimate: results.Of(0)}, {Method: "loaded", Estimate: results.Of(7)}, {Method: "auto", Estimate: results.Of(5)}}
		assignVerdicts(scores, results.Of(margin))
		for i, s := range scores {
			if s.Verdict != want[i] {
				t.Errorf("with a margin of %g dB, %s is %q, want %q", margin, s.Method, s.Verdict, want[i])
			}
		}
	}
}
