package stft

import (
	"io"
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/linalg/kernel"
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
	return &Synthesiser{engine: newEngine(p, channels, math.Sqrt(float64(p.Hop()))/float64(p.Size), -1)}
}

// Next takes frames laid out as Analyser.Next gives them, and lends the rows of samples
// that they complete to use, some at a time. The last rows of a stream may be padding.
func (s *Synthesiser) Next(bins [][]complex128, use func(rows []complex128) error) error {
	frames, hop, begun := len(bins[0])/s.channels, s.Hop()*s.channels, 0
	return parallel.Ordered(func() (*piece, error) {
		if begun == frames {
			return nil, io.EOF
		}
		p := s.newPiece(begun, frames)
		begun += p.frames
		return p, nil
	}, func(p *piece) (*piece, error) {
		clear(p.samples[:hop])
		for f := range p.frames {
			clear(p.samples[(f+1)*hop:][:hop])
			s.addFrame(p, f, bins)
		}
		return p, nil
	}, func(p *piece) error {
		rows := p.samples[:p.frames*hop]
		if s.overlap == nil {
			rows = rows[hop:] // the first frame begins half a frame before the first sample
		} else {
			cmplxs.Add(rows[:hop], s.overlap)
		}
		s.overlap, s.spare = append(s.overlap[:0], p.samples[p.frames*hop:]...), append(s.spare, p)
		return use(rows)
	})
}

// addFrame adds frame f of a piece, windowed, to its samples.
func (s *Synthesiser) addFrame(p *piece, f int, bins [][]complex128) {
	n, t, spectrum := s.channels, p.fourier, s.gather(p, bins, p.first+f)
	for c := 0; c < n; c += kernel.Lanes {
		x, lanes := p.samples[f*s.Hop()*n+c:], min(kernel.Lanes, n-c)
		if lanes < kernel.Lanes {
			clear(t.Points)
		}
		if s.Real {
			kernel.Fold(s.Hop(), lanes, t.Points, 1, spectrum[c:], n, spectrum[n+c:], n, s.turns)
			t.Transform(lanes)
			kernel.OverlapReal(s.Hop(), lanes, x, 2*n, x[n:], 2*n, t.Points[1:], 1, s.window)
		} else {
			kernel.Split(s.Size, lanes, t.Points, 1, spectrum[c:], n)
			t.Transform(lanes)
			kernel.Overlap(s.Size, lanes, x, n, t.Points[1:], 1, s.window)
		}
	}
}

// gather returns a frame of the bins, with a row for each place in the transform.
func (s *Synthesiser) gather(p *piece, bins [][]complex128, frame int) []complex128 {
	n := s.channels
	if p.spectrum == nil {
		p.spectrum = make([]complex128, (s.points()+1)*n)
	}
	for _, r := range s.runs {
		for b, bin := range bins[r.bin:][:r.count] {
			copy(p.spectrum[(r.index+b)*n:][:n], bin[frame*n:])
		}
	}
	for c := 0; s.Real && c < n; c++ {
		// The ends of a real spectrum are their own mirror images.
		for _, v := range [...]*complex128{&p.spectrum[c], &p.spectrum[s.Hop()*n+c]} {
			*v = complex(real(*v), 0)
		}
	}
	return p.spectrum
}
