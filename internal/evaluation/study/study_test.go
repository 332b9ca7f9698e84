package study

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/sim"
)

func run(t *testing.T, p Plan, trials int, methods ...string) []results.Point {
	t.Helper()
	studies, err := Run([]Plan{p}, Config{Trials: trials, Seed: 1, Methods: methods})
	if err != nil {
		t.Fatal(err)
	}
	return studies[0].Points
}

func TestMeanRhoApproachesItsEquivalent(t *testing.T) {
	p := Plan{kind: equivalent}
	for _, n := range []int{20, 50, 125} {
		p.Cases = append(p.Cases, Case{Scene: sim.Paper(n, 2*n)})
	}
	last := math.Inf(1)
	for scene := range slices.Chunk(run(t, p, 24, results.Printed), 3) {
		least, mean, limit := scene[0].Rho.Float(), scene[1].Rho.Float(), scene[2].Rho.Float()
		gap := mean - limit
		if !(limit >= least-1e-9 && gap > 0 && gap < 0.7*last) {
			t.Errorf("ρ_min %.3f, equivalent %.3f, mean %.3f, after a gap of %.3f", least, limit, mean, last)
		}
		last = gap
	}
	if last > 0.25 {
		t.Errorf("the gap is still %.3f at N = 125", last)
	}
}

// Reed, Mallett and Brennan: with signal-free Gaussian training, the mean SINR of
// SMI is (n − N + 2)/(n + 1) of the oracle's.
func TestIntervalHoldsTheKnownLossOfSMI(t *testing.T) {
	scene := sim.Paper(12, 24)
	scene.Beta, scene.SignalAbsent = math.Inf(1), true
	points := run(t, Plan{Cases: []Case{{Scene: scene}}}, 400, "smi")
	want := points[0].SINR.Float() + results.Decibels(14.0/25)
	if low, high := points[1].SINRLow.Float(), points[1].SINRHigh.Float(); !(low < want && want < high && high-low < 0.2) {
		t.Errorf("the interval is %.3f to %.3f dB, want a narrow one about %.3f", low, high, want)
	}
}

func TestAMethodThatCannotRunLeavesTheOthers(t *testing.T) {
	points := run(t, Plan{Cases: []Case{{Scene: sim.Paper(16, 8)}}}, 2, "smi", "spiked")
	if smi, spiked := points[1], points[2]; smi.SINR.Known() || smi.Note == "" || !spiked.SINR.Known() {
		t.Errorf("got %+v", points)
	}
}

func TestThreadsDoNotChangeTheNumbers(t *testing.T) {
	p := Plan{kind: beampattern, Cases: []Case{{Scene: sim.Paper(12, 30)}}}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := run(t, p, 9, "spiked")
	runtime.GOMAXPROCS(3)
	if !reflect.DeepEqual(one, run(t, p, 9, "spiked")) {
		t.Error("one thread and three differ")
	}
	atLook := func(p results.Point) bool { return p.Method == "spiked" && p.Value.Float() == 0 }
	if look := one[slices.IndexFunc(one, atLook)]; !look.Response.Known() || math.Abs(look.Response.Float()) > 1e-9 {
		t.Errorf("the response toward the look is %+v, want 0 dB", look)
	}
}

func TestRandomScenesKeepTheirBounds(t *testing.T) {
	for _, c := range random().Cases {
		for trial := range uint64(30) {
			s := c.draw(1, trial)
			n := len(s.Array.Positions)
			if err := s.Check(); err != nil || n < 16 || n > 128 || 2*s.Snapshots < n || s.Snapshots > 10*n || len(s.Interferers) < 1 || len(s.Interferers) > 8 {
				t.Errorf("%s, trial %d: %v, %+v", c.Name, trial, err, s)
			}
		}
	}
}
