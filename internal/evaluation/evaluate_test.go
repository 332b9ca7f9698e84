package evaluation

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/options"
	"bfkit/internal/sim"
)

// baseScene has 16 sensors in Gaussian noise, two interferers and no wanted signal.
func baseScene(snapshots int) sim.Scene {
	s := sim.Paper(16, snapshots)
	s.Beta, s.SignalAbsent, s.Interferers = math.Inf(1), true, s.Interferers[2:4]
	return s
}

func newCell(s sim.Scene, x *mat.CDense) cell {
	settings := beam.Settings{Array: s.Array}
	return cell{frequency: math.NaN(), model: beam.FromSnapshots(x, settings), snapshots: x, settings: settings,
		looks: []beam.Look{{Steering: s.Array.Steering(array.Direction{})}}}
}

func sum(t *testing.T, c Config, cells ...cell) results.Capture {
	t.Helper()
	all := newTotals(c, []results.Look{{Name: "0°"}}, true)
	for _, one := range cells {
		s, err := score(one, c)
		if err != nil {
			t.Fatal(err)
		}
		all.add(s)
	}
	return all.capture("test")
}

func scores(t *testing.T, one cell, methods ...string) []results.Score {
	t.Helper()
	return sum(t, Config{Methods: methods}, one).Looks[0].Scores
}

func near(t *testing.T, what string, got results.Number, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got.Float()-want) <= tolerance) {
		t.Errorf("%s is %.3f, want %.3f ± %g", what, got.Float(), want, tolerance)
	}
}

func TestEstimatesAgreeWithTheTruth(t *testing.T) {
	s := baseScene(2000)
	x, truth := s.Draw(1, 0)
	one := newCell(s, x)
	estimated := scores(t, one, "das", "spiked")
	one.truth, one.options = truth, options.WithTruth(one.options, truth)
	exact := scores(t, one, "das", "spiked", "oracle")
	near(t, "the estimated gain", estimated[1].Gain, exact[1].Gain.Float(), 0.3)
	near(t, "the test signal's SINR", estimated[1].TestOn, 10, 0.5)
	near(t, "the white-noise gain", exact[0].WhiteNoiseGain, results.Decibels(16), 1e-9)
	near(t, "the sidelobe", exact[0].Sidelobe, -13.15, 0.05)
	near(t, "the oracle's loss", exact[2].Loss, 0, 1e-9)
	near(t, "the null", exact[0].Nulls[1], results.Decibels(Response(one.looks[0].Steering, truth.Interferers[1])), 1e-9)
	if exact[1].Verdict != results.Best || exact[2].Verdict != results.Bound {
		t.Errorf("the verdicts are %q and %q", exact[1].Verdict, exact[2].Verdict)
	}
}

// With barely more snapshots than sensors SMI is quietest on its own training data, and poor on any other.
func TestScoresAreOnHeldBackSnapshots(t *testing.T) {
	s := baseScene(24)
	s.Interferers = nil
	x, _ := s.Draw(1, 0)
	if smi := scores(t, newCell(s, x), "smi")[0]; !(smi.Gain.Float() < -3) {
		t.Errorf("smi gains %.1f dB on white noise", smi.Gain.Float())
	}
}

func TestCancellationIsExposed(t *testing.T) {
	s := baseScene(2000)
	x, _ := s.Draw(1, 0)
	for _, geometric := range []bool{true, false} {
		one := newCell(s, x)
		if !geometric {
			one.settings.Array = nil
		}
		got := sum(t, Config{Methods: []string{"smi", "auto"}, TestSNR: new(20.0)}, one).Looks[0].Scores
		if got[0].Verdict != results.Cancels || got[1].Verdict != results.Best || got[0].Sidelobe.Known() != geometric {
			t.Errorf("geometry %v: got %+v", geometric, got)
		}
	}
}

func TestCancellingTheCapturesOwnSignalDoesNotWin(t *testing.T) {
	s := baseScene(2000)
	s.SignalAbsent, s.Signal.Power, s.PointingError = false, 30, 1
	x, _ := s.Draw(1, 0)
	got := scores(t, newCell(s, x), "smi", "das")
	if smi := got[0]; !(smi.Gain.Float() > 10 && smi.SourceKept.Float() < -20) || smi.Verdict != results.Cancels || got[1].Verdict != results.Best {
		t.Errorf("got %+v", got)
	}
}

