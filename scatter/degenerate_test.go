package scatter

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestZeroRowsAndDeadSensors(t *testing.T) {
	for _, shape := range shapes {
		x := paperCapture(shape[0], shape[1])
		// Every other row, and the first and last sensors, are zero.
		padded := mapped(2*shape[1], shape[0]+2, func(j, i int) complex128 {
			if j%2 == 0 || i == 0 || i > shape[0] {
				return 0
			}
			return x.At(j/2, i-1)
		})
		got, want := mustEstimate(t, padded, Options{}), mustEstimate(t, x, Options{})
		if got.Snapshots != shape[1] || !slices.Equal(got.Dead, []int{0, shape[0] + 1}) {
			t.Errorf("%v: %d snapshots, dead sensors %v", shape, got.Snapshots, got.Dead)
		}
		spread := make([]float64, 2*shape[1])
		for j, u := range want.U {
			spread[2*j+1] = u
		}
		sameValues(t, fmt.Sprint(shape), got.U, spread, 1e-7)
	}
}

func TestDuplicatedChannels(t *testing.T) {
	for _, shape := range shapes[2:] {
		for _, inr := range []float64{30, 110} {
			x, _ := scene{sensors: shape[0], snapshots: shape[1], inr: inr}.draw()
			// The sensors are: a dead one, sensor 0 twice over, and the rest.
			doubled := mapped(shape[1], shape[0]+2, func(j, i int) complex128 { return x.At(j, max(0, i-2)) * complex(float64(min(i, 2)), 0) })
			got, want := mustEstimate(t, doubled, Options{}), mustEstimate(t, x, Options{})
			if !strings.Contains(got.Regularised, fmt.Sprint("rank ", shape[0])) {
				t.Errorf("%v at %g dB: regularised %q", shape, inr, got.Regularised)
			}
			sameValues(t, fmt.Sprint(shape, inr), got.U, want.U, 1e-6)
		}
	}
}

func TestNoiseFree(t *testing.T) {
	for _, shape := range shapes {
		x, _ := scene{sensors: shape[0], snapshots: shape[1], inr: 30, noiseless: true}.draw()
		single := mapped(shape[1], shape[0], func(j, i int) complex128 { return complex128(complex64(x.At(j, i))) })
		exact, rounded := mustEstimate(t, x, Options{}), mustEstimate(t, single, Options{})
		for _, r := range []*Result{exact, rounded} {
			if !strings.Contains(r.Regularised, "rank 6") && !strings.Contains(r.Regularised, "too few") {
				t.Errorf("%v: regularised %q", shape, r.Regularised)
			}
		}
		sameValues(t, fmt.Sprint(shape), rounded.U, exact.U, 1e-3)
	}
}

func TestNoSolution(t *testing.T) {
	for name, spoil := range map[string]func(x *mat.CDense, j, i int) complex128{
		"a stuck half":         func(x *mat.CDense, j, i int) complex128 { return x.At(j*(j%2), i) },
		"a sensor that failed": func(x *mat.CDense, j, i int) complex128 { return x.At(j, i) * complex(float64(min(1, i+1/(j+1))), 0) },
	} {
		for _, shape := range append(shapes[2:5:5], [2]int{6, 5000}) {
			x := paperCapture(shape[0], shape[1])
			spoilt := mapped(shape[1], shape[0], func(j, i int) complex128 { return spoil(x, j, i) })
			for _, estimator := range robust[:2] {
				r := mustEstimate(t, spoilt, Options{Estimator: estimator})
				// A row that has a direction to itself has a form in proportion to n. A collapse makes it unbounded.
				if !strings.Contains(r.Regularised, "subspace") || slices.Max(r.Tau)*r.Gamma > 1e3*float64(shape[1]) {
					t.Errorf("%s, %s, %v: regularised %q, γ = %g", name, estimator, shape, r.Regularised, r.Gamma)
				}
			}
		}
	}
}

func TestOneWildSnapshot(t *testing.T) {
	for _, shape := range shapes {
		x := paperCapture(shape[0], shape[1])
		var results []*Result
		for _, size := range []complex128{1e9, 3e38} {
			x.Set(3, 1, size)
			results = append(results, mustEstimate(t, x, Options{}))
		}
		sameMatrix(t, fmt.Sprint(shape), results[1].Scatter, results[0].Scatter, 1e-3)
	}
}

