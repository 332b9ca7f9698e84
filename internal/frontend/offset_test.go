package frontend

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/frontend/recording"
	"bfkit/io/capture"
	"bfkit/io/input"
)

const testSensors = 4

// series returns unit white noise, each sample passed through change.
func series(rows int, change func(row, sensor int, v complex128) complex128) []complex128 {
	random := rand.New(rand.NewPCG(1, 2))
	x := make([]complex128, rows*testSensors)
	for i := range x {
		x[i] = change(i/testSensors, i%testSensors, complex(random.NormFloat64(), random.NormFloat64())/math.Sqrt2)
	}
	return x
}

func unchanged(_, _ int, v complex128) complex128 { return v }

// piped opens x as a pipe of unknown length.
func piped(t *testing.T, x []complex128) *Capture {
	in := input.FromReader("x", bytes.NewReader(rawBytes(x)))
	t.Cleanup(func() { in.Close() })
	c, err := Open(in, recording.Options{Options: capture.Options{DType: "cf64_le", Sensors: testSensors}}, true)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

var band = Framing{FFT: 64, FirstBin: 2, Bins: 10}

// framed returns the rows that the transform of band is given, when it asks for so many at a time.
func framed(t *testing.T, x []complex128, step int) (all []complex128) {
	c := piped(t, x)
	c.Start(band)
	for buffer := make([]complex128, step*testSensors); ; {
		rows, err := c.readRows(buffer)
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err)
		}
		all = append(all, buffer[:rows*testSensors]...)
	}
}

func TestACaptureWithNoOffsetIsNotChanged(t *testing.T) {
	var red [testSensors]complex128
	for name, change := range map[string]func(int, int, complex128) complex128{
		"white":    unchanged,
		"red":      func(_, i int, v complex128) complex128 { red[i] = 0.995*red[i] + v; return red[i] },
		"hum":      func(j, _ int, v complex128) complex128 { return v + cmplx.Rect(100, float64(j)/300) },
		"impulses": func(j, _ int, v complex128) complex128 { return v * complex(1+1e3*float64(j%5000/4999), 0) },
		"trifle":   func(j, _ int, v complex128) complex128 { return v/100 + cmplx.Rect(1, float64(j)) + 0.01 },
	} {
		if x := series(50_000, change); !slices.Equal(framed(t, x, 1000), x) {
			t.Errorf("%s: the samples were changed", name)
		}
	}
}

func TestAnOffsetIsTakenOff(t *testing.T) {
	const rows = 60_000
	for name, c := range map[string]struct {
		offset func(row, sensor int) complex128
		silent int     // rows at the start
		from   int     // the row by which it must be gone
		left   float64 // the most of it that may be left
	}{
		"huge":          {offset: func(_, i int) complex128 { return 1e9i * complex(float64(i+1), 0) }, left: 0.03},
		"small":         {offset: func(_, _ int) complex128 { return 0.3 }, left: 0.03},
		"one sensor":    {offset: func(_, i int) complex128 { return complex(float64(i/3), 0) }, left: 0.03},
		"after silence": {offset: func(_, _ int) complex128 { return 50 }, silent: 20_000, left: 0.05},
		"stepping":      {offset: func(j, _ int) complex128 { return complex(float64(100*min(1, j/16384)), 0) }, from: 32768, left: 0.03},
		"drifting":      {offset: func(j, _ int) complex128 { return complex(1000+float64(j)/1e4, 0) }, left: 1.7},
	} {
		clean := series(rows, unchanged)
		x := series(rows, func(j, i int, v complex128) complex128 { return v + c.offset(j, i) })
		clear(clean[:c.silent*testSensors])
		clear(x[:c.silent*testSensors])
		got := framed(t, x, 1000)
		if left := cmplxs.Distance(got[c.from*testSensors:], clean[c.from*testSensors:], math.Inf(1)); left > c.left {
			t.Errorf("%s: an offset of %g is left", name, left)
		}
		if !slices.Equal(framed(t, x, 37), got) {
			t.Errorf("%s: the result depends on the size of a read", name)
		}
	}
}

func TestHasZeroHz(t *testing.T) {
	for f, want := range map[Framing]bool{
		{}: true, band: false,
		{FFT: 8, Bins: 1}: true, {FFT: 8, FirstBin: -2, Bins: 2}: false, {FFT: 8, FirstBin: -2, Bins: 3}: true,
		{FFT: 8, FirstBin: 13, Bins: 3}: false, {FFT: 8, FirstBin: 13, Bins: 4}: true, // sampled below the band
	} {
		if f.HasZeroHz() != want {
			t.Errorf("%+v: want %v", f, want)
		}
	}
}

func TestRemoveMeanLeavesGapsAndBadRowsOut(t *testing.T) {
	x := series(1000, func(j, i int, v complex128) complex128 { return v + complex(float64(i), 7) })
	clear(x[:10*testSensors])
	x[10*testSensors] = cmplx.NaN()
	in := input.FromReader("x", bytes.NewReader(rawBytes(x)))
	defer in.Close()
	_, err := in.Section()
	c, opening := Open(in, recording.Options{Options: capture.Options{DType: "cf64_le", Sensors: testSensors}}, true)
	if err := errors.Join(err, opening); err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	err = c.RemoveMean()
	all, reading := c.Next(2000)
	if err := errors.Join(err, reading); err != nil {
		t.Fatal(err)
	}
	sum := make([]complex128, testSensors)
	for row := range slices.Chunk(all.Bins[0], testSensors) {
		cmplxs.Add(sum, row)
	}
	if left := cmplxs.Norm(sum, 2); left > 1e-9 || c.Dropped.ZeroRows != 10 || c.Dropped.BadRows != 1 {
		t.Errorf("the rows sum to %g, and %+v were dropped", left, c.Dropped)
	}
}
