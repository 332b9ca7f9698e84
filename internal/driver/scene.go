package driver

import (
	"cmp"
	"math"

	"bfkit/internal/geometry"
	"bfkit/internal/sim"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
)

// Scene holds the flags that describe a simulated scene. A truth file keeps it in its meta.
type Scene struct {
	Sensors          int       `json:"sensors"`   // 0 follows the array
	Snapshots        int       `json:"snapshots"` // 0 follows the sensors
	SNR              float64   `json:"snr"`
	INR              []float64 `json:"inr"` // one for all, or one each
	Look             []float64 `json:"look"`
	Interferers      []float64 `json:"interferers"`
	Beta             float64   `json:"beta"` // 0 is Gaussian noise
	NoSignal         bool      `json:"no_signal,omitempty"`
	PointingError    float64   `json:"pointing_error,omitempty"`
	GainError        float64   `json:"gain_error,omitempty"`
	BurstRate        float64   `json:"burst_rate,omitempty"`
	BurstPower       float64   `json:"burst_power"`
	NoiseCorrelation float64   `json:"noise_correlation,omitempty"`
	Reflections      []float64 `json:"reflections,omitempty"`
	ReflectionPower  float64   `json:"reflection_power"`
	Drift            float64   `json:"drift,omitempty"`
	Seed             uint64    `json:"seed"`

	Rate float64   `json:"rate,omitempty"` // makes it a time series
	Band []float64 `json:"band,omitempty"` // of the sources, about any carrier
}

// PaperScene returns the default of every flag.
func PaperScene() Scene {
	paper := sim.Paper(1, 1)
	s := Scene{
		SNR: paper.Signal.Power, INR: []float64{paper.Interferers[0].Power}, Look: []float64{paper.Signal.Azimuth},
		Beta: paper.Beta, BurstPower: paper.BurstPower, ReflectionPower: -3, Seed: 1,
	}
	for _, source := range paper.Interferers {
		s.Interferers = append(s.Interferers, source.Azimuth)
	}
	return s
}

// Narrowband returns the scene for the array g, at its carrier frequency.
func (s Scene) Narrowband(g Geometry) (sim.Scene, error) {
	s, err := s.sized(g)
	if err != nil {
		return sim.Scene{}, err
	}
	array, err := g.Array(s.Sensors)
	if err != nil {
		return sim.Scene{}, err
	}
	return s.on(array, g)
}

// sized fills in the numbers of sensors and snapshots.
func (s Scene) sized(g Geometry) (Scene, error) {
	s.Sensors = cmp.Or(s.Sensors, g.sensors(), 100)
	s.Snapshots = cmp.Or(s.Snapshots, int(min(4*s.Rate, 1<<30)), max(200, 2*s.Sensors))
	return s, g.check("--sensors", s.Sensors, ArrayFlags{})
}

// on places the sources about an array.
func (s Scene) on(array *geometry.Array, g Geometry) (sim.Scene, error) {
	switch {
	case len(s.Look) != 1 || len(g.Elevation) > 1:
		return sim.Scene{}, fault.WithHint(fault.Usagef("a simulated scene has one wanted signal"), "give --look and --elevation one value each")
	case len(s.INR) != 1 && len(s.INR) != len(s.Interferers):
		return sim.Scene{}, fault.WithHint(fault.Usagef("--inr has %d values for %s", len(s.INR), console.Plural(len(s.Interferers), "interferer")),
			"give one value for all, or one each")
	}
	source := func(azimuth, power float64) sim.Source {
		return sim.Source{Direction: geometry.Direction{Azimuth: azimuth, Elevation: cmp.Or(g.Elevation...)}, Power: power}
	}
	scene := sim.Scene{
		Array: array, Snapshots: s.Snapshots, Signal: source(s.Look[0], s.SNR), Beta: cmp.Or(s.Beta, math.Inf(1)),
		SignalAbsent: s.NoSignal, PointingError: s.PointingError, GainError: s.GainError,
		BurstRate: s.BurstRate, BurstPower: s.BurstPower, NoiseCorrelation: s.NoiseCorrelation, Drift: s.Drift,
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

// sceneAt returns the simulated scene in one bin of m, which has no sources
// outside their band.
func (m *Meta) sceneAt(bin int) (sim.Scene, error) {
	array, err := m.array("the scene", bin)
	if err != nil {
		return sim.Scene{}, err
	}
	scene, err := m.Scene.on(array, m.Geometry)
	if band := m.Scene.Band; band != nil && m.Capture.FFT > 0 {
		if offset := m.frequency(bin) - m.Geometry.Frequency; offset < band[0] || offset > band[1] {
			scene.Interferers, scene.SignalAbsent = nil, true
		}
	}
	return scene, err
}

// checkBand returns an error if the band of the sources cannot be sampled.
func (s Scene) checkBand() error {
	switch {
	case s.Band == nil:
		return nil
	case s.Rate == 0:
		return fault.WithHint(fault.Usagef("--band is for a time series"), "add --rate in hertz")
	case s.Band[0] < -s.Rate/2 || s.Band[1] > s.Rate/2:
		return fault.WithHint(fault.Usagef("--band %g:%g lies beyond half the sample rate", s.Band[0], s.Band[1]),
			"keep it within ±%g Hz; it is counted from any carrier", s.Rate/2)
	}
	return nil
}
