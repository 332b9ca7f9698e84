// Package stft splits multichannel time series into frequency bins, and joins
// them again.
//
// Frames of Size samples overlap by half, under a sine window whose squares add
// to one, so that synthesis after analysis returns the input. Frame k is
// centred on sample k·Size/2, with zeros taken beyond both ends. Spectra are
// scaled so that white noise has the same power in a bin as in a sample.
package stft

import (
	"math"

	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
)

// Plan says which bins of which transform are kept. Bin b of a plan is at
// (First + b)/Size cycles a sample.
type Plan struct {
	Size  int  // even
	Real  bool // the samples are real, and for synthesis the bins lie in [0, Size/2]
	First int  // the transform repeats, so it may be any
	Bins  int
}

// Whole returns the plan that keeps every bin.
func Whole(size int, real bool) Plan {
	if real {
		return Plan{Size: size, Real: true, Bins: size/2 + 1}
	}
	return Plan{Size: size, First: -size / 2, Bins: size}
}

// Hop returns the number of samples from one frame to the next.
func (p Plan) Hop() int { return p.Size / 2 }

// Frames returns the number of frames that cover some samples.
func (p Plan) Frames(samples int) int {
	if samples == 0 {
		return 0
	}
	return (samples+p.Hop()-1)/p.Hop() + 1
}

// index returns the place of bin b in a transform of Size points.
func (p Plan) index(b int) int { return ((p.First+b)%p.Size + p.Size) % p.Size }

// points returns the size of the complex transform. Real samples enter it in pairs.
func (p Plan) points() int {
	if p.Real {
		return p.Hop()
	}
	return p.Size
}

// run is some bins that lie side by side in the complex transform.
type run struct{ bin, index, count int }

// pieceSamples is about how many samples one core works on at a time, so that they stay in its cache.
const pieceSamples = 1 << 15

// engine is what analysis and synthesis share. Channels are transformed eight at a time,
// each in its own lane, so that none takes up the rounding error of another.
type engine struct {
	Plan
	channels int
	window   []float64
	turns    []float64 // the pairs t of kernel.Unfold or kernel.Fold, for each place in the transform
	runs     []run
	spare    []*piece
}

// newEngine returns an engine whose window is scaled. The sign is 1 for analysis and −1 for synthesis.
func newEngine(p Plan, channels int, scale, sign float64) engine {
	e := engine{Plan: p, channels: channels, window: make([]float64, p.Size)}
	for i := range e.window {
		e.window[i] = scale * math.Sin(math.Pi*(float64(i)+0.5)/float64(p.Size))
	}
	for b := 0; b < p.Bins; {
		k := p.index(b)
		e.runs = append(e.runs, run{b, k, min(p.Bins-b, p.points()-k%p.points())})
		b += e.runs[len(e.runs)-1].count
	}
	for k := 0; p.Real && k < p.Size; k++ {
		t := 1i * linalg.Twiddle(k, p.Size)
		e.turns = append(e.turns, real(t), sign*imag(t))
	}
	return e
}

// piece is some consecutive frames, and the work space for them.
type piece struct {
	first, frames int
	samples       []complex128 // from the start of the first frame to the end of the last
	fourier       *linalg.Fourier
	spectrum      []complex128 // for synthesis: one frame, in the order of the transform
}

// newPiece returns a piece of as many frames from first on as it may hold, short of end.
func (e *engine) newPiece(first, end int) (p *piece) {
	hop := e.Hop() * e.channels
	most := max(2, pieceSamples/hop)
	if last := len(e.spare) - 1; last >= 0 {
		p, e.spare = e.spare[last], e.spare[:last]
	} else {
		p = &piece{samples: kernel.NewDirtyBuffer[complex128]((most + 1) * hop).Data, fourier: linalg.NewFourier(e.points())}
	}
	p.first, p.frames = first, min(most, end-first)
	p.samples = p.samples[:(p.frames+1)*hop]
	return p
}
