package options

import (
	"cmp"
	"math"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/meta"
	"bfkit/internal/sim"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
)

// PaperScene returns the default of every flag.
func PaperScene() meta.Scene {
	paper := sim.Paper(1, 1)
	s := meta.Scene{
		SNR: paper.Signal.Power, INR: []float64{paper.Interferers[0].Power}, Look: []float64{paper.Signal.Azimuth},
		Beta: paper.Beta, BurstPower: paper.BurstPower, ReflectionPower: -3, Seed: 1,
	}
	for _, source := range paper.Interferers {
		s.Interferers = append(s.Interferers, source.Azimuth)
	}
	return s
}

// NarrowbandScene returns the scene for the array g, at its carrier frequency.
func NarrowbandScene(s meta.Scene, g meta.Geometry) (sim.Scene, error) {
	s, err := SizedScene(s, g)
	if err = cmp.Or(checkScene(s, mostDrawn, "a study holds each trial in memory; for a longer capture, run `bfkit simulate --truth`, and evaluate its files"), err); err != nil {
		return sim.Scene{}, err
	}
	geometry, err := carrierArray(g, s.Sensors)
	if err != nil {
		return sim.Scene{}, err
	}
	return sceneOn(s, geometry, g)
}

// SizedScene fills in the numbers of sensors and snapshots.
func SizedScene(s meta.Scene, g meta.Geometry) (meta.Scene, error) {
	s.Sensors = cmp.Or(s.Sensors, g.Sensors(), 100)
	s.Snapshots = cmp.Or(s.Snapshots, int(min(4*s.Rate, 1<<30)), max(200, 2*s.Sensors))
	return s, cmp.Or(CheckGeometry(g, "--sensors", s.Sensors, ArrayFlags{}), checkScene(s, mostWritten, "give fewer --snapshots"))
}

// sceneOn places the sources about an array.
func sceneOn(s meta.Scene, geometry *array.Array, g meta.Geometry) (sim.Scene, error) {
	switch {
	case len(s.Look) != 1 || len(g.Elevation) > 1:
		return sim.Scene{}, fault.WithHint(fault.Usagef("a simulated scene has one wanted signal"), "give --look and --elevation one value each")
	case s.Rate > 0 && (s.Offset != nil || s.TimeCorrelation != 0):
		return sim.Scene{}, fault.WithHint(fault.Usagef("--offset and --time-correlation are for snapshots, not a time series"), "leave out --rate; --band narrows a time series")
	case len(s.INR) != 1 && len(s.INR) != len(s.Interferers):
		return sim.Scene{}, fault.WithHint(fault.Usagef("--inr has %d values for %s", len(s.INR), console.Plural(len(s.Interferers), "interferer")),
			"give one value for all, or one each")
	}
	source := func(azimuth, power float64) sim.Source {
		return sim.Source{Direction: array.Direction{Azimuth: g.Compass.Azimuth(azimuth), Elevation: cmp.Or(g.Elevation...)}, Power: power}
	}
	scene := sim.Scene{
		Array: geometry, Snapshots: s.Snapshots, Signal: source(s.Look[0], s.SNR), Beta: cmp.Or(s.Beta, math.Inf(1)),
		SignalAbsent: s.NoSignal, PointingError: g.Compass.Turn(s.PointingError), GainError: s.GainError,
		BurstRate: s.BurstRate, BurstPower: s.BurstPower, NoiseCorrelation: s.NoiseCorrelation, Drift: g.Compass.Turn(s.Drift),
		Imperfections: sim.Imperfections{
			PhaseError: s.PhaseError, PositionError: s.PositionError, Bow: s.Bow, NoisySensor: s.NoisySensor,
			Ambient: s.Ambient, Offset: s.Offset, Duty: s.Duty, TimeCorrelation: s.TimeCorrelation,
		},
	}
	for i, azimuth := range s.Interferers {
		scene.Interferers = append(scene.Interferers, source(azimuth, s.INR[i%len(s.INR)]))
	}
	for _, azimuth := range s.Reflections {
		scene.Reflections = append(scene.Reflections, source(azimuth, s.ReflectionPower))
	}
	if err := scene.Check(); err != nil {
		return scene, fault.Usagef("%w", err)
	}
	return scene, nil
}

// SceneAt returns the simulated scene s in one bin, which has no sources
// outside their band.
func (l Layout) SceneAt(s meta.Scene, bin int) (sim.Scene, error) {
	geometry, err := l.Array("the scene", bin)
	if err != nil {
		return sim.Scene{}, err
	}
	scene, err := sceneOn(s, geometry, l.Geometry)
	if band := s.Band; band != nil && l.Capture.FFT > 0 {
		if offset := l.Framing().Frequency(bin) - l.Geometry.Frequency; offset < band[0] || offset > band[1] {
			scene.Interferers, scene.SignalAbsent = nil, true
		}
	}
	return scene, err
}

// WithTruth returns o with the truth t, which may be nil, for the oracle methods.
func WithTruth(o beam.Options, t *sim.Truth) beam.Options {
	if t != nil {
		o.Truth = &beam.Truth{Signal: t.Signal, SignalPower: t.SignalPower, Interference: t.Interference}
	}
	return o
}
