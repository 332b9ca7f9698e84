package beam

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/scatter"
)

// eachMethod runs test on every method, with the truth for those that need it.
func eachMethod(t *testing.T, truth *sim.Truth, test func(*testing.T, Options)) {
	for _, m := range table {
		t.Run(m.Name, func(t *testing.T) { test(t, Options{Method: m.Name, Truth: known(truth)}) })
	}
}

func scaled(x *mat.CDense, factor complex128) *mat.CDense {
	n, sensors := x.Dims()
	return mat.NewCDense(n, sensors, cmplxs.ScaleTo(make([]complex128, n*sensors), factor, x.RawCMatrix().Data))
}

func TestWeightsIgnoreUnits(t *testing.T) {
	s := small(10)
	s.GainError = 0.05
	x, truth := s.Draw(1, 0)
	eachMethod(t, truth, func(t *testing.T, o Options) {
		look := toward(s.Array, 0)
		want := must(FromSnapshots(x, Settings{Array: s.Array}).Weights(look, o))(t).Weights
		cmplxs.Scale(3i, look.Steering)
		for _, factor := range []complex128{1e18, 1e-18i} {
			h := must(FromSnapshots(scaled(x, factor), Settings{Array: s.Array}).Weights(look, o))(t).Weights
			if response := cmplxs.Dot(h, look.Steering); cmplx.Abs(response-1) > 1e-12 {
				t.Errorf("hᴴa = %v", response)
			}
			if cmplxs.Scale(-3i, h); distance(h, want) > 1e-4 {
				t.Errorf("scaling the data by %v moved the weights by %g", factor, distance(h, want))
			}
		}
	})
}

func TestInverseMethodsMatchTheirClosedForms(t *testing.T) {
	s := small(5)
	x, truth := s.Draw(1, 0)
	m, look := FromSnapshots(x, Settings{}), toward(s.Array, 0)
	z, spikes := must(m.Scatter())(t), must(m.Spikes())(t)
	loaded, floor := scaled(z.Scatter, 1), 0.0
	for j, u := range z.U {
		floor += spikes.Noise * u * z.Tau[j] / float64(len(z.U))
	}
	for i := range look.Steering {
		loaded.Set(i, i, loaded.At(i, i)+complex(7*floor, 0))
	}
	projection := linalg.MulVec(spikes.Eigenvectors, linalg.Plain, linalg.MulVec(spikes.Eigenvectors, linalg.Adjoint, look.Steering))
	for name, form := range map[string]struct {
		r *mat.CDense
		a []complex128
	}{
		"smi": {linalg.Gram(x, nil), look.Steering}, "mvdr": {z.Scatter, look.Steering}, "loaded": {loaded, look.Steering},
		"eigenspace": {z.Scatter, projection}, "oracle": {truth.Interference, truth.Signal},
	} {
		want := must(linalg.NewCholesky(form.r))(t).SolveVec(form.a)
		distortionless(want, look.Steering)
		got := must(m.Weights(look, Options{Method: name, Loading: new(7.0), Truth: known(truth)}))(t)
		if d := distance(got.Weights, want); d > 1e-8 {
			t.Errorf("%s is off by %g", name, d)
		}
	}
	if das := must(m.Weights(look, Options{Method: "das"}))(t); distance(das.Weights, look.Steering) > 1e-14 {
		t.Error("delay-and-sum is not the steering vector")
	}
	plain := must(FromSnapshots(x, Settings{Scatter: scatter.Options{Estimator: scatter.SCM}}).Weights(look, Options{}))(t)
	if got := must(m.Weights(look, Options{Method: "spiked-scm"}))(t); !slices.Equal(got.Weights, plain.Weights) {
		t.Error("spiked-scm is not spiked on the sample covariance")
	}
}

