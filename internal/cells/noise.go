package cells

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sidefile"
	"bfkit/internal/sys/fault"
	"bfkit/io/stage"
	"bfkit/scatter"
)

const noiseMember = "noise_scatter"

// readNoise returns the scatter to whiten each bin by, and the snapshots behind
// it: that of --noise-from, or else the one that the input carries, if any.
func (s *Source) readNoise(f options.Flags, in options.Input) (noise []*mat.CDense, snapshots int, err error) {
	if f.Preparation.NoiseFrom != "" {
		return estimateNoise(f.Preparation.NoiseFrom, f.Capture.Memory, in)
	}
	if in.Preparation.NoiseSnapshots == 0 {
		return nil, 0, nil
	}
	stored, err := s.stored.Shared(noiseMember)
	if err != nil {
		return nil, 0, err
	}
	n, bins, m := in.Sensors, max(1, in.Bins), &meta.Members{Cell: stage.Cell{stored}}
	if m.Get(noiseMember, stage.Complex, bins, n, n); m.Err != nil {
		return nil, 0, meta.Damaged(s.Name, m.Err)
	}
	for b := range bins {
		noise = append(noise, mat.NewCDense(n, n, stored.Complex[b*n*n:][:n*n]))
	}
	return noise, in.Preparation.NoiseSnapshots, nil
}

// estimateNoise reads a noise-only recording in the way that the input was read,
// but whole and as one block.
func estimateNoise(path string, memory int64, in options.Input) (noise []*mat.CDense, snapshots int, err error) {
	c := in.Capture
	f := options.Flags{
		Capture: options.CaptureFlags{Selection: c.Selection, DropBad: c.DropBad, RemoveMean: c.RemoveMean, FFT: c.FFT, Band: c.Band, Rate: in.Rate, Memory: memory},
		Array:   options.ArrayFlags{Frequency: in.Geometry.Frequency, Conjugate: in.Geometry.Conjugate},
		Scatter: in.Scatter,
	}
	path, variable := sidefile.Split(path)
	f.Capture.Rows, f.Capture.Var = "", cmp.Or(variable, c.Var)
	if f.Capture.Time = nil; c.Resample > 0 {
		f.Capture.Rate = c.GivenRate
	}
	s, err := Open(path, f, Use{Command: "--noise-from", Takes: []meta.Kind{meta.Capture, meta.Scatter}})
	if err != nil {
		return nil, 0, err
	}
	defer s.Close()
	order, err := s.noiseOrder(in)
	switch other := s.Options.Layout; {
	case err != nil:
		return nil, 0, err
	case other.Capture.Block != 0 || other.Capture.FFT != c.FFT || c.FFT > 0 && (other.Real != in.Real || other.Capture.FirstBin != c.FirstBin || other.Bins != in.Bins),
		c.FFT > 0 && other.Rate != 0 && in.Rate != 0 && other.Rate != in.Rate,
		s.Capture != nil && s.Capture.Rate != 0 && in.Rate != 0 && s.Capture.Rate != in.Rate:
		return nil, 0, fault.WithHint(fmt.Errorf("%s does not have the frequency bins of %s", s.Name, in.Name),
			"record the noise at the same rate, and give the recording itself or its scatter with the same --fft and --band and no --block")
	}
	err = Each(s, func(c *Cell) (*scatter.Result, error) {
		model, err := c.Model()
		if err != nil {
			return nil, s.explain(err)
		}
		return model.Scatter()
	}, func(_ *Cell, r *scatter.Result) error {
		noise, snapshots = append(noise, reordered(r.Scatter, order)), max(snapshots, r.Snapshots)
		return nil
	})
	return noise, snapshots, err
}

// NoiseMembers returns the member that carries the noise to the next stage, if there is any.
func (s *Source) NoiseMembers() []stage.Array {
	if s.Options.Noise == nil {
		return nil
	}
	n := s.Options.Sensors
	all := stage.Array{Name: noiseMember, Shape: []int{len(s.Options.Noise), n, n}}
	for _, z := range s.Options.Noise {
		all.Complex = append(all.Complex, meta.Matrix("", z, n, n).Complex...)
	}
	return []stage.Array{all}
}
