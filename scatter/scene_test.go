package scatter

import (
	"io"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"bfkit/internal/linalg"
	"bfkit/internal/units"
)

// scene is a half-wavelength line array that hears a signal and five
// interferers in heavy-tailed noise of unit power.
type scene struct {
	sensors, snapshots int
	inr                float64 // dB
	bursts             float64 // the share of snapshots with 40 dB more noise
	noiseless          bool
	seed               uint64
}

// draw returns a capture, and the power of the noise in each snapshot.
func (s scene) draw() (x *mat.CDense, textures []float64) {
	rng := rand.New(rand.NewPCG(s.seed, 1))
	gauss := func(power float64) complex128 {
		return complex(rng.NormFloat64(), rng.NormFloat64()) * complex(math.Sqrt(power/2), 0)
	}
	x = mat.NewCDense(s.snapshots, s.sensors, nil)
	for j := range s.snapshots {
		row := linalg.Row(x, j)
		for k, degrees := range []float64{0, -60, -35, -15, 20, 45} {
			decibels := s.inr
			if k == 0 {
				decibels = 5
			}
			v := gauss(units.FromDecibels(decibels) / float64(s.sensors))
			turn := cmplx.Rect(1, math.Pi*math.Sin(degrees*math.Pi/180))
			for i := range row {
				row[i], v = row[i]+v, v*turn
			}
		}
		texture := math.Pow(distuv.StudentsT{Sigma: 1, Nu: 5, Src: rng}.Rand(), 2) * 3 / 5
		if rng.Float64() < s.bursts {
			texture += 1e4
		}
		for i := 0; i < len(row) && !s.noiseless; i++ {
			row[i] += gauss(texture)
		}
		textures = append(textures, texture)
	}
	return x, textures
}

func paperCapture(sensors, snapshots int) *mat.CDense {
	x, _ := scene{sensors: sensors, snapshots: snapshots, inr: 30}.draw()
	return x
}

// shapes reach each solver: short with n < N and n > N, held in double and in
// mixed precision, and by passes over one slab and over several.
var shapes = [][2]int{{20, 9}, {20, 23}, {9, 40}, {32, 96}, {8, 700}, {12, 23000}}

var robust = []Estimator{Maronna, Tyler, Huber}

// mapped returns the rows×cols matrix of element(j, i).
func mapped(rows, cols int, element func(j, i int) complex128) *mat.CDense {
	out := mat.NewCDense(rows, cols, nil)
	for j := range rows {
		for i := range cols {
			out.Set(j, i, element(j, i))
		}
	}
	return out
}

// mustEstimate also checks what must hold for any input.
func mustEstimate(t *testing.T, x *mat.CDense, o Options) *Result {
	t.Helper()
	rows, cols := x.Dims()
	r, err := Estimate(x, o)
	if err != nil {
		t.Fatalf("%s, %d×%d: %v", o.Estimator, rows, cols, err)
	}
	var mean float64
	weights := make([]float64, rows)
	for j, u := range r.U {
		if !(u >= 0 && r.Tau[j] >= 0) || math.IsInf(u*r.Tau[j], 0) || (u == 0) != (r.Tau[j] == 0) {
			t.Fatalf("%s, %d×%d: row %d has u = %g, τ = %g", o.Estimator, rows, cols, j, u, r.Tau[j])
		}
		weights[j] = u / float64(r.Snapshots)
		mean += r.Tau[j] / float64(r.Snapshots)
	}
	sameValues(t, "mean τ", []float64{mean}, []float64{1}, 1e-10)
	sameMatrix(t, "weighted sum", r.Scatter, linalg.Gram(x, weights), 1e-12)
	return r
}

// sameValues compares each element to a relative tolerance.
func sameValues(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	for j := range want {
		if !(math.Abs(got[j]-want[j]) <= tol*math.Abs(want[j])) {
			t.Errorf("%s: element %d of %d is %.12g, want %.12g", what, j, len(want), got[j], want[j])
			return
		}
	}
}

// sameMatrix compares to a share of the largest element.
func sameMatrix(t *testing.T, what string, got, want *mat.CDense, tol float64) {
	t.Helper()
	var worst, size float64
	for i, v := range want.RawCMatrix().Data {
		worst, size = max(worst, cmplx.Abs(got.RawCMatrix().Data[i]-v)), max(size, cmplx.Abs(v))
	}
	if !(worst <= tol*size) {
		t.Errorf("%s: error %.3g in elements up to %.3g", what, worst, size)
	}
}

// stream is a Source that hands out a few rows at a time.
type stream struct {
	x       *mat.CDense
	claimed int // snapshots
	next    int
	err     error // in place of io.EOF
}

func streamOf(x *mat.CDense) *stream { return &stream{x: x, claimed: x.RawCMatrix().Rows, err: io.EOF} }

func (s *stream) Dims() (snapshots, sensors int) { return s.claimed, s.x.RawCMatrix().Cols }

func (s *stream) Rewind() error { s.next = 0; return nil }

func (s *stream) Read(dst []complex128) (int, error) {
	rows, cols := s.x.Dims()
	count := min(37, len(dst)/cols, rows-s.next)
	if count == 0 {
		return 0, s.err
	}
	for j := range count {
		copy(dst[j*cols:], linalg.Row(s.x, s.next+j))
	}
	s.next += count
	return count, nil
}

// gaussian returns white noise of unit power.
func gaussian(rows, cols int) *mat.CDense {
	rng := rand.New(rand.NewPCG(2, 3))
	return mapped(rows, cols, func(_, _ int) complex128 { return complex(rng.NormFloat64(), rng.NormFloat64()) / math.Sqrt2 })
}
