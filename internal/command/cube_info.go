package command

import (
	"fmt"
	"math"

	"bfkit/internal/cells"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/io/input"
)

// describeCube describes a file as the cube flags would read it.
func describeCube(in *input.File, flags options.CaptureFlags) (*Description, error) {
	s, err := cells.From(in, options.Flags{Capture: flags}, cells.Use{Command: "info with --axes or --radar", Takes: []meta.Kind{meta.Cube}})
	if err != nil {
		return nil, err
	}
	defer s.Close()
	m := s.Meta(meta.Cube)
	m.Scatter, m.Spikes, m.Warnings, m.Snapshots = meta.ScatterSettings{}, nil, nil, m.Blocks*m.Cube.Pulses
	text, err := m.Text()
	stored := s.Samples()
	return &Description{
		Kind: meta.Cube, Format: stored.Format, Layout: stored.Layout, Sensors: m.Sensors, Real: stored.Real,
		Frequency: m.Geometry.Frequency, Meta: []byte(text), parsed: m,
	}, err
}

// addCube adds what m says of a cube, and of its cells.
func (s *summary) addCube(m *meta.Meta) {
	c, l := m.Cube, options.LayoutOf(*m)
	s.add("cube", "%s of %s × %s × %s", console.Plural(m.Blocks, "frame"), console.Plural(c.Pulses, "pulse"), console.Plural(c.Sensors, "sensor"), console.Plural(c.Ranges, "range"))
	if c.Transmitters > 1 {
		manner := "in turn"
		if c.Turns == nil {
			manner = "together"
		}
		s.add("antennas", "%d transmitters %s × %s", c.Transmitters, manner, console.Plural(c.Receivers, "receiver"))
	}
	if step := l.Metres(1); !math.IsNaN(step) {
		s.add("ranges", "%.4g m apart, up to %.4g m", step, l.Metres(float64(c.Ranges-1)))
	}
	if span := math.Abs(l.Velocity(1)); !math.IsNaN(span) && c.Pulses > 1 {
		s.add("velocities", "%.4g m/s apart, up to ±%.4g m/s", span/float64(c.Pulses), span/2)
	}
	if d := m.Detect; d != nil {
		s.add("detector", "%s on %s, at a false-alarm rate of %g in each of %d tests a frame", d.Detector, console.Plural(d.Train, "training cell"), d.Pfa, d.Tests)
	}
	if c.Train > 0 {
		s.add("training", "%s beyond a guard of %d", console.Plural(c.Train, "range cell"), c.Guard)
	}
	if c.Taps > 1 {
		text := fmt.Sprint(c.Taps)
		if c.Doppler != nil {
			text += fmt.Sprintf(", steered to %s cycles a pulse", list(c.Doppler))
		}
		s.add("taps", "%s", text)
	}
}
