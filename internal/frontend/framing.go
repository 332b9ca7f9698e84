// Package frontend turns the samples of a capture into cells: it screens them,
// splits them into frequency bins, and cuts those into blocks.
package frontend

import (
	"fmt"
	"math"

	"bfkit/internal/frontend/stft"
	"bfkit/internal/sys/fault"
)

// Framing says how a capture's samples are cut into blocks and frequency bins.
type Framing struct {
	Real     bool
	Rate     float64 // in hertz; 0 if not known
	Start    float64 // of the first sample, in seconds from that of the recording
	Carrier  float64 // in hertz; 0 if there is none
	Mirrored bool    // the spectrum is reversed about the carrier

	Block    int // snapshots, or frames, in a block; 0 takes the capture whole
	FFT      int // samples in a frame; 0 takes each sample as a snapshot
	FirstBin int // the place of bin 0 in the transform
	Bins     int // 0 if the capture is one cell
}

// Plan returns the transform, whose Size is 0 if there is none.
func (f Framing) Plan() stft.Plan {
	if f.BandPass() {
		return stft.Whole(f.FFT, f.Real) // of which unfold picks the band
	}
	return stft.Plan{Size: f.FFT, Real: f.Real, First: f.FirstBin, Bins: f.Bins}
}

// WithBand returns f with the bins that lie in a band, in hertz, or with all of
// them if that is nil. The capture is called name.
func (f Framing) WithBand(name string, band []float64) (Framing, error) {
	if f.FFT == 0 {
		if band != nil {
			return f, fault.WithHint(fault.Usagef("--band picks frequency bins, but there are none without --fft"), "add --fft, such as --fft 512")
		}
		f.Bins = min(f.Block, 1)
		return f, nil
	}
	whole := stft.Whole(f.FFT, f.Real)
	f.FirstBin, f.Bins = whole.First, whole.Bins
	if band == nil {
		return f, nil
	}
	if f.Rate == 0 {
		return f, NeedsRate(name, "--band is in hertz")
	}
	low, high, width := band[0], band[1], f.Rate/float64(f.FFT)
	if f.Carrier != 0 && low > f.Rate/2 {
		// A band beyond the sampled one is in hertz on the air.
		if low, high = low-f.Carrier, high-f.Carrier; f.Mirrored {
			low, high = -high, -low
		}
	} else if low > f.Rate/2 {
		return f.bandPass(name, low, high)
	}
	first := max(math.Ceil(low/width-1e-9), float64(whole.First))
	last := min(math.Floor(high/width+1e-9), float64(whole.First+whole.Bins-1))
	if first > last {
		return f, fault.WithHint(fmt.Errorf("%s: no bin lies in the band from %g to %g Hz", name, band[0], band[1]),
			"the bins run from %g to %g Hz, %g Hz apart", float64(whole.First)*width, float64(whole.First+whole.Bins-1)*width, width)
	}
	f.FirstBin, f.Bins = int(first), int(last-first)+1
	return f, nil
}

// Frequency returns that of a bin, in hertz and with any carrier; or in cycles
// a sample if the rate is not known.
func (f Framing) Frequency(bin int) float64 {
	if f.FFT == 0 {
		return f.Carrier
	}
	offset := float64(f.FirstBin+bin) / float64(f.FFT)
	if f.Mirrored {
		offset = -offset
	}
	if f.Rate == 0 {
		return offset
	}
	return f.Carrier + offset*f.Rate
}

// rows returns how many snapshots, or frames, so many samples make.
func (f Framing) rows(samples int) int {
	if f.FFT > 0 {
		return f.Plan().Frames(samples)
	}
	return samples
}

// Blocks returns how many blocks so many samples make: 0 if the capture is one
// cell, or if it takes a length that is not known.
func (f Framing) Blocks(samples int) int {
	switch {
	case f.Block > 0 && samples > 0:
		return (f.rows(samples)-1)/f.Block + 1
	case f.Block == 0 && f.FFT > 0:
		return 1
	}
	return 0
}

// NeedsRate is the error for a capture whose sample rate is needed, for the reason given.
func NeedsRate(name, why string) error {
	return fault.WithHint(fault.Usagef("%s, but %s does not record its sample rate", why, name), "give --rate in hertz with the capture")
}

// NeedsFFT is the error for a narrowband beam from real samples.
func NeedsFFT(name string) error {
	return fault.WithHint(fmt.Errorf("%s holds real samples, which have no phase to steer by", name), RealRemedy)
}

// RealRemedy is the advice for a capture of real samples.
const RealRemedy = "split a real time series into frequency bins with --fft, such as --fft 512, and pick those that matter with --band LOW:HIGH"
