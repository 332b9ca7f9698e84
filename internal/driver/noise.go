package driver

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sys/fault"
	"bfkit/io/stage"
	"bfkit/scatter"
)

const noiseMember = "noise_scatter"

// loadNoise finds the scatter to whiten each bin by: that of --noise-from, or
// else the one that the input carries.
func (s *Source) loadNoise() error {
	if path := s.request.Preparation.NoiseFrom; path != "" {
		return s.estimateNoise(path)
	}
	if s.Meta.Preparation.NoiseSnapshots == 0 {
		return nil
	}
	stored, err := s.stored.Shared(noiseMember)
	if err != nil {
		return err
	}
	n, bins, m := s.Meta.Sensors, max(1, s.Meta.Bins), &members{cell: stage.Cell{stored}}
	if m.get(noiseMember, stage.Complex, bins, n, n); m.err != nil {
		return damaged(s.Name, m.err)
	}
	for b := range bins {
		s.noise = append(s.noise, mat.NewCDense(n, n, stored.Complex[b*n*n:][:n*n]))
	}
	return nil
}

// estimateNoise reads a noise-only recording in the way that the capture was
// read, but whole and as one block.
func (s *Source) estimateNoise(path string) error {
	m := &s.Meta
	r := &Request{
		Capture: CaptureFlags{Selection: m.Capture.Selection, DropBad: m.Capture.DropBad, FFT: m.Capture.FFT, Band: m.Capture.Band, Memory: s.request.Capture.Memory},
		Array:   ArrayFlags{Frequency: m.Geometry.Frequency, Conjugate: m.Geometry.Conjugate},
		Scatter: m.Scatter,
	}
	r.Capture.Rows, r.Capture.Rate = "", m.Rate
	noise, err := Open("--noise-from", path, r, Capture, Scatter)
	if err != nil {
		return err
	}
	defer noise.Close()
	switch other := &noise.Meta; {
	case other.Sensors != m.Sensors:
		return mismatch(noise.Name, other.Sensors, s.Name, m.Sensors)
	case other.Capture.Block != 0 || other.Capture.FFT != m.Capture.FFT || m.Capture.FFT > 0 && other.plan() != m.plan(),
		noise.capture != nil && noise.capture.Rate != 0 && m.Rate != 0 && noise.capture.Rate != m.Rate:
		return fault.WithHint(fmt.Errorf("%s does not have the frequency bins of %s", noise.Name, s.Name),
			"record the noise at the same rate, and give the recording itself or its scatter with the same --fft and --band and no --block")
	}
	m.Preparation.NoiseSnapshots = 0
	return Each(noise, func(c *Cell) (*scatter.Result, error) {
		model, err := c.Model()
		if err != nil {
			return nil, noise.explain(err)
		}
		return model.Scatter()
	}, func(_ *Cell, r *scatter.Result) error {
		s.noise = append(s.noise, r.Scatter)
		m.Preparation.NoiseSnapshots = max(m.Preparation.NoiseSnapshots, r.Snapshots)
		return nil
	})
}

// noiseMembers returns the member that carries the noise to the next stage, if there is any.
func (s *Source) noiseMembers() []stage.Array {
	if s.noise == nil {
		return nil
	}
	n := s.Meta.Sensors
	all := stage.Array{Name: noiseMember, Shape: []int{len(s.noise), n, n}}
	for _, z := range s.noise {
		all.Complex = append(all.Complex, matrix("", z, n, n).Complex...)
	}
	return []stage.Array{all}
}
