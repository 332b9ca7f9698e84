package stft

import (
	"math"

	"bfkit/internal/sys/parallel"
)

// Synthesiser turns frames of spectra back into samples. Bins outside its plan
// are taken as zero.
type Synthesiser struct {
	engine
	overlap []complex128 // the second half of the last frame; nil before the first
}

// NewSynthesiser returns the inverse of an Analyser with the same plan.
func NewSynthesiser(p Plan, channels int) *Synthesiser {
	return &Synthesiser{engine: newEngine(p, channels)}
}

// Next takes frames laid out as Analyser.Next gives them, and returns the rows
// of samples that they complete. The last rows of a stream may be padding.
func (s *Synthesiser) Next(bins [][]complex128) []complex128 {
	frames, hop := len(bins[0])/s.channels, s.Hop()*s.channels
	samples := make([]complex128, (frames+1)*hop)
	copy(samples, s.overlap)
	// Frames of one parity do not overlap each other.
	for parity := range 2 {
		parallel.For((frames+1-parity)/2, func(i int) {
			f := 2*i + parity
			s.addFrame(samples[f*hop:], bins, f)
		})
	}
	start := 0
	if s.overlap == nil {
		start = hop // the first frame begins half a frame before the first sample
	}
	s.overlap = append(s.overlap[:0], samples[frames*hop:]...)
	return samples[start : frames*hop]
}

// addFrame adds frame f, windowed, to the start of samples.
func (s *Synthesiser) addFrame(samples []complex128, bins [][]complex128, f int) {
	t := s.transforms.Get().(*transform)
	defer s.transforms.Put(t)
	scale := math.Sqrt(float64(s.Hop())) / float64(s.Size)
	for c := range s.channels {
		clear(t.points)
		for b, bin := range bins {
			k, v := s.index(b), bin[f*s.channels+c]
			if s.Real && k != 0 && k != s.Hop() {
				v *= 2 // it stands for its mirror image too
			}
			t.points[k] = v
		}
		t.Sequence(t.points, t.points)
		for i, w := range s.window {
			v := t.points[i]
			if s.Real {
				v = complex(real(v), 0)
			}
			samples[i*s.channels+c] += complex(real(v)*w*scale, imag(v)*w*scale)
		}
	}
}