func TestStoredStagesGiveTheSameBits(t *testing.T) {
	s := small(10)
	x, truth := s.Draw(1, 0)
	for j := range s.Snapshots {
		x.Set(j, 5, 0)
	}
	clear(linalg.Row(x, 9))
	noise, _ := sim.Scene{Array: s.Array, Snapshots: 60, Beta: 5, SignalAbsent: true, NoiseCorrelation: 0.5}.Draw(2, 0)
	for name, settings := range map[string]Settings{
		"plain": {}, "smoothed": {Subarray: 12, ForwardBackward: true}, "mirrored": {ForwardBackward: true},
		"whitened": {NoiseScatter: linalg.Gram(noise, nil), NoiseSnapshots: 60},
	} {
		settings.Array = s.Array
		direct := FromSnapshots(x, settings)
		stored := *must(direct.Scatter())(t)
		stored.U, stored.Tau = append(slices.Clone(stored.U), 0, 0), append(slices.Clone(stored.Tau), 0, 0)
		spikes := must(direct.Spikes())(t)
		if len(spikes.Eigenvalues) != 24 || spikes.Eigenvalues[23] != 0 || spikes.Eigenvectors.At(5, 0) != 0 {
			t.Errorf("%s: the spikes are not padded for the dead sensor", name)
		}
		for _, method := range table {
			o := Options{Method: method.Name, Truth: known(truth)}
			want, fitted := must(direct.Weights(toward(s.Array, 0), o))(t).Weights, o.Method == "auto" || o.Method == "reconstruct"
			if want[5] != 0 {
				t.Errorf("%s, %s: the dead sensor has the weight %v", name, o.Method, want[5])
			}
			for _, m := range []*Model{FromScatter(&stored, settings), FromSpikes(&stored, spikes, settings)} {
				got, err := m.Weights(toward(s.Array, 0), o)
				if m, _ := Lookup(o.Method); m.sample || m.Name == "loaded" && o.Loading == nil {
					if !errors.Is(err, ErrCannotRun) || !errors.Is(err, ErrNeedsSnapshots) && !errors.Is(err, ErrNeedsSampleCovariance) {
						t.Errorf("%s, %s with no snapshots: %v", name, o.Method, err)
					}
				} else if err != nil || !fitted && !slices.Equal(got.Weights, want) {
					t.Errorf("%s, %s: other weights from a stored stage, or %v", name, o.Method, err)
				}
			}
			carried := FromSpikes(&stored, spikes, settings)
			carried.UseMoments(direct.Moments)
			if got, err := carried.Weights(toward(s.Array, 0), o); o.Method != "loaded" && (err != nil || distance(got.Weights, want) > 1e-9 || fitted && !slices.Equal(got.Weights, want)) {
				t.Errorf("%s, %s: other weights from a stored stage with its moments, or %v", name, o.Method, err)
			}
		}
	}
}

func TestDegenerateCapturesKeepTheirNulls(t *testing.T) {
	s := small(5)
	for name, spoil := range map[string]func(x *mat.CDense, truth *sim.Truth) *mat.CDense{
		"short": func(x *mat.CDense, _ *sim.Truth) *mat.CDense { return x.Slice(0, 16, 0, 24).(*mat.CDense) },
		"duplicated channel": func(x *mat.CDense, truth *sim.Truth) *mat.CDense {
			for j := range s.Snapshots {
				x.Set(j, 4, x.At(j, 3))
			}
			for _, a := range truth.Interferers {
				a[4] = a[3]
			}
			return x
		},
		"noise-free": func(x *mat.CDense, truth *sim.Truth) *mat.CDense {
			random := rand.New(rand.NewPCG(1, 1))
			draw := func() complex128 { return complex(random.NormFloat64(), random.NormFloat64()) }
			for j := range s.Snapshots {
				cmplxs.ScaleTo(linalg.Row(x, j), draw()/10, truth.Signal)
				cmplxs.AddScaled(linalg.Row(x, j), draw(), truth.Interferers[0])
				cmplxs.AddScaled(linalg.Row(x, j), draw(), truth.Interferers[1])
			}
			return x
		},
	} {
		x, truth := s.Draw(1, 0)
		m := FromSnapshots(spoil(x, truth), Settings{Array: s.Array})
		for _, method := range []string{"spiked", "spiked-scm", "robust-capon", "eigenspace", "reconstruct", "auto"} {
			h := must(m.Weights(toward(s.Array, 0), Options{Method: method}))(t).Weights
			if leak := max(gain(h, truth.Interferers[0]), gain(h, truth.Interferers[1])); !(leak < -28 && cmplxs.Norm(h, 2) < 1.5) {
				t.Errorf("%s, %s: an interferer passes at %.0f dB, and ‖h‖ = %.2g", name, method, leak, cmplxs.Norm(h, 2))
			}
		}
	}
}

