package stft

import (
	"errors"
	"io"
	"math"
	"math/cmplx"
	"slices"

	"bfkit/internal/sys/parallel"
)

// Analyser turns a stream of samples into frames of spectra.
type Analyser struct {
	engine
	read    func([]complex128) (int, error)
	samples []complex128 // from the start of the next frame
	taken   int          // samples read, per channel
	given   int          // frames returned
	ended   bool
}

// NewAnalyser analyses what read gives: whole rows of one sample a channel,
// as many as fit until the end, which is io.EOF.
func NewAnalyser(p Plan, channels int, read func(dst []complex128) (rows int, err error)) *Analyser {
	return &Analyser{engine: newEngine(p, channels), read: read, samples: make([]complex128, p.Hop()*channels)}
}

// Next returns up to limit more frames, as one frames × channels matrix for each
// bin. It returns fewer only at the end, and after that io.EOF.
func (a *Analyser) Next(limit int) ([][]complex128, error) {
	hop := a.Hop() * a.channels
	a.samples = slices.Grow(a.samples, limit*hop)[:(limit+1)*hop]
	fresh, rows := a.samples[hop:], 0
	if !a.ended {
		var err error
		if rows, err = a.read(fresh); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		a.taken += rows
		a.ended = rows*a.channels < len(fresh)
	}
	clear(fresh[rows*a.channels:])
	frames := min(limit, a.Frames(a.taken)-a.given)
	if frames == 0 {
		return nil, io.EOF
	}
	bins := make([][]complex128, a.Bins)
	for b := range bins {
		bins[b] = make([]complex128, frames*a.channels)
	}
	parallel.For(frames, func(f int) { a.frame(bins, f) })
	a.given += frames
	a.samples = a.samples[:copy(a.samples, a.samples[frames*hop:][:hop])]
	return bins, nil
}

// frame fills row f of each bin.
func (a *Analyser) frame(bins [][]complex128, f int) {
	t := a.transforms.Get().(*transform)
	defer a.transforms.Put(t)
	samples := a.samples[f*a.Hop()*a.channels:]
	scale := 1 / math.Sqrt(float64(a.Hop()))
	for c := 0; c < a.channels; c++ {
		// Two real channels share one transform, unless either is silent: its
		// spectrum must be exactly zero, not the other's rounding error.
		paired := a.Real && c+1 < a.channels && a.sounds(samples, c) && a.sounds(samples, c+1)
		for i, w := range a.window {
			v := samples[i*a.channels+c]
			if paired {
				v = complex(real(v), real(samples[i*a.channels+c+1]))
			}
			t.points[i] = complex(real(v)*w*scale, imag(v)*w*scale)
		}
		t.Coefficients(t.points, t.points)
		for b, bin := range bins {
			k := a.index(b)
			if !paired {
				bin[f*a.channels+c] = t.points[k]
				continue
			}
			v, mirror := t.points[k], cmplx.Conj(t.points[(a.Size-k)%a.Size])
			bin[f*a.channels+c], bin[f*a.channels+c+1] = (v+mirror)*0.5, (v-mirror)*-0.5i
		}
		if paired {
			c++
		}
	}
}

// sounds reports whether channel c is other than zero in the frame that starts samples.
func (a *Analyser) sounds(samples []complex128, c int) bool {
	for i := range a.Size {
		if samples[i*a.channels+c] != 0 {
			return true
		}
	}
	return false
}
