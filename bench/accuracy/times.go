package main

import (
	"fmt"
	"math"
	"time"

	"bfkit/beam"
	"bfkit/internal/sim"
)

func printTimes(run settings) error {
	printHeader("Scene", "spiked, ms", "auto, ms", "Ratio")
	for _, c := range []struct {
		shape              sim.Shape
		sensors, snapshots int
		correlation        float64
	}{
		{sim.Line, 100, 200, 0}, {sim.Line, 100, 200, 0.9}, {sim.Line, 256, 512, 0}, {sim.Line, 64, 20000, 0},
		{sim.Line, 32, 128, 0}, {sim.Circle, 128, 256, 0}, {sim.Circle, 32, 128, 0}, {sim.Plane, 64, 128, 0},
	} {
		s := sim.Paper(c.sensors, c.snapshots)
		s.Array, s.NoiseCorrelation = c.shape.Array(c.sensors), c.correlation
		x, _ := s.Draw(run.seed, 0)
		look := beam.Look{Steering: s.Array.Steering(s.Signal.Direction)}
		// The least of several runs is the one that other work disturbed least.
		least := [2]float64{math.Inf(1), math.Inf(1)}
		for range max(2, run.trials/10) {
			for k, name := range []string{"spiked", "auto"} {
				start := time.Now()
				if _, err := beam.FromSnapshots(x, beam.Settings{Array: s.Array}).Weights(look, beam.Options{Method: name}); err != nil {
					return err
				}
				least[k] = min(least[k], 1000*time.Since(start).Seconds())
			}
		}
		name := fmt.Sprintf("%s, %d × %d", c.shape, c.sensors, c.snapshots)
		if c.correlation != 0 {
			name += ", coloured noise"
		}
		printRow(append([]string{name}, cells(2, least[0], least[1], least[1]/least[0])...)...)
	}
	return nil
}
