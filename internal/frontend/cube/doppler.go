package cube

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"bfkit/internal/frontend/fft"
	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
)

// Doppler is a bank of filters over the pulses of a frame, under a Hann window
// that keeps the power of white noise. It is safe for concurrent use.
//
// With M taps, each filter is applied to M runs of pulses that start one pulse
// apart, and its outputs form a space-time snapshot (Ward 1994, "PRI-staggered
// post-Doppler"). With one tap this is the usual Doppler transform, and with a
// tap for every pulse the snapshot is the whole cell.
type Doppler struct {
	taps   int
	window []float64
	plan   *fft.Plan
}

// NewDoppler returns the bank for frames of so many pulses, and 1 ≤ taps ≤ pulses.
func NewDoppler(pulses, taps int) *Doppler {
	window := Hann.centred(pulses - taps + 1)
	floats.Scale(1/floats.Norm(window, 2), window)
	return &Doppler{taps: taps, window: window, plan: fft.NewPlan(pulses)}
}

// Filter is one filter of a bank: a weight for each pulse of a run.
type Filter []complex128

// Filter returns the filter that is matched to a Doppler.
func (d *Doppler) Filter(doppler float64) Filter {
	h := make(Filter, len(d.window))
	for i, w := range d.window {
		h[i] = cmplx.Rect(w, -2*math.Pi*doppler*float64(i))
	}
	return h
}

// Apply sets dst to the snapshot of range cell r, which has taps × sensors values.
func (h Filter) Apply(dst []complex128, f *Frame, r int) {
	clear(dst)
	for pulse, weight := range h {
		at := pulse*f.Sensors*f.Ranges + r
		for i := range dst {
			dst[i] += weight * f.Data[at+i*f.Ranges]
		}
	}
}

// Sidelobes returns Spread.Sidelobes of the filters, for Dopplers a bin apart.
func (d *Doppler) Sidelobes() Spread {
	pulses := len(d.window) + d.taps - 1
	padded := make([]float64, pulses)
	copy(padded, d.window)
	return windowSpread(padded, pulses)
}

// Transform sets dst, of shape (Doppler bins, ranges, sensors), to the output of
// every filter of a bank with one tap. The bins rise from −⌊pulses/2⌋.
func (d *Doppler) Transform(dst []complex128, f *Frame) {
	// Pulses often lie a power of two apart, and so would evict each other from the cache.
	// A few ranges at a time are therefore transformed in a tile whose rows are padded.
	const width, padding = 128, 4
	ranges := max(4, width/f.Sensors)
	pitch := ranges*f.Sensors + padding
	tile, b := kernel.NewDirtyBuffer[complex128](f.Pulses*pitch), d.plan.NewBuffer()
	defer tile.Release()
	for r := 0; r < f.Ranges; r += ranges {
		count := min(ranges, f.Ranges-r)
		for pulse := range f.Pulses {
			for sensor := range f.Sensors {
				copy(tile.Data[pulse*pitch+sensor*count:], f.Echo(pulse, sensor)[r:][:count])
			}
		}
		for column := range count * f.Sensors {
			b.Gather(tile.Data[column:], pitch, d.window)
			b.Forward()
			b.Scatter(tile.Data[column:], pitch)
		}
		for k := range f.Pulses {
			row, bin := tile.Data[k*pitch:], dst[((k+f.Pulses/2)%f.Pulses*f.Ranges+r)*f.Sensors:]
			for i := range count {
				snapshot := bin[i*f.Sensors:][:f.Sensors]
				for sensor := range snapshot {
					snapshot[sensor] = row[sensor*count+i]
				}
			}
		}
	}
}

// Power returns, for each range, the mean power over sensors in each bin of Transform.
func (d *Doppler) Power(f *Frame) [][]float64 {
	spectrum := NewFrame(f.Shape)
	defer spectrum.Release()
	d.Transform(spectrum.Data, f)
	power := make([][]float64, f.Ranges)
	for r := range power {
		power[r] = make([]float64, f.Pulses)
		for k := range f.Pulses {
			power[r][k] = linalg.Energy(spectrum.Data[(k*f.Ranges+r)*f.Sensors:][:f.Sensors]) / float64(f.Sensors)
		}
	}
	return power
}
