package cube

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
)

func filled(s Shape, value func(pulse, sensor, r int) complex128) *Frame {
	f := NewFrame(s)
	for i := range f.Data {
		f.Data[i] = value(i/s.Ranges/s.Sensors, i/s.Ranges%s.Sensors, i%s.Ranges)
	}
	return f
}

func noise(s Shape) *Frame {
	random := rand.New(rand.NewPCG(1, 1))
	return filled(s, func(_, _, _ int) complex128 { return complex(random.NormFloat64(), random.NormFloat64()) })
}

func turn(cycles float64) complex128 { return cmplx.Rect(1, 2*math.Pi*cycles) }

func TestABeatLandsInItsBin(t *testing.T) {
	for _, samples := range []int{64, 50} {
		f := filled(Shape{2, 3, samples}, func(_, _, i int) complex128 { return turn(40 * float64(i) / float64(samples)) })
		FMCW(samples, Hann, false).Compress(f)
		want := make([]complex128, samples)
		want[39], want[40], want[41] = complex(-0.25*float64(samples), 0), complex(0.5*float64(samples), 0), complex(-0.25*float64(samples), 0)
		if !cmplxs.EqualApprox(f.Echo(1, 2), want, 1e-10) {
			t.Errorf("%d samples: %.2f", samples, f.Echo(1, 2))
		}
	}
	f := filled(Shape{2, 3, 64}, func(_, s, i int) complex128 { return complex(real(turn(10*float64(i)/64+float64(s)/8)), 0) })
	if FMCW(64, NoWindow, true).Compress(f); f.Ranges != 32 || cmplx.Abs(f.Echo(1, 2)[10]-32i) > 1e-10 {
		t.Errorf("real samples: %.2f", f.Echo(1, 2))
	}
}

func TestMatchedFilterIsTheCorrelation(t *testing.T) {
	f, pulse := noise(Shape{1, 2, 50}), Chirp(-0.3, 0.2, 17)
	x := append(slices.Clone(f.Echo(0, 1)), make([]complex128, 17)...)
	Matched(pulse, 50, NoWindow, false, 0).Compress(f)
	for k, got := range f.Echo(0, 1) {
		if want := cmplxs.Dot(pulse, x[k:k+17]); cmplx.Abs(got-want) > 1e-10 {
			t.Fatalf("lag %d is %v, not %v", k, got, want)
		}
	}
}

func TestRealEchoesComeOutAtBaseband(t *testing.T) {
	pulse := Chirp(0.2, 0.24, 400)
	centre := Centre(pulse, true)
	f := filled(Shape{1, 2, 1000}, func(_, sensor, i int) complex128 {
		if i < 300 || i >= 700 {
			return 0
		}
		return complex(real(pulse[i-300]*turn(0.1*float64(sensor))), 0)
	})
	Matched(pulse, 1000, Hann, true, centre).Compress(f)
	a, b := f.Echo(0, 0), f.Echo(0, 1)
	if math.Abs(centre-0.22) > 1e-3 || cmplxs.MaxAbsIdx(a) != 300 || cmplx.Abs(b[300]/a[300]-turn(0.1)) > 1e-3 || math.Abs(cmplx.Phase(a[303]/a[300])) > 0.01 {
		t.Errorf("centre %g, peak at %d, next sensor %.3f, three bins on %.3f", centre, cmplxs.MaxAbsIdx(a), b[300]/a[300], a[303]/a[300])
	}
}

func TestSpreadBoundsATarget(t *testing.T) {
	for window := range cosines {
		c := FMCW(64, window, false)
		for offset := -0.5; offset <= 0.5; offset += 0.125 {
			f := filled(Shape{1, 1, 64}, func(_, _, i int) complex128 { return turn((3 + offset) * float64(i) / 64) })
			c.Compress(f)
			for r, v := range f.Data {
				if got, bound := cmplx.Abs(v/f.Data[3]), c.Spread.Sidelobe(r-3); got > 1.05*bound+1e-12 {
					t.Fatalf("%s, %g off: bin %d is %g, over %g", window, offset, r, got, bound)
				}
			}
		}
	}
	if s := FMCW(64, Hann, false).Spread; math.Abs(s.CorrelationAt(1)-2.0/3) > 1e-12 || math.Abs(s.Sidelobe(2)-0.2) > 1e-3 || s.Resolution() != 2 || s.Guard() != DefaultGuard {
		t.Errorf("Hann: %.3f", [][]float64{s.Sidelobes, s.Correlation})
	}
	if s := Matched(Chirp(0, 0.1, 500), 2000, NoWindow, false, 0).Spread; s.Resolution() != 8 || math.Abs(s.Sidelobe(13)-0.21) > 0.02 {
		t.Errorf("a pulse sampled ten times too fast has resolution %d, and a sidelobe of %g", s.Resolution(), s.Sidelobe(13))
	}
}

func TestTransformIsTheBankOfFilters(t *testing.T) {
	for _, pulses := range []int{1, 2, 7, 16} {
		f, bank := noise(Shape{pulses, 5, 6}), NewDoppler(pulses, 1)
		got, want := make([]complex128, f.Len()), make([]complex128, f.Len())
		bank.Transform(got, f)
		for i := range pulses * 6 {
			bank.Filter(float64(i/6-pulses/2)/float64(pulses)).Apply(want[5*i:][:5], f, i%6)
		}
		if !cmplxs.EqualApprox(got, want, 1e-12) {
			t.Errorf("%d pulses: %.2f, not %.2f", pulses, got, want)
		}
	}
}

func TestAMovingTarget(t *testing.T) {
	turns := Turns{0, 0.5}
	f := filled(Shape{16, 2, 1}, func(pulse, sensor, _ int) complex128 { return 3 + turn(-5.0/16*(float64(pulse)+turns[sensor])) })
	f.RemoveStatic()
	want := turns.Steering([]complex128{2, 2}, -5.0/16, 4)
	if got := f.AppendSnapshots(nil, 0, 4); len(got) != 13*8 || !cmplxs.EqualApprox(got[:8], want, 1e-12) {
		t.Errorf("the first snapshot is %.2f, not %.2f", got[:8], want)
	}
	if power := NewDoppler(16, 1).Power(f)[0]; slices.Max(power) != power[8-5] {
		t.Errorf("its Doppler is not bin -5: %.2f", power)
	}
	f.Align(turns)
	for pulse := range 16 {
		if a, b := f.Echo(pulse, 0)[0], f.Echo(pulse, 1)[0]; cmplx.Abs(a-b) > 1e-12 {
			t.Errorf("once aligned, pulse %d is %.2f and %.2f", pulse, a, b)
		}
	}
}

func TestTrainingCells(t *testing.T) {
	for _, c := range []struct {
		t    Training
		r    int
		want []int
	}{
		{Training{Cells: 4, Guard: 2, Stride: 1}, 10, []int{6, 7, 13, 14}},
		{Training{Cells: 4, Guard: 2, Stride: 1}, 3, []int{0, 6, 7, 8}},
		{Training{Cells: 3, Guard: 0, Stride: 1}, 19, []int{16, 17, 18}},
		{Training{Cells: 4, Guard: 2, Stride: 2}, 10, []int{5, 7, 13, 15}},
	} {
		if got := c.t.Around(c.r, 20); !slices.Equal(got, c.want) {
			t.Errorf("%+v of %d: %v, not %v", c.t, c.r, got, c.want)
		}
	}
	if got := (Training{Guard: 2, Stride: 1}).Available(20); got != 15 {
		t.Errorf("%d cells are available, not 15", got)
	}
}
