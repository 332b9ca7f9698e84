package units

import (
	"math"
	"testing"
)

func TestDecibelsAreOfPower(t *testing.T) {
	for power, level := range map[float64]float64{0.001: -30, 1: 0, 100: 20} {
		if got := Decibels(power); !(math.Abs(got-level) < 1e-12) {
			t.Errorf("%g is %g dB, want %g", power, got, level)
		}
		if got := FromDecibels(level); !(math.Abs(got/power-1) < 1e-12) {
			t.Errorf("%g dB is %g, want %g", level, got, power)
		}
	}
}
