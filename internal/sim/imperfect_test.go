package sim

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/internal/linalg"
)

func imperfect(m Imperfections) Scene {
	return Scene{
		Array: array.Line(6, 0.25), Snapshots: 60000, SignalAbsent: true, Beta: math.Inf(1),
		Interferers: []Source{{array.Direction{Azimuth: 35}, 10}}, Imperfections: m,
	}
}

func TestImperfectSnapshotsHaveTheCovarianceOfTheirTruth(t *testing.T) {
	clean := imperfect(Imperfections{}).Start(1, 0).Truth.Interference.RawCMatrix().Data
	for name, c := range map[string]struct {
		Imperfections
		changes bool // the covariance
	}{
		"phase": {Imperfections{PhaseError: 30}, true}, "position": {Imperfections{PositionError: 0.4}, true},
		"bow": {Imperfections{Bow: 1}, true}, "noisy": {Imperfections{NoisySensor: 10}, true},
		"ambient": {Imperfections{Ambient: new(5.0)}, true}, "offset": {Imperfections{Offset: new(5.0)}, true},
		"duty": {Imperfections{Duty: 0.2}, false}, "correlated": {Imperfections{TimeCorrelation: 0.8}, false},
	} {
		s := imperfect(c.Imperfections)
		x, truth := s.Draw(1, 0)
		got, want := linalg.Gram(x, nil).RawCMatrix().Data, truth.Interference.RawCMatrix().Data
		cmplxs.ScaleReal(1/float64(s.Snapshots), got)
		if miss := cmplxs.Distance(got, want, 2) / cmplxs.Norm(want, 2); miss > 0.03 {
			t.Errorf("%s: the sample covariance is %.1f %% from the truth", name, 100*miss)
		}
		if change := cmplxs.Distance(clean, want, 2) / cmplxs.Norm(clean, 2); change > 0.1 != c.changes {
			t.Errorf("%s: the truth is %.1f %% from a perfect array's", name, 100*change)
		}
	}
}

func TestAmbientNoiseIsIsotropic(t *testing.T) {
	s := imperfect(Imperfections{Ambient: new(20.0)})
	s.Interferers = nil
	r := s.Start(1, 0).Truth.Interference
	for i := 1; i < 4; i++ {
		kd := 2 * math.Pi * 0.25 * float64(i)
		if got, want := r.At(0, i), 100*math.Sin(kd)/kd; cmplx.Abs(got-complex(want, 0)) > 1 {
			t.Errorf("sensors %d apart have the covariance %v, want %.1f", i, got, want)
		}
	}
}

func TestDutyAndTimeCorrelation(t *testing.T) {
	s := imperfect(Imperfections{Duty: 0.05})
	s.Interferers[0].Power = 50
	x, _ := s.Draw(1, 0)
	on := 0.0
	for j := range s.Snapshots {
		if linalg.Energy(linalg.Row(x, j)) > 100 {
			on++
		}
	}
	if duty := on / float64(s.Snapshots); math.Abs(duty-0.05) > 0.005 {
		t.Errorf("the interferer is on in %.3f of the snapshots", duty)
	}
	x, _ = imperfect(Imperfections{TimeCorrelation: 0.9}).Draw(1, 0)
	all := x.RawCMatrix().Data
	if rho := real(cmplxs.Dot(all[6:], all[:len(all)-6])) / linalg.Energy(all); math.Abs(rho-0.9) > 0.01 {
		t.Errorf("neighbouring snapshots have the correlation %.3f", rho)
	}
}
