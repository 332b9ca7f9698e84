package options

import (
	"cmp"
	"math"
	"slices"

	"bfkit/array"
	"bfkit/internal/meta"
	"bfkit/internal/sim"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/internal/units"
	"bfkit/io/mmwave"
)

// EchoFlags describes a simulated radar or sonar scene.
type EchoFlags struct {
	Frames, Pulses, Ranges int
	Targets                [][]float64 // each a range bin, a Doppler bin, an azimuth and an SNR; nil is three examples
	Jammers                []float64   // azimuths
	Clutter                *float64    // in dB
	Ridge, Texture         float64
}

// mostEchoValues bounds a simulated frame, and the patches of its clutter.
const mostEchoValues = 1 << 26

// EchoScene is a simulated scene, and what its cube would say of itself.
type EchoScene struct {
	sim.Echoes
	Layout  Layout
	Profile *mmwave.Profile // nil without --radar
	Frames  int
}

// Scene returns the scene. Of s it takes the sensors, the jammers' power and the
// rate; and of f the array, and --radar, --chirp and --prf.
func (e EchoFlags) Scene(s meta.Scene, f Flags) (scene EchoScene, err error) {
	g, err := f.Array.Geometry(meta.Geometry{})
	if err != nil {
		return scene, err
	}
	reading, err := f.Capture.Cube.CubeLayout()
	if err != nil {
		return scene, err
	}
	c := &meta.CubeSettings{
		Pulses: cmp.Or(e.Pulses, 32), Sensors: cmp.Or(s.Sensors, g.Sensors(), 8), Ranges: cmp.Or(e.Ranges, 256), Rate: s.Rate,
	}
	scene = EchoScene{Layout: Layout{Cube: c, Geometry: g}, Profile: reading.Profile, Frames: cmp.Or(e.Frames, 1)}
	if s.Rate != 0 {
		c.BinTime = 1 / s.Rate
	}
	if scene.Profile != nil {
		if e.Pulses != 0 || e.Ranges != 0 || s.Sensors != 0 || s.Rate != 0 {
			return scene, fault.WithHint(fault.Usagef("--radar fixes the pulses, the sensors, the ranges and the rate"), "leave out those flags, or change the profile")
		}
		scene.followProfile()
		scene.Frames = cmp.Or(e.Frames, scene.Profile.Frames, 1)
	} else if chirp := f.Capture.Cube.Chirp; chirp != nil {
		if err := scene.followChirp(chirp); err != nil {
			return scene, err
		}
	}
	c.PRF, scene.Layout.Sensors, scene.Shape = cmp.Or(f.Capture.Cube.PRF, c.PRF), c.Sensors, c.Frame()
	if err := CheckGeometry(g, "the scene", c.Sensors, f.Array); err != nil {
		return scene, err
	}
	if scene.Array, err = carrierArray(scene.Layout.Geometry, c.Sensors); err != nil {
		return scene, err
	}
	return scene, cmp.Or(scene.surround(e, s.INR), scene.place(e.Targets, cmp.Or(g.Elevation...)))
}

func (s *EchoScene) followProfile() {
	p, c := s.Profile, s.Layout.Cube
	c.Pulses, c.Sensors, c.Ranges = p.Loops, len(p.Transmitters)*len(p.Receivers), p.Samples
	c.PRF, c.BinTime = 1/(p.Chirp*float64(len(p.Transmitters))), p.Rate/float64(p.Samples)/p.Slope
	s.FMCW, s.Real, s.Layout.Geometry.Frequency = true, p.Real, cmp.Or(s.Layout.Geometry.Frequency, p.Frequency)
	for _, transmitter := range slices.Sorted(slices.Values(p.Transmitters)) {
		turn := float64(slices.Index(p.Transmitters, transmitter)) / float64(len(p.Transmitters))
		s.Turns = append(s.Turns, slices.Repeat([]float64{turn}, len(p.Receivers))...)
	}
}

// followChirp makes the echoes those of a sweep: real, as a time series is, unless there is a carrier.
func (s *EchoScene) followChirp(chirp []float64) error {
	c, g := s.Layout.Cube, &s.Layout.Geometry
	if c.Rate == 0 {
		return fault.WithHint(fault.Usagef("--chirp is in hertz and seconds"), "give --rate too")
	}
	s.Real, c.Pulsed = g.Frequency == 0 && min(chirp[0], chirp[1]) >= 0, true
	pulse, centre, err := chirpSamples(chirp, c.Rate, g.Frequency, s.Real, c.Ranges)
	if s.Pulse = pulse; s.Real {
		g.Frequency = centre * c.Rate
	}
	return err
}

// surround adds the clutter and the jammers.
func (s *EchoScene) surround(e EchoFlags, powers []float64) error {
	width := float64(s.Ranges)
	if s.Ridge, s.Texture = e.Ridge, e.Texture; e.Clutter != nil {
		s.Clutter, width = units.FromDecibels(*e.Clutter), max(width, float64(s.Patches()))
	}
	switch {
	case float64(s.Pulses)*float64(s.Sensors)*width > mostEchoValues:
		return fault.WithHint(fault.Usagef("a frame of %d × %d × %d, or its clutter, is over the limit of %d values", s.Pulses, s.Sensors, s.Ranges, mostEchoValues), "draw smaller frames, and more of them")
	case e.Ridge != 0 && e.Clutter == nil:
		return fault.WithHint(fault.Usagef("--ridge moves the clutter, but there is none"), "add its power, such as --clutter 40")
	case len(powers) != 1 && len(powers) != len(e.Jammers):
		return fault.WithHint(fault.Usagef("--inr has %d values for %s", len(powers), console.Plural(len(e.Jammers), "jammer")), "give one value for all, or one each")
	}
	for i, azimuth := range e.Jammers {
		s.Jammers = append(s.Jammers, sim.Source{Direction: array.Direction{Azimuth: s.Layout.Geometry.Compass.Azimuth(azimuth)}, Power: powers[i%len(powers)]})
	}
	return nil
}

// place adds the targets, at the ranges that they will be drawn at.
func (s *EchoScene) place(targets [][]float64, elevation float64) error {
	ranges, pulses := float64(s.Ranges), float64(s.Pulses)
	if s.FMCW && s.Real {
		ranges /= 2
	}
	if targets == nil {
		targets = [][]float64{{0.2 * ranges, 0.2 * pulses, -20, 40}, {0.45 * ranges, -0.3 * pulses, 10, 35}, {0.7 * ranges, 0.1 * pulses, 35, 30}}
	}
	for _, t := range targets {
		target := sim.Target{Range: t[0], Doppler: t[1], Direction: array.Direction{Azimuth: s.Layout.Geometry.Compass.Azimuth(t[2]), Elevation: elevation}, SNR: t[3]}
		if !s.FMCW {
			target.Range = math.Round(target.Range)
		}
		if target.Range < 0 || target.Range > ranges-1 {
			return fault.WithHint(fault.Usagef("a target in range bin %g lies outside the bins 0 to %g", t[0], ranges-1), "move it, or give more --ranges")
		}
		s.Targets = append(s.Targets, target)
	}
	return nil
}
