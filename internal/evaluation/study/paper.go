package study

import (
	"fmt"
	"math"
	"slices"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/sim"
)

const (
	paperAlpha   = 0.2
	paperSensors = 100
	paperScene   = "a half-wavelength line of N = 100 sensors, n = 200 snapshots, SNR 5 dB at 0°, " +
		"five interferers at 30 dB from 5°, 10°, 30°, 50° and 70°, and noise with β = 5"
)

// The names of the parts that are shown in a way of their own.
const (
	Rho         = "rho"
	Beampattern = "beampattern"
	SNR         = "snr"
	Scenes      = "scenes"
	Random      = "random"
)

// Groups of parts.
var (
	figures = []string{Rho, Beampattern, SNR}
	Paper   = slices.Concat(figures, []string{"ratio", "beta", "bursts", "pointing"})
	Tables  = []string{Rho, Scenes}
)

// PaperMethods are those that the paper compares, and bfkit's default.
var PaperMethods = []string{oracle, "smi", "oracle-loading", "eigenspace", results.Printed, beam.Default}

// PartNames returns the names that Parts takes. The first stands for the paper's three figures.
func PartNames() []string {
	return slices.Concat([]string{"figures"}, Paper, []string{Scenes, Random})
}

// Parts returns the named parts of the built-in study, in the order of the report.
func Parts(names []string) []Plan {
	if slices.Contains(names, "figures") {
		names = slices.Concat(names, figures)
	}
	return slices.DeleteFunc(parts(), func(p Plan) bool { return !slices.Contains(names, p.Name) })
}

func parts() []Plan {
	rho := sweep(Rho, "sensors N", "N = %g", []float64{20, 40, 60, 100, 200}, func(s *sim.Scene, v float64) { *s = sim.Paper(int(v), 2*int(v)) })
	rho.Description += " Here n = 2N throughout."
	rho.kind, rho.Only = equivalent, []string{"smi", results.Printed, beam.Default}
	return []Plan{
		rho,
		{Name: Beampattern, Description: "The paper's scene: " + paperScene + ".", Parameter: "azimuth (°)", kind: beampattern,
			Cases: []Case{variant("SNR 5 dB", func(*sim.Scene) {})}},
		sweep(SNR, "SNR (dB)", "SNR %g dB", []float64{-10, -5, 0, 5, 10, 20, 30}, func(s *sim.Scene, v float64) { s.Signal.Power = v }),
		sweep("ratio", "snapshots per sensor, n/N", "n/N = %g", []float64{0.5, 1, 2, 5}, func(s *sim.Scene, v float64) { s.Snapshots = int(v * paperSensors) }),
		sweep("beta", "β (smaller has heavier tails)", "β = %g", []float64{2.5, 3, 5, 20}, func(s *sim.Scene, v float64) { s.Beta = v }),
		sweep("bursts", "rate of 40 dB bursts (% of snapshots)", "%g %% bursts", []float64{0, 1, 5, 20}, func(s *sim.Scene, v float64) { s.BurstRate = v / 100 }),
		sweep("pointing", "pointing error (°)", "look %g° off", []float64{0, 0.1, 0.25, 0.5}, func(s *sim.Scene, v float64) { s.PointingError = v }),
		scenes(),
		random(),
	}
}

// variant returns the paper's scene after a change.
func variant(name string, change func(*sim.Scene)) Case {
	scene := sim.Paper(paperSensors, 2*paperSensors)
	change(&scene)
	return Case{Name: name, Scene: scene, knownSources: true}
}

func sweep(name, parameter, format string, values []float64, set func(*sim.Scene, float64)) Plan {
	p := Plan{Name: name, Parameter: parameter, Description: "The paper's scene but for the quantity swept: " + paperScene + "."}
	for _, v := range values {
		c := variant(fmt.Sprintf(format, v), func(s *sim.Scene) { set(s, v) })
		c.Value = results.Of(v)
		p.Cases = append(p.Cases, c)
	}
	return p
}

// scenes returns the table of variations on the paper's scene.
func scenes() Plan {
	p := Plan{Name: Scenes, Description: "The paper's scene unless a row says otherwise: " + paperScene + "."}
	add := func(name string, change func(*sim.Scene)) { p.Cases = append(p.Cases, variant(name, change)) }
	for _, snr := range []float64{-10, 0, 5, 10, 20, 30} {
		add(fmt.Sprintf("SNR %g dB", snr), func(s *sim.Scene) { s.Signal.Power = snr })
	}
	add("signal absent from training", func(s *sim.Scene) { s.SignalAbsent = true })
	add("look 0.5° off, SNR 10", func(s *sim.Scene) { s.Signal.Power, s.PointingError = 10, 0.5 })
	add("5 % gain error, SNR 10", func(s *sim.Scene) { s.Signal.Power, s.GainError = 10, 0.05 })
	add("15 % gain error, SNR 10", func(s *sim.Scene) { s.Signal.Power, s.GainError = 10, 0.15 })
	add("5 % bursts of 40 dB", func(s *sim.Scene) { s.BurstRate = 0.05 })
	add("Gaussian noise", func(s *sim.Scene) { s.Beta = math.Inf(1) })
	add("n = N", func(s *sim.Scene) { s.Snapshots = paperSensors })
	add("n = N/2", func(s *sim.Scene) { s.Snapshots = paperSensors / 2 })
	add("noise correlation 0.7", func(s *sim.Scene) { s.NoiseCorrelation = 0.7 })
	add("-3 dB reflection, SNR 10", func(s *sim.Scene) {
		s.Signal.Power, s.Reflections = 10, []sim.Source{{Direction: array.Direction{Azimuth: -20}, Power: -3}}
	})
	return p
}
