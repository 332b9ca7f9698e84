package capture

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/internal/sample"
	"bfkit/io/mmwave"
	"bfkit/io/npy"
)

// CubeLayout says how an array holds the frames of a radar or an active sonar.
type CubeLayout struct {
	// Axes (--axes) names each axis that Options.Select leaves: frame, pulse, tx,
	// rx, sensor, and either sample (fast time) or range (compressed already).
	// One that is left out has length 1; tx and rx merge into sensors, rx fastest.
	// A real array may end in one more axis, of I and Q.
	Axes []string

	// Shape (--shape) cuts the stored values, in their stored order, into axes of
	// these lengths, one of which may be −1. An I and its Q count as one value.
	Shape []int

	// IQ (--iq) says how I and Q lie along the last axis: "iq" or "qi" in pairs,
	// "iiqq" or "qqii" two and two, or "planar" for every I and then every Q.
	IQ string

	// Profile (--radar) must agree with the frames. Without Axes, the file is a
	// DCA1000 card's, as in TI's note SWRA581: of two lanes, or with IQ "planar" of four.
	Profile *mmwave.Profile
}

// Cube delivers frames of shape (Pulses, Sensors, Samples) in order.
type Cube struct {
	Info // in which Snapshots counts the frames

	Pulses, Samples int
	Compressed      bool // the samples are range bins

	// Transmitters and Receivers are the lengths of those axes, or 0 and 0.
	Transmitters, Receivers int
	// Turns is the place of each sensor's transmitter in the order of their chirps.
	Turns []int

	values *Reader // every value of a frame as a snapshot, in stored order
	fit    fit
	stored []complex128
	order  cubeOrder
	bits   int // of unsigned numbers that stand for signed ones, or 0
	frames int // delivered
}

// OpenCube is Open for a cube. Options.Rows, SensorAxis and Sensors do not apply.
func OpenCube(in *input.File, o Options, l CubeLayout) (*Cube, error) {
	c := &Cube{values: &Reader{name: in.Name}}
	if err := c.open(in, o, l); err != nil {
		return nil, errors.Join(c.values.named(err), c.Close())
	}
	return c, nil
}

func (c *Cube) open(in *input.File, o Options, l CubeLayout) error {
	if o.Rows != "" || o.SensorAxis != nil || o.Sensors != 0 {
		return fault.WithHint(fault.Usagef("--rows, --sensor-axis and --sensors do not apply to a cube"),
			"--axes and --shape describe it, and --select cuts it down, as in --select 0:10 for its first frames")
	}
	picks, err := parsePicks(o)
	if err != nil {
		return err
	}
	card := l.Profile != nil && l.Axes == nil
	if card {
		if l, o.DType, err = cardLayout(l, o.DType); err != nil {
			return err
		}
		c.bits = l.Profile.Bits % 16
	}
	if err := l.check(); err != nil {
		return err
	}
	c.fit = fit{shape: l.Shape, frameAxis: slices.Index(l.Axes, "frame")}
	if card {
		c.fit.profile = l.Profile
	}
	a, err := c.openArray(in, o, l.IQ != "")
	switch {
	case err != nil:
		return err
	case card && a.format != formatRaw:
		return fault.WithHint(fault.Usagef("is a %s file, not the raw samples that --radar lays out", a.format), "name its axes too, as in --axes frame,pulse,tx,rx,sample")
	case a.format == formatRaw && l.Shape == nil:
		return fault.WithHint(fault.Usagef("raw data needs --shape"), "give the length of each of --axes, and -1 for the frames, as in --shape -1,128,8,256")
	}
	if err := c.fit.reshape(a, l.IQ != "", o.Select != ""); err != nil {
		return err
	}
	if err := c.arrange(a, l, picks, o.QFirst); err != nil {
		return err
	}
	if err := c.checkProfile(l.Profile, a, o.Select == ""); err != nil {
		return err
	}
	c.Format, c.Single, c.Rate, c.Frequency, c.Meta, c.Warnings = a.format, a.single, a.rate, a.frequency, a.meta, a.warnings
	return c.values.load()
}

// openArray opens raw data as one channel, for reshape to cut up.
func (c *Cube) openArray(in *input.File, o Options, paired bool) (a *array, err error) {
	o.Channels, o.WantSensors = "", 1
	c.values.array, err = openArray(in, o)
	if t, bad := sample.ParseSigMF(o.DType); err != nil && bad == nil && in.Seekable() && c.fit.shape != nil {
		if file, _ := in.Section(); file.Size()%int64(t.Width()) != 0 {
			if paired {
				t.Complex = true
			}
			return nil, c.fit.misfit(file.Size(), int64(t.Width()), "bytes")
		}
	}
	if errors.Is(err, ErrUnknownFormat) && c.fit.shape != nil {
		err = fault.WithHint(err, "if it is raw samples, give their type too, as in --dtype ci16_le")
	}
	return c.values.array, err
}

// checkProfile refuses frames that are not those of p. It only warns of their
// number, since a capture is often stopped early or split into several files.
func (c *Cube) checkProfile(p *mmwave.Profile, a *array, whole bool) error {
	if p == nil || !whole {
		return nil
	}
	if sensors := len(p.Transmitters) * len(p.Receivers); c.Pulses != p.Loops || c.StoredSensors != sensors || !c.Compressed && c.Samples != p.Samples {
		return fault.WithHint(fmt.Errorf("has frames of (pulses, sensors, samples) = %s, but the profile has %s", npy.FormatShape([]int{c.Pulses, c.StoredSensors, c.Samples}), p),
			"check --axes; --shape splits an axis of chirps into pulse and tx")
	}
	if p.Frames != 0 && c.Snapshots >= 0 && c.Snapshots != p.Frames {
		a.warn("the number of frames is %d, but the profile's frameCfg says %d", c.Snapshots, p.Frames)
	}
	return nil
}

// Read fills dst, of Pulses·Sensors·Samples values, with the next frame, or
// returns io.EOF. NaN and infinity pass through.
func (c *Cube) Read(dst []complex128) error {
	if c.stored == nil {
		c.stored = make([]complex128, c.order.size)
	}
	n, err := c.values.Read(c.stored)
	switch {
	case err == io.EOF && c.frames == 0:
		return c.values.named(errors.New("holds no frame"))
	case err != nil:
		return err
	case n < len(c.stored):
		return c.values.named(c.fit.misfitOf(c.values.array, c.frames*len(c.stored)+n))
	}
	c.frames++
	parts := sample.Halves128(c.stored)
	if c.bits != 0 {
		restoreSigns(parts, c.bits)
	}
	if err := c.order.checkIdle(parts); err != nil {
		return c.values.named(err)
	}
	c.order.gather(dst, parts)
	return nil
}

// Close frees scratch space, and any file that OpenCube opened for itself.
func (c *Cube) Close() error { return c.values.Close() }
