package frontend

import (
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"testing"

	"bfkit/internal/linalg"
)

func metered(x []complex128, step int) *Meter {
	m := NewMeter(testSensors, false, 0, 0)
	for first := 0; first < len(x); first += step * testSensors {
		measure(m, first/testSensors, x[first:min(len(x), first+step*testSensors)])
	}
	return m
}

func parts(v complex128, change func(float64) float64) complex128 {
	return complex(change(real(v)), change(imag(v)))
}

// only changes one sensor.
func only(sensor int, change func(complex128) complex128) func(int, int, complex128) complex128 {
	return func(_, i int, v complex128) complex128 {
		if i == sensor {
			return change(v)
		}
		return v
	}
}

func TestFaults(t *testing.T) {
	clip := func(v complex128) complex128 { return parts(v, func(p float64) float64 { return min(p, 1.5) }) }
	for name, c := range map[string]struct {
		change func(int, int, complex128) complex128
		want   Faults
	}{
		"clean":        {unchanged, Faults{}},
		"coarse steps": {func(_, _ int, v complex128) complex128 { return parts(v, math.Round) }, Faults{}},
		"one bit": {func(_, _ int, v complex128) complex128 {
			return parts(v, func(p float64) float64 { return math.Copysign(1, p) })
		}, Faults{}},
		"a pure tone":    {func(j, _ int, _ complex128) complex128 { return parts(cmplx.Rect(3000, float64(j)), math.Round) }, Faults{}},
		"a still target": {func(_, i int, v complex128) complex128 { return v + cmplx.Rect(10, float64(i)/2) }, Faults{}},
		"a slow source":  {func(j, _ int, v complex128) complex128 { return v/100 + cmplx.Rect(10, float64(j)/5e4) }, Faults{}},

		"clipped": {only(1, clip), Faults{Clipped: []int{1}, ClippedShare: 0.017}},
		"clipped late": {func(j, i int, v complex128) complex128 {
			return only(2, clip)(j, i, v*complex(0.1+0.9*float64(j/100_000), 0))
		}, Faults{Clipped: []int{2}, ClippedShare: 0.0085}},
		"loud":   {only(3, func(v complex128) complex128 { return 10 * v }), Faults{Loud: []int{3}, Loudest: 20}},
		"quiet":  {only(0, func(v complex128) complex128 { return v / 100 }), Faults{Quiet: []int{0}, Quietest: -40}},
		"stuck":  {only(2, func(complex128) complex128 { return 0.1 }), Faults{Stuck: []int{2}}},
		"dead":   {only(2, func(complex128) complex128 { return 0 }), Faults{Dead: []int{2}}},
		"offset": {func(_, _ int, v complex128) complex128 { return v + 2i }, Faults{Offset: 0.8}},
	} {
		x := series(200_000, c.change)
		got := metered(x, 5000).Faults(nil)
		if again := metered(x, 77).Faults(nil); !reflect.DeepEqual(again, got) {
			t.Errorf("%s: the result depends on the size of a read", name)
		}
		for figure, want := range map[*float64]float64{
			&got.ClippedShare: c.want.ClippedShare, &got.Loudest: c.want.Loudest, &got.Quietest: c.want.Quietest, &got.Offset: c.want.Offset,
		} {
			if math.Abs(*figure-want) <= 0.2*math.Abs(want) {
				*figure = want
			}
		}
		if !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestAToneIsClippedOnlyBeyondFullScale(t *testing.T) {
	for amplitude, want := range map[float64]float64{32767: 0, 50000: 0.75} {
		m := NewMeter(testSensors, true, 32768, 0)
		measure(m, 0, series(800, func(j, i int, _ complex128) complex128 {
			return complex(max(-32768, min(math.Round(amplitude*math.Sin(math.Pi*float64(j+i)/4)), 32767)), 0)
		}))
		if got := m.Faults(nil).ClippedShare; got != want {
			t.Errorf("at %g, the share clipped is %g, want %g", amplitude, got, want)
		}
	}
}

func TestACalibratedGainIsNoFault(t *testing.T) {
	m := metered(series(1000, only(3, func(v complex128) complex128 { return 10 * v })), 1000)
	if got := m.Faults([]complex128{1, 1, 1, 10i}); !reflect.DeepEqual(got, Faults{}) {
		t.Errorf("got %+v", got)
	}
}

func TestDigest(t *testing.T) {
	x := slices.Concat(make([]complex128, 2*digestSamples), series(100, unchanged))
	want := metered(x, 1000).Digest()
	if got := metered(x, 7).Digest(); got != want {
		t.Error("it depends on the size of a read")
	}
	swapped := slices.Clone(x)
	for row := range slices.Chunk(swapped, testSensors) {
		slices.Reverse(row)
	}
	if got := metered(swapped, 1000).Digest(); got.Ordered == want.Ordered || got.AnyOrder != want.AnyOrder {
		t.Errorf("in another order it is %v, and was %v", got, want)
	}
	x[len(x)-1] = 3
	if got := metered(x, 1000).Digest(); got.Ordered == want.Ordered || got.AnyOrder == want.AnyOrder {
		t.Error("it does not see past silence")
	}
}

// BenchmarkMeter sets the cost of watching a long capture beside that of copying it.
func BenchmarkMeter(b *testing.B) {
	const sensors, rows = 16, 1 << 20
	chunk := linalg.Convert[complex64](nil, series(4096*sensors/testSensors, unchanged))
	b.Run("meter", func(b *testing.B) {
		for b.Loop() {
			m := NewMeter(sensors, false, 0, 0)
			for first := 0; first < rows; first += 4096 {
				measure(m, first, chunk)
			}
		}
	})
	b.Run("copy", func(b *testing.B) {
		whole := make([]complex64, sensors*rows)
		for b.Loop() {
			for part := range slices.Chunk(whole, len(chunk)) {
				copy(part, chunk)
			}
		}
	})
}
