package calibrate

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
)

// sceneOf returns a signal at 10°, and interferers of 42 dB, in Gaussian noise at 16 sensors.
func sceneOf(snr float64, snapshots int, interferers ...float64) sim.Scene {
	s := sim.Scene{Array: array.Line(16, 0.5), Snapshots: snapshots, Beta: math.Inf(1), Signal: sim.Source{Direction: array.Direction{Azimuth: 10}, Power: snr}}
	for _, azimuth := range interferers {
		s.Interferers = append(s.Interferers, sim.Source{Direction: array.Direction{Azimuth: azimuth}, Power: 42})
	}
	return s
}

// covarianceOf returns that of a trial of s.
func covarianceOf(s sim.Scene, g *sim.Generator) Covariance {
	n, x := float64(s.Snapshots), mat.NewCDense(s.Snapshots, len(s.Array.Positions), nil)
	g.Fill(x.RawCMatrix().Data)
	return Covariance{linalg.Gram(x, slices.Repeat([]float64{1 / n}, s.Snapshots)), n}
}

// find calibrates on a trial of s, and also returns the true gains.
func find(t *testing.T, s sim.Scene, trial uint64, known bool) (Finding, []complex128) {
	t.Helper()
	g := s.Start(1, trial)
	var look []complex128
	if known {
		look = s.Array.Steering(s.Signal.Direction)
	}
	f, err := Find([]Covariance{covarianceOf(s, g)}, s.Array, look)
	if err != nil {
		t.Fatal(err)
	}
	return f, g.Errors.Gains
}

// miss returns the RMS error of some gains, but for a common factor.
func miss(got, want []complex128) float64 {
	if got == nil {
		return math.Inf(1)
	}
	return math.Sqrt(max(0, 1-Match(got, want)))
}

func TestOneSourceGivesAnyGainsToTheStatedError(t *testing.T) {
	for _, noisy := range []float64{0, 25} {
		s := sceneOf(25, 400)
		s.GainError, s.PhaseError, s.NoisySensor = 0.1, 180, noisy
		for trial := range uint64(10) {
			f, want := find(t, s, trial, true)
			// The noisy sensor's own gain is less sure than the rest.
			if e, stated := miss(f.Gains, want), math.Sqrt(f.Variance); e > (1.6+noisy/5)*stated || e < stated/2 {
				t.Errorf("trial %d, a sensor %g dB noisy: the error is %.4f, and said to be %.4f", trial, noisy, e, stated)
			}
		}
	}
}

func TestTheKnownSourceNeedNotBeTheStrongest(t *testing.T) {
	for _, interferers := range [][]float64{{-30}, {-30, 45, 60}} {
		s := sceneOf(28, 200, interferers...)
		s.GainError, s.PhaseError = 0.05, 8
		for trial := range uint64(5) {
			if f, want := find(t, s, trial, true); miss(f.Gains, want) > 0.015 || f.Doubtful {
				t.Errorf("%v, trial %d: the error is %.4f", interferers, trial, miss(f.Gains, want))
			}
		}
	}
	absent := sceneOf(0, 200, -30, 45)
	absent.SignalAbsent = true
	if f, _ := find(t, absent, 0, true); f.Gains != nil || !f.Sourced {
		t.Error("gains were found from a source that is not there")
	}
}

func TestNoiseGivesNoGains(t *testing.T) {
	for _, snapshots := range []int{3, 20, 2000} {
		s := sceneOf(0, snapshots)
		s.SignalAbsent = true
		for trial := range uint64(20) {
			if f, _ := find(t, s, trial, trial%2 == 0); f.Sourced {
				t.Errorf("%d snapshots, trial %d: a source was found", snapshots, trial)
			}
		}
	}
}

// sidelobe returns the highest sidelobe, in dB, of a half-wavelength line with a taper.
func sidelobe(taper []complex128) float64 {
	const points = 2048
	pattern := make([]float64, points)
	for k := range pattern {
		var sum complex128
		for i, w := range taper {
			sum += w * cmplx.Rect(1, 2*math.Pi*float64(k*i)/points)
		}
		pattern[k] = linalg.AbsSquared(sum)
	}
	top, null := floats.MaxIdx(pattern), points/len(taper)
	pattern = slices.Concat(pattern[top:], pattern[:top])
	return 10 * math.Log10(slices.Max(pattern[null:points-null])/pattern[0])
}

