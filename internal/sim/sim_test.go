package sim

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/internal/linalg"
)

func TestSnapshotsHaveTheTruthsCovariance(t *testing.T) {
	const n = 40000
	for name, vary := range map[string]func(*Scene){
		"paper":      func(*Scene) {},
		"gaussian":   func(s *Scene) { s.Beta = math.Inf(1) },
		"absent":     func(s *Scene) { s.SignalAbsent = true },
		"errors":     func(s *Scene) { s.GainError, s.PointingError = 0.3, 10 },
		"coloured":   func(s *Scene) { s.NoiseCorrelation = 0.8 },
		"reflection": func(s *Scene) { s.Reflections = []Source{{array.Direction{Azimuth: -40}, -2}} },
		"drift":      func(s *Scene) { s.Drift = 40 },
	} {
		s := Paper(5, n)
		s.Beta, s.Interferers = 8, []Source{{array.Direction{Azimuth: 30}, 8}}
		vary(&s)
		x, truth := s.Draw(1, 0)
		sum := linalg.Gram(x, nil)
		for azimuth := -90.0; azimuth < 90; azimuth += 15 {
			h := s.Array.Steering(array.Direction{Azimuth: azimuth})
			got, want := real(cmplxs.Dot(h, linalg.MulVec(sum, linalg.Plain, h)))/n, truth.Rho(h)
			if s.SignalAbsent {
				want /= 1 + truth.SINR(h)
			}
			if math.Abs(got/want-1) > 0.04 {
				t.Errorf("%s: the beam toward %g° has power %g, want %g", name, azimuth, got, want)
			}
		}
	}
}

func TestBurstsHitAtTheirRate(t *testing.T) {
	s := Paper(8, 10000)
	s.Interferers, s.BurstRate = nil, 0.05
	x, _ := s.Draw(1, 0)
	hit := 0
	for j := range s.Snapshots {
		if cmplxs.Norm(x.RawCMatrix().Data[8*j:][:8], 2) > 100 {
			hit++
		}
	}
	if hit < 430 || hit > 570 {
		t.Errorf("%d snapshots of 10000 were hit", hit)
	}
}

func TestDrawsFollowSeedAndTrialAlone(t *testing.T) {
	s := Paper(4, 6)
	draw := func(seed, trial uint64) []complex128 {
		x, _ := s.Draw(seed, trial)
		return x.RawCMatrix().Data
	}
	pieces, g := make([]complex128, 24), s.Start(1, 2)
	g.Fill(pieces[:8])
	g.Fill(pieces[8:])
	if !cmplxs.Equal(pieces, draw(1, 2)) || cmplxs.Equal(pieces, draw(2, 1)) || cmplxs.Equal(pieces, draw(1, 3)) {
		t.Error("draws do not follow their seed and trial")
	}
}

func TestSeriesNoiseHasUnitPower(t *testing.T) {
	s := Paper(3, 50001)
	s.Beta, s.Interferers, s.SignalAbsent = math.Inf(1), nil, true
	bins := make([]Scene, FrameSize/2+1)
	for b := range bins {
		bins[b] = s
	}
	var samples []complex128
	for series := s.StartSeries(1, true, bins); ; {
		rows := series.Next()
		if len(rows) == 0 {
			break
		}
		samples = append(samples, rows...)
	}
	if power := real(cmplxs.Dot(samples, samples)) / float64(len(samples)); len(samples) != 3*s.Snapshots || math.Abs(power-1) > 0.02 {
		t.Errorf("got %d samples of power %g", len(samples), power)
	}
}
