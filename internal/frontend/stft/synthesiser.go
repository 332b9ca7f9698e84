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
	n, t := s.channels, p.fourier
	for c := 0; c < n; c += kernel.Lanes {
		x, at, lanes := p.samples[f*s.Hop()*n+c:], (p.first+f)*n+c, min(kernel.Lanes, n-c)
		spectrum := s.gather(p, bins, at, lanes)
		if s.Real {
			kernel.Fold(s.Hop(), kernel.Lanes, t.Points, 1, spectrum, kernel.Lanes, spectrum[kernel.Lanes:], kernel.Lanes, s.turns)
			t.Transform(lanes)
			kernel.OverlapReal(s.Hop(), lanes, x, 2*n, x[n:], 2*n, t.Points[1:], 1, s.window)
		} else {
			kernel.Split(s.Size*kernel.Lanes, t.Points, spectrum)
			t.Transform(lanes)
			kernel.Overlap(s.Size, lanes, x, n, t.Points[1:], 1, s.window)
		}
	}
}

// gather returns eight values for each place in the transform. The first so many are those of its bin from at on.
func (s *Synthesiser) gather(p *piece, bins [][]complex128, at, lanes int) []complex128 {
	if p.spectrum == nil {
		p.spectrum = kernel.NewBuffer[complex128]((s.points() + 1) * kernel.Lanes).Data
	}
	for _, r := range s.runs {
		for b, bin := range bins[r.bin:][:r.count] {
			copy(p.spectrum[(r.index+b)*kernel.Lanes:][:lanes], bin[at:])
		}
	}
	for lane := 0; s.Real && lane < lanes; lane++ {
		// The ends of a real spectrum are their own mirror images.
		for _, v := range [...]*complex128{&p.spectrum[lane], &p.spectrum[s.Hop()*kernel.Lanes+lane]} {
			*v = complex(real(*v), 0)
		}
	}
	return p.spectrum
}
