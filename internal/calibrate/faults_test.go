package calibrate

import (
	"slices"
	"testing"

	"bfkit/array"
	"bfkit/internal/sim"
)

func TestBlindGainsFindReversedSensors(t *testing.T) {
	for _, interferers := range [][]float64{nil, {-30, 45}} {
		for trial := range uint64(4) {
			s, reversed := sceneOf(30, 400, interferers...), []int{3 + int(trial), 11}[:1+trial%2]
			s.Array.Gains = slices.Repeat([]complex128{1}, 16)
			for _, i := range reversed {
				s.Array.Gains[i] = -1
			}
			f, err := Find([]Covariance{covarianceOf(s, s.Start(1, trial))}, array.Line(16, 0.5), nil)
			if got := (Calibration{Gains: f.Gains}).Reversed(0); err != nil || f.Doubtful || miss(f.Gains, s.Array.Gains) > 0.02 || !slices.Equal(got, reversed) {
				t.Errorf("%v, trial %d: the error is %.3f, and %v are reversed: %v", interferers, trial, miss(f.Gains, s.Array.Gains), got, err)
			}
		}
	}
}

func TestScatteredPhasesAreNotReversals(t *testing.T) {
	for _, gains := range [][]complex128{{1, 1, 1i, -1, 1, 1}, {1, 1, 1, -1, -1}, {1, 0, 1}} {
		if got := (Calibration{Gains: gains}).Reversed(0); got != nil {
			t.Errorf("%v: got %v", gains, got)
		}
	}
	if got := (Calibration{Gains: []complex128{1, 1, 1, 1}, Delays: []float64{0, 0, 0, 0.5}}).Reversed(1); got != nil {
		t.Errorf("a delay of half a cycle: got %v", got)
	}
}

func TestOnlyDelaysThatFollowThePositionsAreTilted(t *testing.T) {
	random := sim.NewRandom(4, 0)
	for _, sensors := range []int{2, 4, 12} {
		a, alarms := array.Line(sensors, 0.5), 0
		c := Calibration{Gains: slices.Repeat([]complex128{1}, sensors), Delays: make([]float64, sensors)}
		for range 1000 {
			mean := 0.0
			for i := range c.Delays {
				c.Delays[i] = real(sim.Gaussian(random))
				mean += c.Delays[i] / float64(sensors)
			}
			for i := range c.Delays {
				c.Delays[i] -= mean
			}
			if c.Tilted(a, 1) {
				alarms++
			}
		}
		for i := range c.Delays {
			c.Delays[i] = float64(i) - float64(sensors-1)/2
		}
		if alarms > 4 || c.Tilted(a, 1) != (sensors > 2) || c.Tilted(a, 1e-3) {
			t.Errorf("%d sensors: %d false alarms; a ramp gives %v, and a slight one %v", sensors, alarms, c.Tilted(a, 1), c.Tilted(a, 1e-3))
		}
	}
}