// awkward returns a small capture with some mixture of the faults of real ones.
func awkward(seed uint64) *mat.CDense {
	rng := rand.New(rand.NewPCG(seed, 9))
	sometimes := func(value float64) float64 { return value * float64(rng.IntN(3)/2) }
	cols := 1 + rng.IntN(1+rng.IntN(40))
	rows := 1 + int(float64(cols)*math.Exp(6*rng.Float64()-2))
	x, _ := scene{cols, rows, 120 * rng.Float64() * rng.Float64(), sometimes(rng.Float64() / 2), rng.IntN(6) == 0, seed}.draw()
	quantum, offset := sometimes(math.Exp(5*rng.Float64())), sometimes(100*rng.Float64())
	gains, levels, period := sometimes(8), sometimes(6), rows
	if rng.IntN(5) == 0 {
		period = 1 + rng.IntN(rows)
	}
	out := mapped(rows, cols, func(j, i int) complex128 {
		v := x.At(j%period, i) * complex(math.Exp(levels*math.Sin(float64(j*j))), 0)
		if quantum > 0 {
			v = complex(math.Round(real(v)/quantum), math.Round(imag(v)/quantum))
		}
		return (v + complex(offset, 0)) * complex(math.Exp(gains*math.Sin(float64(i*i))), 0)
	})
	out.Set(0, 0, out.At(0, 0)+0.5)
	return out
}

func TestAwkwardCaptures(t *testing.T) {
	for seed := range uint64(900) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { mustEstimate(t, awkward(seed), Options{Estimator: robust[seed%3]}) })
	}
}

func TestErrors(t *testing.T) {
	with := func(v complex128) *mat.CDense {
		x := paperCapture(4, 9000)
		x.Set(8000, 0, v)
		x.Set(4500, 2, v)
		return x
	}
	cut, broken := streamOf(paperCapture(4, 50)), streamOf(paperCapture(4, 50))
	cut.claimed, broken.claimed, broken.err = 60, 60, io.ErrClosedPipe
	good := streamOf(paperCapture(4, 50))
	for _, c := range []struct {
		source  Source
		options Options
		is      error
		text    string
	}{
		{streamOf(with(cmplx.NaN())), Options{}, nil, "row 4500, sensor 2"},
		{streamOf(with(cmplx.Inf())), Options{Estimator: SCM}, nil, "row 4500, sensor 2"},
		{streamOf(with(1e200)), Options{}, errRange, "row 4500"},
		{streamOf(mat.NewCDense(5, 3, nil)), Options{}, ErrNoData, "zero"},
		{streamOf(new(mat.CDense)), Options{}, ErrNoData, "empty"},
		{cut, Options{}, io.ErrUnexpectedEOF, "50 of 60"},
		{broken, Options{}, io.ErrClosedPipe, ""},
		{good, Options{MaxIter: 2}, ErrNoConvergence, "iteration 2"},
		{good, Options{Tol: 1e-30}, ErrNoConvergence, "1e-30"},
		{streamOf(with(1)), Options{MaxIter: 3}, ErrNoConvergence, "iteration 3"},
		{good, Options{Estimator: "mean"}, nil, `"mean"`},
		{good, Options{Alpha: -1}, nil, "alpha"},
		{good, Options{Quantile: 1}, nil, "quantile"},
		{good, Options{Tol: math.NaN()}, nil, "tolerance"},
		{good, Options{MaxIter: -1}, nil, "iterations"},
	} {
		_, err := EstimateStream(c.source, c.options)
		if err == nil || c.is != nil && !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("got %v, want %v with %q", err, c.is, c.text)
		}
	}
}

func TestProgress(t *testing.T) {
	var changes []float64
	r := mustEstimate(t, paperCapture(8, 40), Options{Progress: func(iteration int, change float64) {
		changes = append(changes[:iteration-1], change)
	}})
	if len(changes) != r.Iterations || changes[len(changes)-1] != r.Residual {
		t.Errorf("reported %v for %d iterations and a residual of %g", changes, r.Iterations, r.Residual)
	}
}
