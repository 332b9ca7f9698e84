package options

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"bfkit/internal/frontend"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/meta"
	"bfkit/internal/sidefile"
	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
	"bfkit/io/mmwave"
)

// CubeLayout returns the flags as the reader takes them, with the file of --radar read.
func (f CubeFlags) CubeLayout() (l capture.CubeLayout, err error) {
	l = capture.CubeLayout{Axes: f.Axes, Shape: f.Shape, IQ: f.IQ}
	sweep := firstGiven(named{"--radar", f.Radar != ""}, named{"--slope", f.Slope != 0}, named{"--chirp", f.Chirp != nil})
	if other := firstGiven(named{"--pulse", f.Pulse != ""}, named{"--chirp", f.Chirp != nil}); sweep != "" && other != "" && other != sweep {
		return l, fault.WithHint(fault.Usagef("%s and %s both describe the waveform", sweep, other), "FMCW takes --slope or --radar; a matched filter takes --chirp or --pulse")
	}
	if f.Radar != "" {
		l.Profile, err = sidefile.Profile(f.Radar)
	}
	return l, err
}

// Compression is how the echoes of a cube become range cells.
type Compression struct {
	Compressor *cube.Compressor // nil if they are that already
	Spread     cube.Spread
}

// CubeOf returns the layout of the cube called name, which the flags have opened as r
// under the profile p, or none. It has no cells yet.
func (f CaptureFlags) CubeOf(name string, r *capture.Cube, p *mmwave.Profile, g meta.Geometry) (Layout, Compression, error) {
	l := f.Layout(r.Info, g)
	c := &meta.CubeSettings{
		Pulses: r.Pulses, Sensors: r.Sensors, Ranges: r.Samples, CubeReading: f.Cube.CubeReading,
		Transmitters: r.Transmitters, Receivers: r.Receivers, Rate: l.Rate,
	}
	l.Cube, l.Real, l.Rate = c, false, 0
	if slices.Max(r.Turns) > slices.Min(r.Turns) {
		for _, turn := range r.Turns {
			c.Turns = append(c.Turns, float64(turn)/float64(r.Transmitters))
		}
	}
	samples := r.Samples
	if p != nil {
		c.Profile, c.PRF, c.Slope, c.Rate = p.String(), 1/(p.Chirp*float64(len(p.Transmitters))), cmp.Or(c.Slope, p.Slope), cmp.Or(f.Rate, p.Rate)
		if l.Geometry.Frequency = cmp.Or(g.Frequency, p.Frequency); r.Compressed {
			samples = p.Samples
		}
	}
	if c.Rate == 0 && (c.Slope != 0 || c.Chirp != nil) {
		return l, Compression{}, frontend.NeedsRate(name, "--slope and --chirp are in hertz and seconds")
	}
	if c.Slope != 0 {
		c.BinTime = c.Rate / float64(samples) / c.Slope
		if err := checkSweep(name, c.Slope, float64(samples)/c.Rate, l.Geometry.Frequency); err != nil {
			return l, Compression{}, err
		}
	}
	var compression Compression
	var err error
	switch pulsed := c.Chirp != nil || f.Cube.Pulse != ""; {
	case r.Compressed && pulsed:
		err = fault.WithHint(fault.Usagef("--chirp and --pulse compress samples, but --axes says that %s holds ranges", name), "call that axis sample")
	case r.Compressed && r.Real:
		err = fault.WithHint(fmt.Errorf("%s holds real ranges, which have no phase to steer by", name), "give the complex cube, or the samples; --iq reads I and Q from real numbers")
	case r.Compressed:
		if c.Window != "" {
			compression.Spread = cube.FMCW(r.Samples, cube.Window(c.Window), false).Spread
		}
		if c.Slope == 0 && f.Rate != 0 {
			c.BinTime = 1 / f.Rate
		}
	case pulsed:
		compression.Compressor, err = l.matchedFilter(name, f.Cube.Pulse, r)
	case r.Samples < 2:
		err = fault.WithHint(fmt.Errorf("%s has echoes of one sample, which hold no ranges", name), "check the order of --axes")
	default:
		c.Window = cmp.Or(c.Window, string(cube.Hann))
		compression.Compressor = cube.FMCW(r.Samples, cube.Window(c.Window), r.Real)
	}
	if made := compression.Compressor; made != nil {
		c.Ranges, compression.Spread = made.Ranges, made.Spread
	}
	return l, compression, err
}

