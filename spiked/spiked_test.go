package spiked

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sim"
	"bfkit/scatter"
)

func diagonal(values ...float64) *mat.CDense {
	z := mat.NewCDense(len(values), len(values), nil)
	for i, v := range values {
		z.Set(i, i, complex(v, 0))
	}
	return z
}

func TestClosedFormsOfTheSampleCovariance(t *testing.T) {
	for _, n := range []int{2, 8, 100, 1e9} {
		for _, strength := range []float64{3, 50, 1e9} {
			c := 4 / float64(n)
			spikes, err := Estimate(diagonal(7*(1+strength)*(1+c/strength), 7, 7, 7), NewBulk(4, n, nil, nil), Options{Sources: 1, FixedSources: true})
			if err != nil || len(spikes.T) != 1 {
				t.Fatalf("n = %d, t = %g: %+v, %v", n, strength, spikes, err)
			}
			for name, pair := range map[string][2]float64{
				"t": {spikes.T[0], strength}, "s": {spikes.S[0], (1 - c/strength/strength) / (1 + c/strength)},
				"noise": {spikes.Noise, 7}, "edge": {spikes.Edge, 7 * math.Pow(1+math.Sqrt(c), 2)},
			} {
				if !scalar.EqualWithinRel(pair[0], pair[1], 1e-9) {
					t.Errorf("n = %d, t = %g: %s is %g, want %g", n, strength, name, pair[0], pair[1])
				}
			}
		}
	}
}

func TestMergingSnapshotsKeepsTheBulk(t *testing.T) {
	const n = 20 * mostAtoms
	random, u, tau := rand.New(rand.NewPCG(1, 2)), make([]float64, n), make([]float64, n)
	var atoms []atom
	for j := range u {
		tau[j] = random.ExpFloat64()
		u[j] = 1.2 / (0.2 + tau[j])
		atoms = append(atoms, atom{1.0 / n, u[j], u[j] * tau[j]})
	}
	merged, whole := NewBulk(4096, n, u, tau), bulkOf(4096, n, atoms, 1)
	got, _ := merged.spike(merged.locate(1.1 * whole.edge))
	want, _ := whole.spike(whole.locate(1.1 * whole.edge))
	if len(merged.bs) > mostAtoms || !scalar.EqualWithinRel(merged.edge, whole.edge, 1e-8) || !scalar.EqualWithinRel(got, want, 1e-8) {
		t.Errorf("edge %g and t %g, want %g and %g", merged.edge, got, whole.edge, want)
	}
}

func TestQuietLeavesBurstsAndPaddingOut(t *testing.T) {
	if got := NewBulk(2, 4, []float64{1, 1, 1, 0.1, 0}, []float64{0.01, 0.02, 0.03, 3.94, 0}).Quiet(); math.Abs(got-0.02) > 1e-15 {
		t.Errorf("got %g, want 0.02", got)
	}
}

func estimate(t *testing.T, x *mat.CDense) *Spikes {
	t.Helper()
	r, err := scatter.Estimate(x, scatter.Options{})
	if err != nil {
		t.Fatal(err)
	}
	_, sensors := x.Dims()
	spikes, err := Estimate(r.Scatter, NewBulk(sensors, r.Snapshots, r.U, r.Tau), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return spikes
}

func TestNoiseAloneHasNoSpikes(t *testing.T) {
	s := sim.Paper(24, 60)
	s.SignalAbsent, s.Interferers = true, nil
	for trial := range uint64(100) {
		x, _ := s.Draw(1, trial)
		if spikes := estimate(t, x); len(spikes.T) > 0 || spikes.Eigenvectors != nil {
			t.Errorf("trial %d: t = %v", trial, spikes.T)
		}
	}
}

func paperLimit(t *testing.T, sensors int) *Limit {
	t.Helper()
	_, truth := sim.Paper(sensors, 1).Draw(1, 0)
	covariance := truth.Interference
	for i, a := range truth.Signal {
		for j, b := range truth.Signal {
			covariance.Set(i, j, covariance.At(i, j)+a*complex(real(b), -imag(b))*complex(truth.SignalPower, 0))
		}
	}
	limit, err := Equivalent(covariance, truth.Signal, 2*sensors, 0.2, 5)
	if err != nil {
		t.Fatal(err)
	}
	return limit
}

func TestEquivalentInThePapersScene(t *testing.T) {
	for sensors, want := range map[int]float64{20: 4.220, 40: 4.194, 100: 4.167} {
		l := paperLimit(t, sensors)
		if math.Abs(l.Rho-want) > 1e-3 || math.Abs(l.RhoMin-want) > 1e-3 || l.Rho < l.RhoMin-1e-9 {
			t.Errorf("N = %d: ρ̄ = %.4f and ρ_min = %.4f, want %.3f", sensors, l.Rho, l.RhoMin, want)
		}
		if math.Abs(l.Gamma-23.4) > 0.1 || math.Abs(l.Edge-0.30) > 0.01 {
			t.Errorf("γ = %.2f and S = %.3f, want 23.4 and 0.30", l.Gamma, l.Edge)
		}
	}
	if _, err := Equivalent(diagonal(1, 1), []complex128{1, 0}, 2, 0.2, 5); err == nil {
		t.Error("n = N was accepted")
	}
}

func TestOutputPowerApproachesTheEquivalent(t *testing.T) {
	const trials = 12
	previous := math.Inf(1)
	for _, sensors := range []int{20, 50, 125} {
		gap := -paperLimit(t, sensors).Rho
		for trial := range uint64(trials) {
			x, truth := sim.Paper(sensors, 2*sensors).Draw(1, trial)
			spikes := estimate(t, x)
			w, _ := spikes.Shrinkage(truth.Signal, Present, 1)
			gap += truth.Rho(spikes.Weights(truth.Signal, w)) / trials
		}
		if !(gap > 0 && gap < 0.75*previous) {
			t.Errorf("N = %d: the gap is %.3f, after %.3f", sensors, gap, previous)
		}
		previous = gap
	}
}
