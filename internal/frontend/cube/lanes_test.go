package cube

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func TestLanesAreToldApart(t *testing.T) {
	const trials, pulses, samples = 100, 32, 128
	random, mistaken, missed := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range trials {
		right := NewFrame(Shape{pulses, Lanes, samples})
		for i := range right.Data {
			right.Data[i] = complex(random.NormFloat64(), random.NormFloat64())
		}
		if LooksFourLane(right) {
			t.Fatal("noise alone looks like four lanes")
		}
		for range 1 + random.IntN(6) {
			amplitude, beat, doppler, bearing := 1+9*random.Float64(), random.Float64(), random.Float64(), random.Float64()
			for i := range right.Data {
				cycles := beat*float64(i%samples) + bearing*float64(i/samples%Lanes) + doppler*float64(i/samples/Lanes)
				right.Data[i] += cmplx.Rect(amplitude, 2*math.Pi*cycles)
			}
		}
		var stored []float64
		for pulse := range pulses {
			for k := range samples {
				for _, part := range []func(complex128) float64{func(v complex128) float64 { return real(v) }, func(v complex128) float64 { return imag(v) }} {
					for lane := range Lanes {
						stored = append(stored, part(right.Echo(pulse, lane)[k]))
					}
				}
			}
		}
		wrong := NewFrame(right.Shape)
		for i := range wrong.Data {
			wrong.Data[i] = complex(stored[i/2*4+i%2], stored[i/2*4+i%2+2])
		}
		if LooksFourLane(right) {
			mistaken++
		}
		if !LooksFourLane(wrong) {
			missed++
		}
	}
	if t.Logf("%d mistaken, %d missed", mistaken, missed); mistaken > 0 || missed > trials/20 {
		t.Errorf("of %d scenes, %d of two lanes were taken for four, and %d of four for two", trials, mistaken, missed)
	}
}