func TestScoresDoNotDependOnUnitsOrRivals(t *testing.T) {
	s := baseScene(64)
	x, _ := s.Draw(1, 0)
	want := scores(t, newCell(s, x), "smi", "spiked")[1]
	cmplxs.Scale(1e-9, x.RawCMatrix().Data)
	one := newCell(s, x)
	cmplxs.Scale(4, one.looks[0].Steering)
	got := scores(t, one, "spiked")[0]
	near(t, "the test SINR", got.TestOff, want.TestOff.Float(), 1e-5)
	near(t, "the sidelobe", got.Sidelobe, want.Sidelobe.Float(), 1e-5)
	near(t, "the power", got.Power, want.Power.Float()-180-results.Decibels(16), 1e-5)
}

func TestOwnWeightsAreScaledAndCellsPooled(t *testing.T) {
	s := baseScene(40)
	var cells []cell
	power := 0.0
	for trial := range 2 {
		x, _ := s.Draw(1, uint64(trial))
		cmplxs.ScaleReal(float64(1+9*trial), x.RawCMatrix().Data)
		one := newCell(s, x)
		a := one.looks[0].Steering
		one.block, one.user = trial, []*mat.CDense{mat.NewCDense(1, 16, cmplxs.ScaleTo(make([]complex128, 16), 7i, a))}
		for j := range 40 {
			power += Response(a, linalg.Row(x, j)) / 80
		}
		cells = append(cells, one)
	}
	own := sum(t, Config{Own: []string{"mine"}}, cells...).Looks[0].Scores[0]
	near(t, "the power", own.Power, results.Decibels(power), 1e-9)
	near(t, "the gain", own.Gain, 0, 1e-9)
}

func diagnosisOf(t *testing.T, s sim.Scene, trial uint64, spoil func(x []complex128, j int)) results.Diagnosis {
	t.Helper()
	x, _ := s.Draw(1, trial)
	for j := 0; j < s.Snapshots && spoil != nil; j++ {
		spoil(linalg.Row(x, j), j)
	}
	one := newCell(s, x)
	one.snapshots, one.looks = nil, nil
	d, err := diagnose(one)
	if err != nil {
		t.Fatal(err)
	}
	var all diagnoses
	all.add(d)
	return all.sum(d)
}

func TestCleanDataRaiseNoAlarm(t *testing.T) {
	for trial := range uint64(60) {
		s := baseScene([]int{12, 32, 400}[trial%3])
		if trial%2 == 0 {
			s.Beta = 5
		}
		d := diagnosisOf(t, s, trial, nil)
		if d.Coloured.Float() != 0 || d.Faults != nil || (d.Tails.Float() > 3) != (s.Beta == 5) && s.Snapshots > 12 {
			t.Errorf("trial %d, n = %d, β = %g: %+v", trial, s.Snapshots, s.Beta, d)
		}
	}
}

func TestDiagnosisFindsWhatIsWrong(t *testing.T) {
	s := baseScene(400)
	random := rand.New(rand.NewPCG(1, 2))
	d := diagnosisOf(t, s, 0, func(x []complex128, j int) {
		x[1], x[4], x[9], x[12] = 0, x[3], 10*x[9], 11*sim.Gaussian(random)
		if j == 77 {
			for i := range x {
				x[i] *= complex(float64(100*i), 0)
			}
			x[4] = x[3]
		}
	})
	want := []results.Fault{{Sensor: 1, Cause: "dead"}, {Sensor: 4, Cause: "a copy of sensor 3"},
		{Sensor: 9, Cause: "far louder than the others"}, {Sensor: 12, Cause: "deaf to what the others hear"}}
	if !slices.Equal(d.Faults, want) || !slices.Equal(d.Lightest, []int{77}) {
		t.Errorf("faults %v, lightest %v", d.Faults, d.Lightest)
	}
	s.NoiseCorrelation = 0.7
	if d := diagnosisOf(t, s, 0, nil); d.Coloured.Float() != 1 {
		t.Errorf("coloured noise passes for white: %+v", d)
	}
}
