package recording

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
	"bfkit/io/input"
)

// Cube is a capture.Cube that may be made of several files.
type Cube struct {
	Header *capture.Cube // describes the whole; it is not to be read
	parts  []*cubeFile
	join   string

	current int // the part being read, if they follow one another
	frame   []complex128
}

// OpenCube is Open for a cube, to which Resample and Time do not apply. In time, the
// frames of the files follow one another. As sensors, each adds its receivers to
// every transmitter.
func OpenCube(in *input.File, o Options, layout capture.CubeLayout) (c *Cube, err error) {
	files, err := listFiles(in, &o)
	if err != nil {
		return nil, err
	}
	if o.Join == Time && files.allRaw() {
		joined, err := files.concatenate()
		if err != nil {
			return nil, err
		}
		files.all = []file{{path: joined.Name, in: joined, owned: true}}
	}
	if o.Join == Sensors && len(files.all) > 1 && o.Channels != "" {
		return nil, fault.WithHint(fault.Usagef("--channels does not apply to cubes that are joined by sensors"), "--select cuts down each file")
	}
	c = &Cube{join: o.Join}
	for _, f := range files.all {
		part := &cubeFile{file: f, options: o.Options, layout: layout}
		part.options.Var = cmp.Or(f.variable, o.Var)
		c.parts = append(c.parts, part)
		if err = part.open(); err == nil {
			err = c.add(part)
		}
		if err == nil && o.Join == Time && f.in == nil && isRegular(f.path) {
			err = part.close() // until its turn
		}
		if err != nil {
			return nil, errors.Join(err, c.Close())
		}
	}
	if c.Header.Warnings = append(files.notes, c.Header.Warnings...); len(c.parts) > 1 {
		c.Header.Layout = joinedLayout(len(c.parts), o.Join, c.Header.Layout)
	}
	return c, nil
}

// add takes a part into the header, if it fits those before it.
func (c *Cube) add(part *cubeFile) error {
	p, h, first := part.cube, c.Header, c.parts[0]
	if part.sensors = p.Sensors; h == nil {
		c.Header = new(*p)
		return nil
	}
	switch {
	case p.Pulses != h.Pulses || p.Samples != h.Samples || p.Transmitters != h.Transmitters || p.Real != h.Real || c.join == Time && p.Sensors != h.Sensors:
		return fault.WithHint(fmt.Errorf("the frames of %s (%d pulses × %d sensors × %d samples) are not of the kind in %s (%d × %d × %d)",
			part.path, p.Pulses, p.Sensors, p.Samples, first.path, h.Pulses, first.sensors, h.Samples), "join the files of one recording; `bfkit info` describes each")
	case p.Rate != h.Rate || p.Frequency != h.Frequency:
		return fault.WithHint(fmt.Errorf("%s and %s differ in their sample rate or their carrier", first.path, part.path), "join the files of one recording; `bfkit info` describes each")
	case p.Snapshots < 0 || h.Snapshots < 0:
		h.Snapshots = -1
	case c.join == Time:
		h.Snapshots += p.Snapshots
	case p.Snapshots != h.Snapshots:
		return fault.WithHint(fmt.Errorf("the files differ in length: %s has %d frames, but %s has %d", first.path, h.Snapshots, part.path, p.Snapshots), fewerFrames)
	}
	for _, text := range p.Warnings {
		if !slices.Contains(h.Warnings, text) {
			h.Warnings = append(h.Warnings, text)
		}
	}
	if h.Single = h.Single && p.Single; c.join == Sensors {
		groups := max(h.Transmitters, 1)
		var turns []int
		for t := range groups {
			turns = slices.Concat(turns, h.Turns[t*h.Sensors/groups:][:h.Sensors/groups], p.Turns[t*p.Sensors/groups:][:p.Sensors/groups])
		}
		for range p.Sensors {
			h.Channels = append(h.Channels, len(h.Channels))
		}
		h.Turns, h.Sensors, h.StoredSensors, h.Receivers = turns, len(turns), len(turns), h.Receivers+p.Receivers
	}
	return nil
}

const fewerFrames = "--select takes as many frames as they all have, as in --select :10"

// Read fills dst with the next frame, or returns io.EOF.
func (c *Cube) Read(dst []complex128) error {
	if c.join == Sensors && len(c.parts) > 1 {
		return c.readSideBySide(dst)
	}
	for ; c.current < len(c.parts); c.current++ {
		part := c.parts[c.current]
		if part.cube == nil {
			if err := part.open(); err != nil {
				return err
			}
		}
		if err := part.cube.Read(dst); err != io.EOF {
			return err
		}
		if err := part.close(); err != nil {
			return err
		}
	}
	return io.EOF
}

func (c *Cube) readSideBySide(dst []complex128) error {
	h := c.Header
	groups := max(h.Transmitters, 1)
	rows, width, at, ended := h.Pulses*groups, h.Sensors/groups*h.Samples, 0, false
	for i, part := range c.parts {
		own := part.sensors / groups * h.Samples
		c.frame = slices.Grow(c.frame[:0], rows*own)[:rows*own]
		err := part.cube.Read(c.frame)
		if err != nil && err != io.EOF {
			return err
		}
		if i > 0 && ended != (err == io.EOF) {
			return fault.WithHint(fmt.Errorf("the files differ in length: %s and %s do not end at the same frame", c.parts[0].path, part.path), fewerFrames)
		}
		for row := range rows {
			copy(dst[row*width+at:], c.frame[row*own:][:own])
		}
		at, ended = at+own, err == io.EOF
	}
	if ended {
		return io.EOF
	}
	return nil
}

// Close frees scratch space, and the files that OpenCube opened.
func (c *Cube) Close() (err error) {
	for _, part := range c.parts {
		err = errors.Join(err, part.close())
	}
	return err
}

// cubeFile is a file of a cube, which need not be open.
type cubeFile struct {
	file
	options capture.Options
	layout  capture.CubeLayout
	sensors int
	cube    *capture.Cube
}

func (f *cubeFile) open() (err error) {
	if err := f.file.open(); err != nil {
		return err
	}
	f.cube, err = capture.OpenCube(f.in, f.options, f.layout)
	return err
}

func (f *cubeFile) close() (err error) {
	if f.cube != nil {
		err = f.cube.Close()
	}
	f.cube = nil
	return errors.Join(err, f.file.close())
}
