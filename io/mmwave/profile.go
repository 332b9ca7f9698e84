// Package mmwave reads the .cfg files that configure Texas Instruments' mmWave
// radars, as far as they describe the samples that a DCA1000 card captures.
package mmwave

import (
	"cmp"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"bfkit/internal/sys/fault"
)

// Profile describes the frames of a radar. Its units are hertz and seconds.
//
// A frame is Loops loops, in each of which every transmitter in turn sends one
// chirp, of which every receiver takes Samples samples.
type Profile struct {
	Frames       int // 0 if the radar runs until it is stopped
	Loops        int
	Transmitters []int // their numbers from 0, in the order of their turns
	Receivers    []int // their numbers from 0, rising
	Samples      int

	Bits   int  // of the converter: 12, 14 or 16
	Real   bool // there is no Q
	QFirst bool // adcbufCfg asks for Q before I

	Rate      float64 // of the samples
	Slope     float64 // in hertz a second
	Frequency float64 // in the middle of the sampled part of a chirp
	Chirp     float64 // the time from one chirp to the next
}

// Read reads a profile from the commands channelCfg, adcCfg, profileCfg,
// chirpCfg and frameCfg. It refuses, naming the line, any command under which
// the samples would not be as Profile describes. Commands that leave the samples
// alone, such as those of the radar's own detector, are skipped.
func Read(r io.Reader) (*Profile, error) {
	c, err := parse(r)
	if err != nil {
		return nil, err
	}
	p := new(Profile)
	for _, step := range []func(*Profile) error{c.checkModes, c.readConverter, c.readFrame} {
		if err := step(p); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// checkModes refuses the modes that change what is sent or captured.
func (c config) checkModes(*Profile) error {
	for _, l := range c {
		switch l.name {
		case "dfeDataOutputMode":
			if l.values[0] != 1 {
				return l.refuse("only mode 1, of plain frames, is supported")
			}
		case "advFrameCfg", "subFrameCfg":
			return l.refuse("frames made of subframes are not supported")
		case "chirpComnCfg", "chirpTimingCfg":
			return l.refuse("the commands of the low-power devices, such as the xWRL6432, are not supported")
		case "bpmCfg":
			// Early releases have no subframe index before these three values.
			if l.values[len(l.values)-3] != 0 {
				return l.refuse("transmitters that send together under a phase code are not supported")
			}
		case "lvdsStreamCfg":
			if v := l.values[len(l.values)-3:]; v[0] != 0 || v[1] > 1 || v[2] != 0 {
				return fault.WithHint(l.errorf("headers or other data are mixed with the samples"), "capture with lvdsStreamCfg -1 0 1 0")
			}
		}
	}
	return nil
}

func (c config) readConverter(p *Profile) error {
	adc, err := c.last("adcCfg")
	if err != nil {
		return err
	}
	size, format := adc.whole(0, "the code for the bits", 0, 2), adc.whole(1, "the format", 0, 2)
	p.Bits, p.Real = 12+2*size, format == 0
	if buffer, err := c.last("adcbufCfg"); err == nil {
		p.QFirst = buffer.values[len(buffer.values)-3] == 1 && !p.Real
	}
	return adc.err
}

func (c config) readFrame(p *Profile) error {
	channels, missingChannels := c.last("channelCfg")
	frame, missingFrame := c.last("frameCfg")
	if err := cmp.Or(missingChannels, missingFrame); err != nil {
		return err
	}
	receivers, enabled := channels.whole(0, "the mask of receivers", 1, 15), channels.whole(1, "the mask of transmitters", 1, 15)
	first := frame.whole(0, "the first chirp", 0, 511)
	last := frame.whole(1, "the last chirp", first, 511)
	p.Loops, p.Frames = frame.whole(2, "the number of loops", 1, 65535), frame.whole(3, "the number of frames", 0, 65535)
	if err := cmp.Or(channels.err, frame.err); err != nil {
		return err
	}
	for i := range 4 {
		if receivers>>i&1 != 0 {
			p.Receivers = append(p.Receivers, i)
		}
	}
	var turns []int
	var firstChirp *line
	for index := first; index <= last; index++ {
		chirp := c.find("chirpCfg", func(v []float64) bool { return v[0] <= float64(index) && float64(index) <= v[1] })
		if chirp == nil {
			return fault.WithHint(frame.errorf("no chirpCfg defines chirp %d", index), wholeFile)
		}
		if index == first {
			firstChirp = chirp
		}
		transmitter, err := chirp.transmitter(firstChirp, enabled)
		if err != nil {
			return err
		}
		turns = append(turns, transmitter)
	}
	// A loop may repeat the round of transmitters.
	round := len(slices.Compact(slices.Sorted(slices.Values(turns))))
	if len(turns)%round != 0 || !slices.Equal(turns[round:], turns[:len(turns)-round]) {
		return frame.refuse("its chirps do not give the transmitters equal turns")
	}
	p.Transmitters, p.Loops = turns[:round], p.Loops*len(turns)/round
	ramp := c.find("profileCfg", func(v []float64) bool { return v[0] == firstChirp.values[2] })
	if ramp == nil {
		return fault.WithHint(firstChirp.errorf("no profileCfg defines profile %g", firstChirp.values[2]), wholeFile)
	}
	return ramp.readRamp(p)
}

// transmitter returns that of a chirpCfg, which must otherwise be like the frame's first.
func (l *line) transmitter(first *line, enabled int) (int, error) {
	switch mask := l.whole(7, "the mask of transmitters", 1, 15); {
	case l.err != nil:
		return 0, l.err
	case mask&^enabled != 0:
		return 0, fault.WithHint(l.errorf("it uses a transmitter that channelCfg does not enable"), wholeFile)
	case l.values[2] != first.values[2]:
		return 0, l.refuse("chirps of several profiles in one frame are not supported")
	case slices.ContainsFunc(l.values[3:7], func(v float64) bool { return v != 0 }):
		return 0, l.refuse("chirps that vary their profile's frequency, slope or timing are not supported")
	case mask != int(first.values[7]) && bits.OnesCount(uint(mask))*bits.OnesCount(uint(first.values[7])) > 1:
		// Transmitters that always send together are one antenna.
		return 0, l.refuse("transmitters that send together in some chirps only are not supported")
	default:
		return bits.TrailingZeros(uint(mask)), nil
	}
}

// readRamp reads a profileCfg, whose units are GHz, µs, MHz/µs and ksps.
func (l *line) readRamp(p *Profile) error {
	start, idle := l.between(1, "the start frequency in GHz", 1, 1000), l.between(2, "the idle time in µs", 0, 1e6)
	delay, end := l.between(3, "the converter's start time in µs", 0, 1e6), l.between(4, "the ramp's end time in µs", 0, 1e6)
	slope, rate := l.between(7, "the slope in MHz/µs", 1e-3, 1000), l.between(10, "the sample rate in ksps", 1, 1e6)
	if p.Samples = l.whole(9, "the number of samples", 2, 65536); l.err != nil {
		return l.err
	}
	sampling := 1e3 * float64(p.Samples) / rate
	if sampling > idle+end {
		return fault.WithHint(l.errorf("%d samples take %.4g µs, but a chirp lasts %g µs", p.Samples, sampling, idle+end), wholeFile)
	}
	p.Rate, p.Slope, p.Chirp = 1e3*rate, 1e12*slope, 1e-6*(idle+end)
	p.Frequency = 1e9*start + 1e6*slope*(delay+sampling/2)
	return nil
}

// String gives the shape of a frame in words.
func (p *Profile) String() string {
	return fmt.Sprintf("%d loops × %d transmitters × %d receivers × %d samples", p.Loops, len(p.Transmitters), len(p.Receivers), p.Samples)
}
