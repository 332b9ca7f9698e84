package resample

import (
	"io"
	"math"
	"math/cmplx"
	"testing"
)

// run resamples n samples of a signal, as the second of two channels.
func run(t *testing.T, p Plan, n int, real bool, signal func(at float64) complex128) (y []complex128) {
	read := 0
	r := New(p, 2, real, func(dst []complex128) (rows int, err error) {
		for ; rows < len(dst)/2 && read < n; rows, read = rows+1, read+1 {
			dst[2*rows], dst[2*rows+1] = 9, signal(float64(read))
		}
		if rows == 0 {
			return 0, io.EOF
		}
		return rows, nil
	})
	for dst := make([]complex128, 2*333); ; {
		rows, err := r.Read(dst)
		for i := range rows {
			if y = append(y, dst[2*i+1]); cmplx.Abs(dst[2*i]-9) > 1e-12 {
				t.Fatalf("%+v: a constant 9 became %v at output %d", p, dst[2*i], len(y))
			}
		}
		if err != nil {
			break
		}
	}
	if len(y) != p.Outputs(n) {
		t.Fatalf("%+v: %d outputs, want %d", p, len(y), p.Outputs(n))
	}
	return y
}

func tone(cycles float64) func(float64) complex128 {
	return func(at float64) complex128 { return cmplx.Rect(1, 2*math.Pi*cycles*at) }
}

func TestTonesKeepTheirLevelAndTimeOrAreStopped(t *testing.T) {
	for _, p := range []Plan{{0, 1.25}, {0, 0.8}, {0.37, 1}, {-0.2, 44100.0 / 48000}, {3.5, math.Pi}, {0, 20}} {
		lower := 1 / max(p.Step, 1)
		for _, f := range []float64{0.01, -0.3, 0.45, 0.5, -0.52, 0.6} {
			if math.Abs(f*lower) >= 0.5 {
				continue
			}
			y := run(t, p, int(9000*max(p.Step/4, 1)), false, tone(f*lower))
			for k := 100; k < len(y)-100; k++ {
				want := tone(f * lower)(p.Offset + float64(k)*p.Step)
				if math.Abs(f) >= 0.5 {
					want = 0
				}
				if off := cmplx.Abs(y[k] - want); off > 2e-5 {
					t.Fatalf("%+v, %g cycles a sample: output %d is off by %.2g", p, f, k, off)
				}
			}
		}
	}
}

func TestShortAndRealInputs(t *testing.T) {
	for n := range 4 {
		for _, y := range run(t, Plan{0, 0.5}, n, true, func(float64) complex128 { return -2 }) {
			if cmplx.Abs(y+2) > 1e-12 {
				t.Errorf("%d inputs of -2 give %v", n, y)
			}
		}
	}
}
