package stft

import (
	"errors"
	"io"
	"math"

	"bfkit/internal/linalg/kernel"
	"bfkit/internal/sys/parallel"
)

// Analyser turns a stream of samples into frames of spectra.
type Analyser struct {
	engine
	read    func([]complex128) (int, error)
	overlap []complex128 // the first half of the next frame
	taken   int          // samples read, per channel
	given   int          // frames begun
	ended   bool
}

// NewAnalyser analyses what read gives: whole rows of one sample a channel,
// as many as fit until the end, which is io.EOF.
func NewAnalyser(p Plan, channels int, read func(dst []complex128) (rows int, err error)) *Analyser {
	scale := 1 / math.Sqrt(float64(p.Hop()))
	if p.Real {
		scale /= 2 // which unfolding doubles
	}
	return &Analyser{engine: newEngine(p, channels, scale, 1), read: read, overlap: make([]complex128, p.Hop()*channels)}
}

// Next returns up to limit more frames, as one frames × channels matrix for each
// bin. It returns fewer only at the end, and after that io.EOF.
func (a *Analyser) Next(limit int) ([][]complex128, error) {
	return a.NextIn(kernel.NewDirtyBuffer[complex128](a.Room(limit)).Data, limit)
}

// Room returns the length of the memory that NextIn needs for so many frames.
func (a *Analyser) Room(frames int) int {
	// An odd number of cache lines keeps the bins from competing for a few sets of the cache.
	return a.Bins * ((frames*a.channels+3)&^3 | 4)
}

// NextIn is Next with the matrices in the memory given.
func (a *Analyser) NextIn(spectra []complex128, limit int) ([][]complex128, error) {
	stride, start := a.Room(limit)/a.Bins, a.given
	err := parallel.Ordered(func() (*piece, error) {
		return a.readPiece(start, start+limit)
	}, func(p *piece) (*piece, error) {
		for f := range p.frames {
			a.frame(spectra[(p.first+f)*a.channels:], stride, p, f)
		}
		return p, nil
	}, func(p *piece) error {
		a.spare = append(a.spare, p)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if a.given == start {
		return nil, io.EOF
	}
	bins, size := make([][]complex128, a.Bins), (a.given-start)*a.channels
	for b := range bins {
		bins[b] = spectra[b*stride:][:size:size]
	}
	return bins, nil
}

// readPiece reads the next frames short of end, and counts them from start.
func (a *Analyser) readPiece(start, end int) (*piece, error) {
	if a.given == end || a.ended && a.given == a.Frames(a.taken) {
		return nil, io.EOF
	}
	p := a.newPiece(a.given-start, end-start)
	fresh, rows := p.samples[copy(p.samples, a.overlap):], 0
	if !a.ended {
		var err error
		if rows, err = a.read(fresh); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		a.taken += rows
		a.ended = rows*a.channels < len(fresh)
	}
	clear(fresh[rows*a.channels:])
	p.frames = min(p.frames, a.Frames(a.taken)-a.given)
	a.given += p.frames
	copy(a.overlap, p.samples[p.frames*len(a.overlap):])
	return p, nil
}

// frame writes the spectra of frame f of a piece: a row for each bin, stride apart.
func (a *Analyser) frame(spectra []complex128, stride int, p *piece, f int) {
	n, t := a.channels, p.fourier
	for c := 0; c < n; c += kernel.Lanes {
		x, lanes := p.samples[f*a.Hop()*n+c:], min(kernel.Lanes, n-c)
		if lanes < kernel.Lanes {
			clear(t.Points)
		}
		if a.Real {
			kernel.WindowReal(a.Hop(), lanes, t.Points, 1, x, 2*n, x[n:], 2*n, a.window)
		} else {
			kernel.Window(a.Size, lanes, t.Points, 1, x, n, a.window)
		}
		t.Transform(lanes)
		for _, r := range a.runs {
			out, k := spectra[r.bin*stride+c:], r.index%a.points()
			if a.Real {
				kernel.Unfold(r.count, lanes, out, stride, t.Points[k:], 1, t.Points[a.Hop()-(k+r.count-1):], 1, a.turns[2*r.index:])
			} else {
				kernel.Join(r.count, lanes, out, stride, t.Points[k:], 1)
			}
		}
	}
}
