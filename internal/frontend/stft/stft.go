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
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Plan says which bins of which transform are kept. Bin b of a plan is at
// (First + b)/Size cycles a sample.
type Plan struct {
	Size  int  // even
	Real  bool // the samples are real, and the bins lie in [0, Size/2]
	First int  // from −Size/2 for complex samples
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
func (p Plan) index(b int) int { return (p.First + b + p.Size) % p.Size }

// transform is one goroutine's FFT and work space.
type transform struct {
	*fourier.CmplxFFT
	points []complex128
}

// engine is what analysis and synthesis share.
type engine struct {
	Plan
	channels   int
	window     []float64
	transforms *sync.Pool
}

func newEngine(p Plan, channels int) engine {
	window := make([]float64, p.Size)
	for i := range window {
		window[i] = math.Sin(math.Pi * (float64(i) + 0.5) / float64(p.Size))
	}
	pool := &sync.Pool{New: func() any {
		return &transform{fourier.NewCmplxFFT(p.Size), make([]complex128, p.Size)}
	}}
	return engine{p, channels, window, pool}
}
