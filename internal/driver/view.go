package driver

import (
	"fmt"
	"slices"

	"bfkit/internal/geometry"
	"bfkit/internal/method"
)

// binView is what all the cells of one bin share.
type binView struct {
	settings method.Settings
	looks    []method.Look
	options  method.Options
}

// Aim readies the cells for beams: it gives them their array and their looks.
// Without it they have an array only if the spikes need one.
func (s *Source) Aim() error {
	w, m := s.weightsFlags(), &s.Meta
	if err := w.Check(s.request.Truth); err != nil {
		return err
	}
	directions, err := m.Geometry.directions("--look", w.Look)
	if err != nil {
		return err
	}
	nulls, err := m.Geometry.directions("--null", w.Null)
	if err != nil {
		return err
	}
	var given [][]complex128
	if s.steering != nil {
		if given, err = s.sensorVectors(w.Steering, s.steering); err != nil {
			return err
		}
		if m.Bins > 1 {
			s.warn("one-steering", "--steering is used as it is in every bin; --look steers each at its own frequency")
		}
	}
	described := m.Geometry.described()
	if err := s.viewBins(given == nil || nulls != nil || described); err != nil {
		return err
	}
	for b := range s.bins {
		view := &s.bins[b]
		view.options, view.options.Nulls = w.Options, nulls
		for _, d := range directions {
			view.looks = append(view.looks, method.Look{Steering: view.settings.Array.Steering(d), Direction: d})
		}
		for _, a := range given {
			look, err := s.lookAlong(a, view.settings.Array, described)
			if err != nil {
				return err
			}
			view.looks = append(view.looks, look)
		}
	}
	return nil
}

// viewBins gives each bin its settings, with the array if steered is set or the
// spikes need it.
func (s *Source) viewBins(steered bool) (err error) {
	m := &s.Meta
	if steered && m.Real && m.Capture.FFT == 0 {
		return needsFFT(s.Name)
	}
	settings := method.Settings{
		Scatter:         m.Scatter.Options(),
		NoiseSnapshots:  m.Preparation.NoiseSnapshots,
		ForwardBackward: m.Preparation.ForwardBackward,
		Subarray:        m.Preparation.Smooth,
	}
	if m.Spikes.Sources != nil {
		settings.Sources, settings.FixedSources = *m.Spikes.Sources, true
	}
	if m.Spikes.Noise != nil {
		settings.Noise = *m.Spikes.Noise
	}
	s.bins = make([]binView, max(1, m.Bins))
	for b := range s.bins {
		if s.noise != nil {
			settings.NoiseScatter = s.noise[b]
		}
		if steered || settings.ForwardBackward || settings.Subarray > 0 {
			if settings.Array, err = m.array(s.Name, b); err != nil {
				return err
			}
		}
		s.bins[b].settings = settings
	}
	if steered {
		if !m.Geometry.described() {
			m.Geometry.Spacing = DefaultSpacing
		}
		s.warnOfGeometry()
	}
	return nil
}

// warnOfGeometry points out what may put a beam in the wrong direction.
func (s *Source) warnOfGeometry() {
	m := &s.Meta
	if g := m.Geometry; m.Capture.FFT > 0 && g.Frequency == 0 {
		switch {
		case m.Real && g.Positions == nil:
			s.warn("no-array", "with no --array, the sensors are taken as a line whose --spacing is in wavelengths at half the sample rate")
		case !m.Real && g.Positions != nil:
			s.warn("no-carrier", "with no --frequency, the complex samples are taken to have no carrier")
		}
	}
	if m.Capture.FFT > 0 && m.Real && m.Geometry.Frequency != 0 {
		s.warn("real-carrier", "the real samples are taken as mixed down from --frequency, which is added to every bin's; leave it out for plain sound")
	}
	if c := m.Capture; m.Geometry.Positions != nil && len(c.Picked) == c.Stored && !slices.IsSorted(c.Picked) {
		s.warn("reordered", "--channels reorders the sensors, and --array is taken to list them in the new order")
	}
	if m.Sensors == 1 {
		s.warn("one-sensor", "there is only one sensor, so every direction is alike; a capture is (snapshots, sensors)")
	}
	if m.Geometry.Positions == nil && m.Capture.gapped() {
		s.warn("gapped", "the sensors that --channels picks are taken as an even line; if it leaves gaps in one, give --array")
	}
	top := s.widestBin()
	spacing := geometry.Spacing(s.bins[top].settings.Array.Positions)
	if spacing <= 0.505 {
		return
	}
	text := fmt.Sprintf("spatial aliasing: neighbouring sensors are %.3g wavelengths apart, over one half, so some directions may look alike", spacing)
	if m.Capture.FFT > 0 && m.Rate > 0 && m.frequency(top) > 0 {
		text += fmt.Sprintf(" above %.4g Hz", m.frequency(top)/(2*spacing))
	}
	s.warn("aliasing", "%s", text)
}

// widestBin returns the bin in which the array is most wavelengths across.
func (s *Source) widestBin() int {
	last := len(s.bins) - 1
	if geometry.Radius(s.bins[last].settings.Array.Positions) > geometry.Radius(s.bins[0].settings.Array.Positions) {
		return last
	}
	return 0
}
