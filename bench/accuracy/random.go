package main

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/internal/geometry"
	"bfkit/internal/sim"
	"bfkit/internal/sys/parallel"
	"bfkit/internal/units"
)

var shapes = []string{"line", "circle", "plane"}

func newRandom(seed, trial uint64) *rand.Rand {
	return rand.New(rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8), byte(trial), byte(trial >> 8), byte(trial >> 16)}))
}

// shaped returns about that many sensors, half a wavelength apart. The plane is
// upright or flat.
func shaped(shape string, sensors int, upright bool) *geometry.Array {
	array := geometry.Line(sensors, 0.5)
	switch shape {
	case "circle":
		for i := range array.Positions {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(sensors))
			array.Positions[i] = r3.Scale(float64(sensors)/(4*math.Pi), r3.Vec{X: cos, Y: sin})
		}
	case "plane":
		rows := int(math.Sqrt(float64(sensors)))
		array.Positions = array.Positions[:sensors/rows*rows]
		for i := range array.Positions {
			if array.Positions[i] = (r3.Vec{X: float64(i%rows) / 2, Y: float64(i/rows) / 2}); upright {
				array.Positions[i].X, array.Positions[i].Z = 0, array.Positions[i].X
			}
		}
	}
	return array
}

// randomScene draws N from 16 to 128 and n/N from 0.5 to 10, both evenly in the
// logarithm; 1 to 8 interferers of 10 to 40 dB outside the main lobe; an SNR from
// −10 to 30 dB; and a pointing error of up to a third of the half-power beamwidth.
func randomScene(shape string, seed, trial uint64) scene {
	random := newRandom(seed, trial)
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	s := scene{Scene: sim.Paper(16, 16)}
	s.Array = shaped(shape, int(math.Round(16*math.Pow(8, random.Float64()))), random.IntN(2) == 0)
	sensors := len(s.Array.Positions)
	s.Snapshots = int(math.Round(float64(sensors) / 2 * math.Pow(20, random.Float64())))
	direction := func(limit float64) geometry.Direction {
		if shape == "line" {
			return geometry.Direction{Azimuth: between(-limit, limit)}
		}
		return geometry.Direction{Azimuth: 2 * between(-limit, limit) * float64(random.IntN(2)+1) / 2, Elevation: float64(random.IntN(2)) * between(0, 50)}
	}
	for s.Signal.Direction = direction(50); s.Array.Beamwidth(s.Signal.Direction) > 45; {
		s.Signal.Direction = direction(50)
	}
	s.Signal.Power = between(-10, 30)
	s.PointingError = between(-1, 1) * s.Array.Beamwidth(s.Signal.Direction) / 3
	look := s.Array.Steering(s.Signal.Direction)
	s.Interferers = nil
	for count := 1 + random.IntN(8); len(s.Interferers) < count; {
		// No sidelobe of these arrays is higher than that of a circle, at 0.41.
		if d := direction(85); cmplx.Abs(cmplxs.Dot(look, s.Array.Steering(d))) < 0.41 {
			s.Interferers = append(s.Interferers, sim.Source{Direction: d, Power: between(10, 40)})
		}
	}
	s.name = fmt.Sprintf("%s %d: %d × %d, %d interferers, SNR %.0f", shape, trial, sensors, s.Snapshots, len(s.Interferers), s.Signal.Power)
	return s
}

// randomLosses returns each method's loss from the oracle, in dB, in one trial
// of each of count random scenes.
func randomLosses(shape string, methods []string, count int, run settings) ([][]float64, error) {
	losses, notes, errs := make([][]float64, len(methods)), make([]string, count), make([]error, count)
	for k := range losses {
		losses[k] = make([]float64, count)
	}
	parallel.For(count, func(i int) {
		s := randomScene(shape, run.seed, uint64(i))
		sinrs, reason, err := s.sinrs(append([]string{"oracle"}, methods...), run.seed, uint64(i))
		if errs[i] = err; err != nil {
			return
		}
		for k, name := range methods {
			if losses[k][i] = units.Decibels(sinrs[0] / sinrs[k+1]); name == "auto" && losses[k][i] > 2 && run.verbose {
				notes[i] = fmt.Sprintf("    %s: %.1f dB, %s\n", s.name, losses[k][i], reason)
			}
		}
	})
	for _, note := range notes {
		fmt.Print(note)
	}
	return losses, errors.Join(errs...)
}

func printRandom(run settings) error {
	methods := []string{"spiked", "reconstruct", "auto"}
	header := []string{"Array", "Scenes"}
	for _, name := range methods {
		header = append(header, name+": median", "95th percentile")
	}
	printHeader(header...)
	for _, shape := range shapes {
		losses, err := randomLosses(shape, methods, 2*run.trials, run)
		if err != nil {
			return err
		}
		row := []string{shape, fmt.Sprint(2 * run.trials)}
		for _, loss := range losses {
			row = slices.Concat(row, cells(2, quantile(loss, 0.5), quantile(loss, 0.95)))
		}
		printRow(row...)
	}
	return nil
}
