package cube

import (
	"math"
	"math/cmplx"

	"bfkit/internal/frontend/fft"
)

// Compressor turns the samples of each echo into range bins. It is safe for concurrent use.
type Compressor struct {
	Ranges int // the bins of an echo
	Spread Spread

	plan   *fft.Plan
	window []float64    // for FMCW
	filter []complex128 // for a pulse: the spectrum of its matched filter
	mixer  []complex128 // for real samples of a pulse: what brings each bin to baseband
}

// FMCW returns the transform of dechirped echoes of the given length, in which
// bin k is the beat frequency k·rate/samples. Of real samples it keeps the
// lower half, which the upper mirrors.
func FMCW(samples int, window Window, isReal bool) *Compressor {
	c := &Compressor{Ranges: samples, plan: fft.NewPlan(samples), window: window.periodic(samples)}
	if isReal {
		c.Ranges = (samples + 1) / 2
	}
	c.Spread = windowSpread(c.window, c.Ranges)
	return c
}

// Chirp returns the samples of a linear sweep between two frequencies, given in cycles a sample.
func Chirp(from, to float64, samples int) []complex128 {
	pulse := make([]complex128, samples)
	for i := range pulse {
		t := float64(i)
		pulse[i] = cmplx.Rect(1, 2*math.Pi*t*(from+(to-from)*t/float64(2*samples)))
	}
	return pulse
}

// Centre returns the mean frequency of a pulse's energy, in cycles a sample: of
// its positive frequencies alone, if the echoes are real.
func Centre(pulse []complex128, isReal bool) float64 {
	size := fft.Size(4 * len(pulse))
	b := fft.NewPlan(size).NewBuffer()
	b.Load(pulse, nil)
	b.Forward()
	var moment, energy float64
	for k, amplitude := range moduli(b, size) {
		if bin := signedBin(k, size); bin >= 0 || !isReal {
			moment, energy = moment+amplitude*amplitude*float64(bin), energy+amplitude*amplitude
		}
	}
	return moment / energy / float64(size)
}

// Matched returns the matched filter y[k] = Σ x[k+j]·conj(w[j]·pulse[j]) for
// echoes of the given length, so that bin k is a delay of k samples.
//
// Of real echoes it keeps the positive frequencies, doubled, and mixes them
// down from centre, in cycles a sample.
func Matched(pulse []complex128, samples int, window Window, isReal bool, centre float64) *Compressor {
	size := fft.Size(samples + len(pulse))
	c := &Compressor{Ranges: samples, plan: fft.NewPlan(size), filter: make([]complex128, size)}
	b := c.plan.NewBuffer()
	b.Load(pulse, window.centred(len(pulse)))
	b.Forward()
	for k := range c.filter {
		c.filter[k] = cmplx.Conj(b.At(k)) / complex(float64(size), 0)
	}
	if isReal {
		for k := 1; k < size/2; k++ {
			c.filter[k], c.filter[size-k] = 2*c.filter[k], 0
		}
		for k := range samples {
			c.mixer = append(c.mixer, cmplx.Rect(1, -2*math.Pi*centre*float64(k)))
		}
	}
	c.Spread = c.matchedSpread(pulse)
	return c
}

// matchedSpread filters the pulse itself, as it is and half a sample early.
func (c *Compressor) matchedSpread(pulse []complex128) Spread {
	b, size, lags := c.plan.NewBuffer(), len(c.filter), min(len(pulse), c.Ranges)
	response := make([]float64, 2*lags)
	for half := range 2 {
		b.Load(pulse, nil)
		b.Forward()
		for k, h := range c.filter {
			b.Set(k, b.At(k)*h*cmplx.Rect(1, math.Pi*float64(half*signedBin(k, size))/float64(size)))
		}
		b.Inverse()
		for lag := range lags {
			response[2*lag+half] = max(cmplx.Abs(b.At(lag)), cmplx.Abs(b.At((2*size-lag-half)%size)))
		}
	}
	for k, h := range c.filter {
		b.Set(k, h*cmplx.Conj(h))
	}
	b.Inverse()
	correlation := moduli(b, lags)
	for lag := lags - 1; lag >= 0; lag-- {
		correlation[lag] /= correlation[0]
	}
	return Spread{Sidelobes: envelope(response)[:lags], Correlation: correlation, Fade: lags - 1}
}

// Compress overwrites a frame of samples with its range bins.
func (c *Compressor) Compress(f *Frame) {
	b, echoes := c.plan.NewBuffer(), f.Pulses*f.Sensors
	for i := range echoes {
		b.Load(f.Data[i*f.Ranges:][:f.Ranges], c.window)
		b.Forward()
		if c.filter != nil {
			b.Multiply(c.filter)
			b.Inverse()
			b.Multiply(c.mixer)
		}
		b.Store(f.Data[i*c.Ranges:][:c.Ranges])
	}
	f.Ranges, f.Data = c.Ranges, f.Data[:echoes*c.Ranges]
}
