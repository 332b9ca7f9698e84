package scatter

import (
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"

	"github.com/sbinet/npyio"
	"github.com/sbinet/npyio/npz"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func readGolden(t *testing.T, name string) (x *mat.CDense, want *Result) {
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	file, err := os.Open("../testdata/golden/" + name + ".npy")
	check(err)
	defer file.Close()
	var samples, z []complex128
	check(npyio.Read(file, &samples))
	archive, err := npz.Open("../testdata/golden/" + name + ".want.npz")
	check(err)
	defer archive.Close()
	want = new(Result)
	check(archive.Read("scatter.npy", &z))
	check(archive.Read("u.npy", &want.U))
	check(archive.Read("tau.npy", &want.Tau))
	check(archive.Read("gamma.npy", &want.Gamma))
	sensors := len(samples) / len(want.U)
	want.Scatter = mat.NewCDense(sensors, sensors, z)
	return mat.NewCDense(len(want.U), sensors, samples), want
}

func TestGolden(t *testing.T) {
	for _, name := range []string{"paper", "small-scaled", "signal-free", "known-noise"} {
		x, want := readGolden(t, name)
		kernel.Each(func(kernel string) {
			got, what := mustEstimate(t, x, Options{}), name+" on "+kernel
			sameMatrix(t, what, got.Scatter, want.Scatter, 1e-7)
			sameValues(t, what+": u", got.U, want.U, 1e-7)
			sameValues(t, what+": τ", got.Tau, want.Tau, 1e-7)
			sameValues(t, what+": γ", []float64{got.Gamma}, []float64{want.Gamma}, 1e-7)
		})
	}
}

// form returns xᴴZ⁻¹x/N.
func form(t *testing.T, z *mat.CDense) func(x []complex128) float64 {
	c, err := linalg.NewCholesky(z)
	if err != nil {
		t.Fatal(err)
	}
	return func(x []complex128) (d float64) {
		for i, v := range c.SolveVec(x) {
			d += real(cmplx.Conj(x[i])*v) / float64(len(x))
		}
		return d
	}
}

func TestFixedPoint(t *testing.T) {
	// Huber's constants for N = 8 and the quantile 0.9 are from SciPy's χ² law.
	const knee, beta = 1.4713643076935066, 0.9765180250419895
	for _, c := range []struct {
		options Options
		u       func(d float64) float64
	}{
		{Options{}, func(d float64) float64 { return 1.2 / (0.2 + d) }},
		{Options{Alpha: 0.01}, func(d float64) float64 { return 1.01 / (0.01 + d) }},
		{Options{Estimator: Tyler}, func(d float64) float64 { return 1 / d }},
		{Options{Estimator: Huber}, func(d float64) float64 { return min(1, knee/d) / beta }},
	} {
		for _, n := range []int{10, 16, 100, 3000} {
			x, _ := scene{sensors: 8, snapshots: n, inr: 30, bursts: 0.03}.draw()
			r := mustEstimate(t, x, c.options)
			d, want := form(t, r.Scatter), make([]float64, n)
			for j := range want {
				want[j] = c.u(d(linalg.Row(x, j)))
			}
			sameValues(t, fmt.Sprint(c.options.Estimator, c.options.Alpha), r.U, want, 3e-8)
			if r.Regularised != "" || r.Residual >= 1e-8 {
				t.Errorf("%+v, n = %d: residual %g, regularised %q", c.options, n, r.Residual, r.Regularised)
			}
		}
	}
}

func TestLeaveOneOut(t *testing.T) {
	for _, estimator := range robust {
		for _, n := range []int{12, 300} {
			x := paperCapture(6, n)
			r := mustEstimate(t, x, Options{Estimator: estimator})
			direct := make([]float64, n)
			for j := range direct {
				others := slices.Clone(r.U)
				others[j] = 0
				direct[j] = float64(n) * form(t, linalg.Gram(x, others))(linalg.Row(x, j)) / r.Gamma
			}
			sameValues(t, string(estimator), r.Tau, direct, 1e-7)
		}
	}
}

func TestSampleCovariance(t *testing.T) {
	x := mat.NewCDense(3, 3, []complex128{1, 0, 2i, 0, 0, 0, 3, 0, 1})
	want := &Result{
		Scatter: mat.NewCDense(3, 3, []complex128{5, 0, 1.5 - 1i, 0, 0, 0, 1.5 + 1i, 0, 2.5}),
		U:       []float64{1, 0, 1}, Tau: []float64{1, 0, 1}, Gamma: 1, Snapshots: 2, Dead: []int{1},
	}
	if got := mustEstimate(t, x, Options{Estimator: SCM}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestGaussianDataGivesItsCovariance(t *testing.T) {
	noise := gaussian(20000, 16)
	for _, estimator := range robust {
		r := mustEstimate(t, noise, Options{Estimator: estimator})
		sameMatrix(t, string(estimator), r.Scatter, identity(16), 0.09)
	}
}

func TestIterations(t *testing.T) {
	for _, s := range []scene{
		{sensors: 100, snapshots: 200, inr: 30},
		{sensors: 100, snapshots: 200, inr: 30, bursts: 0.05},
		{sensors: 100, snapshots: 121, inr: 30},
		{sensors: 100, snapshots: 50, inr: 30},
		{sensors: 32, snapshots: 96, inr: 60},
		{sensors: 32, snapshots: 96, inr: 90},
		{sensors: 32, snapshots: 96, inr: 120},
		{sensors: 32, snapshots: 96, inr: 120, bursts: 0.1},
		{sensors: 32, snapshots: 24, inr: 120},
		{sensors: 32, snapshots: 2000, inr: 120, bursts: 0.05},
	} {
		for s.seed = range 3 {
			x, _ := s.draw()
			for _, estimator := range robust {
				r := mustEstimate(t, x, Options{Estimator: estimator})
				short := 5*s.snapshots <= 6*s.sensors
				if r.Iterations > 25 || (r.Regularised != "") != short {
					t.Errorf("%s, %+v: %d iterations, regularised %q", estimator, s, r.Iterations, r.Regularised)
				}
			}
		}
	}
}

func TestUnits(t *testing.T) {
	for _, shape := range shapes {
		x := paperCapture(shape[0], min(shape[1], 3000))
		rows, cols := x.Dims()
		for _, estimator := range robust {
			o := Options{Estimator: estimator}
			want := mustEstimate(t, x, o)
			for _, scale := range []float64{1e-120, 1e-18, 1e18, 1e120} {
				got := mustEstimate(t, mapped(rows, cols, func(j, i int) complex128 { return x.At(j, i) * complex(scale, 0) }), o)
				what := fmt.Sprint(estimator, shape, scale)
				sameValues(t, what+": u", got.U, want.U, 1e-7)
				sameValues(t, what+": τ", got.Tau, want.Tau, 1e-7)
			}
		}
	}
}

func TestSensorGains(t *testing.T) {
	for _, shape := range shapes[2:] {
		x := paperCapture(shape[0], shape[1])
		uneven := mapped(shape[1], shape[0], func(j, i int) complex128 {
			return x.At(j, i) * cmplx.Rect(math.Pow(1e5, float64(i%5-2)), float64(i))
		})
		got, want := mustEstimate(t, uneven, Options{}), mustEstimate(t, x, Options{})
		sameValues(t, fmt.Sprint(shape), got.U, want.U, 1e-7)
	}
}

func TestTexturesFollowTheNoise(t *testing.T) {
	for _, estimator := range robust {
		for _, n := range []int{50, 100, 200} {
			x, textures := scene{sensors: 100, snapshots: n, inr: 30}.draw()
			r := mustEstimate(t, x, Options{Estimator: estimator})
			if correlation := stat.Correlation(r.Tau, textures, nil); correlation < 0.95 {
				t.Errorf("%s, n = %d: τ has correlation %.3f with the truth", estimator, n, correlation)
			}
		}
	}
}

func TestSameBytesByAnyRoute(t *testing.T) {
	for _, shape := range append(shapes, [2]int{150, 400}) {
		// A view with a stride of its own.
		x := paperCapture(shape[0]+1, shape[1]).Slice(0, shape[1], 1, shape[0]+1).(*mat.CDense)
		previous := runtime.GOMAXPROCS(1)
		want := mustEstimate(t, x, Options{})
		runtime.GOMAXPROCS(5)
		threaded := mustEstimate(t, x, Options{})
		streamed, err := EstimateStream(streamOf(x), Options{})
		runtime.GOMAXPROCS(previous)
		if err != nil || !reflect.DeepEqual(streamed, want) || !reflect.DeepEqual(threaded, want) {
			t.Errorf("%v: the results differ (error: %v)", shape, err)
		}
	}
}

func TestStreamMemory(t *testing.T) {
	live := func() float64 {
		runtime.GC()
		runtime.GC() // empties the pools
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	held := func(n int) (most float64) {
		source := streamOf(gaussian(n, 4))
		before := live()
		o := Options{Tol: 1e-3, Progress: func(int, float64) { most = max(most, live()-before) }}
		if _, err := EstimateStream(source, o); err != nil {
			t.Fatal(err)
		}
		return most
	}
	// Beside u and τ there is the sample, which at these sizes still grows.
	if growth := (held(600_000) - held(200_000)) / 400_000; growth < 15 || growth > 24 {
		t.Errorf("%.1f bytes are held for each snapshot", growth)
	}
}

func BenchmarkEstimate(b *testing.B) {
	for _, shape := range [][2]int{{8, 128}, {32, 128}, {100, 50}, {100, 200}, {256, 512}, {512, 1024}, {64, 20000}} {
		x := paperCapture(shape[0], shape[1])
		b.Run(fmt.Sprintf("%dx%d", shape[0], shape[1]), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				r, err := Estimate(x, Options{})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(r.Iterations), "iterations")
			}
		})
	}
}