// checkSweep refuses an FMCW sweep that cannot be, as when its slope or its rate is in
// a data sheet's units. The samples last so many seconds; the carrier is 0 if it is not known.
func checkSweep(name string, slope, seconds, carrier float64) error {
	band := slope * seconds
	if band*seconds >= 1 && (carrier == 0 || band <= 2*carrier) {
		return nil
	}
	problem := "which is too little to tell ranges apart"
	if band*seconds >= 1 {
		problem = "which is more than its carrier allows"
	}
	return fault.WithHint(fault.Usagef("%s: the sweep would cover %.4g Hz in the %.4g s of an echo, %s", name, band, seconds, problem),
		"--slope is in hertz a second, so 70 MHz/µs is 70e12; --rate and --frequency are in hertz")
}

// matchedFilter returns that of the chirp, or of the pulse in a file, and records what it implies.
func (l *Layout) matchedFilter(name, file string, r *capture.Cube) (_ *cube.Compressor, err error) {
	c := l.Cube
	var pulse []complex128
	var centre float64
	if file == "" {
		pulse, centre, err = chirpSamples(c.Chirp, c.Rate, l.Geometry.Frequency, r.Real, r.Samples)
	} else {
		var rate float64
		if pulse, rate, err = sidefile.Pulse(file); err != nil {
			return nil, err
		}
		if c.Rate = cmp.Or(c.Rate, rate); rate != 0 && rate != c.Rate {
			return nil, fault.WithHint(fmt.Errorf("%s is sampled at %g Hz, but %s at %g Hz", file, rate, name, c.Rate), "give the pulse at the rate of the echoes")
		}
		if centre = cube.Centre(pulse, r.Real); len(pulse) > r.Samples {
			err = tooLong(float64(len(pulse)), r.Samples)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if c.Pulsed, c.Window = true, cmp.Or(c.Window, string(cube.NoWindow)); c.Rate != 0 {
		c.BinTime = 1 / c.Rate
	}
	if r.Real {
		l.Geometry.Frequency = cmp.Or(l.Geometry.Frequency, centre*c.Rate)
	}
	return cube.Matched(pulse, r.Samples, cube.Window(c.Window), r.Real, centre), nil
}

// chirpSamples returns the pulse of --chirp and its centre in cycles a sample, for
// echoes of so many samples. For complex ones, a sweep that lies beyond the sampled
// band is in hertz on the air, about the carrier.
func chirpSamples(chirp []float64, rate, carrier float64, isReal bool, samples int) (pulse []complex128, centre float64, err error) {
	from, to, length, lowest := chirp[0], chirp[1], math.Round(chirp[2]*rate), -rate/2
	if isReal {
		lowest = 0
	} else if carrier != 0 && max(from, to) > rate/2 {
		from, to = from-carrier, to-carrier
	}
	switch {
	case min(from, to) < lowest || max(from, to) > rate/2:
		return nil, 0, fault.WithHint(fault.Usagef("--chirp sweeps from %g to %g Hz, but the samples hold %g to %g Hz", from, to, lowest, rate/2),
			"check --rate; for complex samples, give the sweep about 0, or its carrier with --frequency")
	case length < 1:
		return nil, 0, fault.WithHint(fault.Usagef("--chirp lasts less than a sample"), "it is F0:F1:SECONDS")
	case length > float64(samples):
		return nil, 0, tooLong(length, samples)
	}
	return cube.Chirp(from/rate, to/rate, int(length)), (from + to) / (2 * rate), nil
}

func tooLong(pulse float64, echo int) error {
	return fault.WithHint(fmt.Errorf("the pulse has %g samples, but an echo only %d", pulse, echo), "check its length, --rate, and the order of --axes")
}
