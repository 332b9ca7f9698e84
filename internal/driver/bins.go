package driver

import (
	"cmp"
	"fmt"
	"math"

	"bfkit/internal/frontend/stft"
	"bfkit/internal/geometry"
	"bfkit/internal/sys/fault"
)

// plan returns the transform of a capture read with --fft.
func (m *Meta) plan() stft.Plan {
	return stft.Plan{Size: m.Capture.FFT, Real: m.Real, First: m.Capture.FirstBin, Bins: m.Bins}
}

// chooseBins sets Bins and FirstBin from the size of the transform and the band.
func (m *Meta) chooseBins(name string) error {
	c := &m.Capture
	if c.FFT == 0 {
		if c.Band != nil {
			return fault.WithHint(fault.Usagef("--band picks frequency bins, but there are none without --fft"), "add --fft, such as --fft 512")
		}
		m.Bins = min(c.Block, 1)
		return nil
	}
	whole := stft.Whole(c.FFT, m.Real)
	c.FirstBin, m.Bins = whole.First, whole.Bins
	if c.Band == nil {
		return nil
	}
	if m.Rate == 0 {
		return needRate(name, "--band is in hertz")
	}
	low, high, width := c.Band[0], c.Band[1], m.Rate/float64(c.FFT)
	if carrier := m.Geometry.Frequency; carrier != 0 && low > m.Rate/2 {
		// A band beyond the sampled one is in hertz on the air.
		if low, high = low-carrier, high-carrier; m.mirrored() {
			low, high = -high, -low
		}
	}
	first := max(math.Ceil(low/width-1e-9), float64(whole.First))
	last := min(math.Floor(high/width+1e-9), float64(whole.First+whole.Bins-1))
	if first > last {
		return fault.WithHint(fmt.Errorf("%s: no bin lies in the band from %g to %g Hz", name, c.Band[0], c.Band[1]),
			"the bins run from %g to %g Hz, %g Hz apart", float64(whole.First)*width, float64(whole.First+whole.Bins-1)*width, width)
	}
	c.FirstBin, m.Bins = int(first), int(last-first)+1
	return nil
}

func needRate(name, why string) error {
	return fault.WithHint(fault.Usagef("%s, but %s does not record its sample rate", why, name), "give --rate in hertz with the capture")
}

// mirrored reports whether the spectrum is reversed about the carrier, as it
// is for a receiver whose phase has the opposite sign.
func (m *Meta) mirrored() bool { return m.Geometry.Conjugate && !m.Real }

// frequency returns that of a bin, in hertz and with any carrier; or in cycles
// a sample if the rate is not known.
func (m *Meta) frequency(bin int) float64 {
	if m.Capture.FFT == 0 {
		return m.Geometry.Frequency
	}
	offset := float64(m.Capture.FirstBin+bin) / float64(m.Capture.FFT)
	if m.mirrored() {
		offset = -offset
	}
	if m.Rate == 0 {
		return offset
	}
	return m.Geometry.Frequency + offset*m.Rate
}

// array returns the array at the frequency of a bin.
func (m *Meta) array(name string, bin int) (*geometry.Array, error) {
	g := m.Geometry
	switch metres := g.Positions != nil || g.Focus != 0; {
	case m.Capture.FFT == 0:
		return g.Array(m.Sensors)
	case m.Rate == 0 && (metres || g.Frequency != 0):
		return nil, needRate(name, "steering each bin needs its frequency")
	case g.Frequency == 0 && g.Positions == nil && !m.Real:
		// Complex samples with no carrier: the band is taken to be narrow.
		return g.Array(m.Sensors)
	}
	return g.arrayAt(m.Sensors, m.frequency(bin), cmp.Or(g.Frequency, cmp.Or(m.Rate, 1)/2))
}

// blockTime returns the time of the middle of a whole block, in seconds; or in
// samples if the rate is not known.
func (m *Meta) blockTime(block int) float64 {
	rows := float64(m.Capture.Block)
	middle := (float64(block)+0.5)*rows - 0.5
	return middle * float64(max(1, m.plan().Hop())) / cmp.Or(m.Rate, 1)
}

// rows returns how many snapshots, or frames, the capture has in all.
func (m *Meta) rows() int {
	if m.Capture.FFT > 0 {
		return m.plan().Frames(m.Snapshots)
	}
	return m.Snapshots
}

// countBlocks sets Blocks from the length of the capture, if that is known.
func (m *Meta) countBlocks() {
	switch block := m.Capture.Block; {
	case block > 0 && m.Snapshots > 0:
		m.Blocks = (m.rows()-1)/block + 1
	case block == 0 && m.gridded():
		m.Blocks = 1
	}
}