// With -v this prints the figures of docs/sonar.md.
func TestBlindGainsRestoreTheSidelobes(t *testing.T) {
	const trials = 50
	perfect, random := sidelobe(slices.Repeat([]complex128{1}, 16)), sim.NewRandom(2, 0)
	var plain, matched, equalised []float64
	for trial := range uint64(trials) {
		s := sceneOf(17, 64, -60+20*random.Float64(), -30+20*random.Float64(), 30+30*random.Float64())
		s.GainError, s.PhaseError = 0.05*math.Sqrt2, 3.5 // 5 % in size, and 4.5° in all
		f, truth := find(t, s, trial, false)
		plain = append(plain, sidelobe(truth)-perfect)
		matched = append(matched, sidelobe(cmplxs.MulConjTo(make([]complex128, 16), truth, f.Gains))-perfect)
		equalised = append(equalised, sidelobe(Over(truth, f.Gains))-perfect)
	}
	for name, rise := range map[string][]float64{"uncalibrated": plain, "calibrated": matched, "calibrated and equalised": equalised} {
		t.Logf("%s: sidelobes rise by %.2f dB on average, and %.2f at worst", name, floats.Sum(rise)/trials, slices.Max(rise))
	}
	if floats.Sum(matched)/trials > 0.3 || slices.Max(equalised) > 0.2 {
		t.Error("the sidelobes are not those of a perfect array")
	}
}

func TestJoinFindsDelaysPastAStrayBin(t *testing.T) {
	const width = 25
	random := sim.NewRandom(3, 0)
	for _, lowest := range []float64{500, -400, 2.4e9} {
		want := Calibration{Gains: []complex128{1, 1.2i, 0, -0.8, 0.9 + 0.3i}, Delays: []float64{3e-3, -2e-3, 0, 1e-5, -1.01e-3}}
		var estimates []Estimate
		for bin := range 40 {
			e := Estimate{Frequency: lowest + width*float64(bin), Variance: 1e-4}
			e.Gains = want.At(e.Frequency)
			for _, i := range []int{0, 1, 3, 4} {
				if e.Gains[i] += 0.01 * sim.Gaussian(random); bin%13 == 5 {
					e.Gains[i], e.Variance = sim.Gaussian(random), 1e-5
				}
			}
			cmplxs.Scale(sim.Gaussian(random), e.Gains)
			estimates = append(estimates, e)
		}
		got := Join(estimates, width)
		if !floats.EqualApprox(got.Delays, want.Delays, 3e-6) || miss(got.At(lowest+300), want.At(lowest+300)) > 0.005 || got.Gains[2] != 0 || got.Error > 0.005 {
			t.Errorf("from %g Hz: got %v", lowest, got)
		}
	}
}

func TestAToneGivesNoDelays(t *testing.T) {
	var estimates []Estimate
	for bin, variance := range []float64{1e-3, 1e-4, 1e-6, 1e-5, 1e-3} {
		estimates = append(estimates, Estimate{[]complex128{1, cmplx.Rect(1, 0.1*float64(bin))}, variance, float64(100 + bin)})
	}
	if got := Join(estimates, 1); got.Delays != nil || miss(got.Gains, estimates[2].Gains) > 1e-6 {
		t.Errorf("got %v", got)
	}
}

func TestHeldIsThePowerInTheSpan(t *testing.T) {
	covariance := mat.NewCDense(3, 3, []complex128{5, 0, 0, 0, 3, 0, 0, 0, 2})
	if held, total := Held(covariance, [][]complex128{{1, 1i, 1}, {1, 0, 1}, {2, 0, 2}}, []complex128{1, 2, 0}); math.Abs(held-8) > 1e-12 || total != 10 {
		t.Errorf("got %g of %g", held, total)
	}
}