// oddModel draws a tiny, short or rank-deficient cell on any kind of array.
func oddModel(random *rand.Rand) (*Model, *array.Array) {
	sensors, n := 1+random.IntN(9), 1+random.IntN(1+random.IntN(40))
	geometry := array.Line(sensors, []float64{0, 0.01, 0.5, 3}[random.IntN(4)])
	for i := range geometry.Positions[:sensors*random.IntN(2)] {
		geometry.Positions[i] = r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: float64(random.IntN(2))}
	}
	geometry.Focus = 5 * float64(random.IntN(2))
	x := mat.NewCDense(n, sensors, nil)
	for range random.IntN(sensors + 2) {
		a, level := geometry.Steering(array.Direction{Azimuth: 30 * float64(random.IntN(4))}), math.Pow(10, 6*random.Float64())
		for j := range n {
			cmplxs.AddScaled(linalg.Row(x, j), complex(level*random.NormFloat64(), level*random.NormFloat64()), a)
		}
	}
	noise := float64(random.IntN(2))
	for k := range x.RawCMatrix().Data {
		x.RawCMatrix().Data[k] += complex(noise*random.NormFloat64(), 0)
	}
	settings := Settings{Array: geometry, Sources: new(random.IntN(12))}
	if random.IntN(4) != 0 {
		settings.Sources = nil
	}
	settings.Noise = float64(random.IntN(4) / 3)
	if random.IntN(4) == 0 {
		settings.Array = nil
	}
	if random.IntN(4) == 0 {
		settings.NoiseSnapshots = 1 + random.IntN(n)
		settings.NoiseScatter = linalg.Gram(x.Slice(0, settings.NoiseSnapshots, 0, sensors).(*mat.CDense), nil)
	}
	m := FromSnapshots(x, settings)
	if r, err := m.Scatter(); err == nil && random.IntN(3) == 0 {
		m = FromScatter(r, settings)
	}
	return m, geometry
}

func TestOddCellsGiveFiniteAnswers(t *testing.T) {
	for seed := range uint64(1500) {
		m, geometry := oddModel(rand.New(rand.NewPCG(seed, 1)))
		if _, err := m.Spikes(); errors.Is(err, scatter.ErrNoData) {
			continue
		}
		look := toward(geometry, 0)
		for _, method := range table {
			beam, err := m.Weights(look, Options{Method: method.Name})
			if err == nil && !(cmplx.Abs(cmplxs.Dot(beam.Weights, look.Steering)-1) < 1e-3) {
				err = fmt.Errorf("the weights are %v", beam.Weights)
			}
			if err != nil && !errors.Is(err, ErrCannotRun) {
				t.Errorf("seed %d, %s: %v", seed, method.Name, err)
			}
			// The look may miss the sources wholly, or be what the noise recording holds.
			if noted(m, "no-response") && method.Name != "eigenspace" && m.settings.NoiseScatter == nil {
				t.Errorf("seed %d, %s: fell back to delay-and-sum", seed, method.Name)
			}
			*m.notes = nil
		}
		for _, name := range Spectra() {
			power, err := m.Spectrum(name, mat.NewCDense(1, len(look.Steering), look.Steering))
			if err != nil || !(power[0] > 0) || math.IsInf(power[0], 1) {
				t.Errorf("seed %d, spectrum %s: %v, %v", seed, name, power, err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	s := small(5)
	x, _ := s.Draw(1, 0)
	m, look := FromSnapshots(x.Slice(0, 20, 0, 24).(*mat.CDense), Settings{}), toward(s.Array, 0)
	for name, why := range map[string]error{"smi": ErrFewSnapshots, "mvdr": ErrFewSnapshots, "reconstruct": ErrNeedsGeometry, "oracle": ErrNeedsTruth, "oracle-loading": ErrNeedsTruth} {
		if _, err := m.Weights(look, Options{Method: name}); !errors.Is(err, ErrCannotRun) || !errors.Is(err, why) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	for _, o := range []Options{{Method: "best"}, {Signal: "loud"}, {NoiseReference: "median"}, {Loading: new(-1.0)}, {Sector: math.NaN()}, {Uncertainty: 1}} {
		if _, err := m.Weights(look, o); !errors.As(err, new(*OptionError)) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
	for _, steering := range [][]complex128{look.Steering[1:], make([]complex128, 24)} {
		if _, err := m.Weights(Look{Steering: steering}, Options{}); err == nil {
			t.Errorf("the steering vector %v was accepted", steering)
		}
	}
	if _, err := FromSnapshots(scaled(x, 0), Settings{}).Weights(look, Options{}); !errors.Is(err, scatter.ErrNoData) {
		t.Errorf("silence: got %v", err)
	}
}

func TestSpikesAskedForUnderTheEdgeAreDropped(t *testing.T) {
	x, _ := small(10).Draw(1, 0)
	m := FromSnapshots(x, Settings{Sources: new(8)})
	if spikes := must(m.Spikes())(t); len(spikes.T) < 3 || len(spikes.T) == 8 || !noted(m, "dropped-spikes") {
		t.Errorf("t = %v, with the notes %v", spikes.T, m.Notes())
	}
}
