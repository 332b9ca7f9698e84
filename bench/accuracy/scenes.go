package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/internal/evaluation/study"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
)

// vary returns the paper's scene at the given SNR, changed by change.
func vary(name string, snr float64, change func(*scene)) scene {
	s := scene{name: name, Scene: sim.Paper(100, 200)}
	s.Signal.Power = snr
	change(&s)
	return s
}

// paperScenes returns the scenes of `evaluate --tables` that have white noise and no
// reflections. Those that have them are among the hardScenes.
func paperScenes() (all []scene) {
	for _, c := range study.Parts([]string{study.Scenes})[0].Cases {
		if c.Scene.NoiseCorrelation == 0 && c.Scene.Reflections == nil {
			all = append(all, scene{name: c.Name, Scene: c.Scene})
		}
	}
	return all
}

func printPaper(run settings) error {
	methods := []string{"oracle", "smi", "oracle-loading", "eigenspace, told m", "spiked-scm, told m", "as printed", "spiked", "reconstruct", "auto"}
	printHeader(slices.Concat([]string{"Scene"}, methods, []string{"auto's loss"})...)
	for _, s := range paperScenes() {
		means, err := s.mean(methods, run)
		if err != nil {
			return err
		}
		printRow(slices.Concat([]string{s.name}, cells(1, means...), cells(2, means[0]-means[len(means)-1]))...)
	}
	return nil
}

func source(azimuth, power float64) sim.Source {
	return sim.Source{Direction: array.Direction{Azimuth: azimuth}, Power: power}
}

// addNoise returns a colouring that adds a Gaussian source for each of the responses.
func addNoise(responses func(sensors int, random *rand.Rand) [][]complex128) func(*mat.CDense, *sim.Truth, uint64, uint64) {
	return func(x *mat.CDense, truth *sim.Truth, seed, trial uint64) {
		snapshots, sensors := x.Dims()
		random := sim.NewRandom(seed+1, trial)
		for _, v := range responses(sensors, random) {
			for j := range snapshots {
				cmplxs.AddScaled(linalg.Row(x, j), sim.Gaussian(random), v)
			}
			for i := range sensors {
				for k := range sensors {
					truth.Interference.Set(i, k, truth.Interference.At(i, k)+v[i]*complex(real(v[k]), -imag(v[k])))
				}
			}
		}
	}
}

// unequal gives each sensor up to 15 dB more noise of its own.
func unequal(sensors int, random *rand.Rand) (responses [][]complex128) {
	for i := range sensors {
		responses = append(responses, make([]complex128, sensors))
		responses[i][i] = complex(math.Pow(10, random.Float64()*15/20), 0)
	}
	return responses
}

// clutter is a diffuse patch from 15° to 45°, 10 dB over the noise at each sensor.
func clutter(sensors int, _ *rand.Rand) (responses [][]complex128) {
	for azimuth := 15.0; azimuth < 45; azimuth += 0.5 {
		a := array.Line(sensors, 0.5).Steering(array.Direction{Azimuth: azimuth})
		responses = append(responses, cmplxs.ScaleRealTo(a, math.Sqrt(10*float64(sensors)/60), a))
	}
	return responses
}

// shapeless is noise with random eigenvectors, whose power falls from 15 dB by 30 dB.
func shapeless(sensors int, random *rand.Rand) (responses [][]complex128) {
	for k := range sensors {
		v := make([]complex128, sensors)
		for i := range v {
			v[i] = sim.Gaussian(random) * complex(math.Pow(10, (15-30*float64(k)/float64(sensors))/20)/math.Sqrt(float64(sensors)), 0)
		}
		responses = append(responses, v)
	}
	return responses
}

// hardScenes returns scenes that break the model, on a large array and a small one.
func hardScenes() (all []scene) {
	changes := []struct {
		name   string
		change func(*scene)
	}{
		{"noise correlation 0.5", func(s *scene) { s.NoiseCorrelation = 0.5 }},
		{"noise correlation 0.9", func(s *scene) { s.NoiseCorrelation = 0.9 }},
		{"noise correlation −0.9", func(s *scene) { s.NoiseCorrelation = -0.9 }},
		{"unequal sensor noise", func(s *scene) { s.colour = addNoise(unequal) }},
		{"diffuse clutter", func(s *scene) { s.colour = addNoise(clutter) }},
		{"shapeless colour", func(s *scene) { s.colour = addNoise(shapeless) }},
		{"colour and bursts", func(s *scene) { s.colour, s.BurstRate = addNoise(shapeless), 0.05 }},
		{"reflection at −3 dB", func(s *scene) { s.Reflections = []sim.Source{source(-20, -3)} }},
		{"two reflections at 0 dB", func(s *scene) { s.Reflections = []sim.Source{source(-12, 0), source(-40, 0)} }},
		{"reflection and colour", func(s *scene) { s.Reflections, s.NoiseCorrelation = []sim.Source{source(-20, -3)}, 0.7 }},
		{"gain and pointing error", func(s *scene) { s.GainError, s.PointingError = 0.1, s.Array.Beamwidth(s.Signal.Direction)/3 }},
		{"gain error and colour", func(s *scene) { s.GainError, s.NoiseCorrelation = 0.1, -0.6 }},
		{"near field", func(s *scene) { s.Array.Focus = float64(len(s.Array.Positions)) }},
		{"steering vector only", func(s *scene) { s.steeringOnly = true }},
		{"steering vector only, 10 % gain error", func(s *scene) { s.steeringOnly, s.GainError = true, 0.1 }},
	}
	for _, c := range changes {
		for _, snr := range []float64{-5, 5, 20} {
			all = append(all, vary(fmt.Sprintf("%s, 100 × 200, SNR %g", c.name, snr), snr, c.change))
		}
		for _, snr := range []float64{-5, 5, 20} {
			all = append(all, vary(fmt.Sprintf("%s, 16 × 128, SNR %g", c.name, snr), snr, func(s *scene) {
				s.Array, s.Snapshots = array.Line(16, 0.5), 128
				s.Interferers = []sim.Source{source(-55, 20), source(18, 30), source(50, 25)}
				c.change(s)
			}))
		}
	}
	return all
}

func printHard(run settings) error {
	methods := slices.Concat(fixed, []string{"oracle", "auto"})
	printHeader("Scene", "oracle", "spiked", "best fixed method", "its SINR", "auto", "auto less the best")
	for _, s := range hardScenes() {
		means, err := s.mean(methods, run)
		if err != nil {
			return err
		}
		k, oracle, auto := best(means[:len(fixed)]), means[len(fixed)], means[len(fixed)+1]
		printRow(slices.Concat([]string{s.name}, cells(1, oracle, means[slices.Index(fixed, "spiked")]),
			[]string{fixed[k]}, cells(1, means[k], auto, auto-means[k]))...)
	}
	return nil
}
