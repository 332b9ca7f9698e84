package options

import (
	"cmp"
	"fmt"
	"reflect"

	"bfkit/internal/frontend/cube"
	"bfkit/internal/meta"
	"bfkit/internal/sys/fault"
)

// CubeFlags says how to read a radar or sonar cube, and cut it into cells.
type CubeFlags struct {
	meta.CubeReading
	Radar, Pulse string // files

	PRF          float64
	RemoveStatic bool

	Train, Taps       int
	Guard             *int
	Doppler, Velocity []float64
}

// Reads reports whether the flags say that the input is a cube.
func (f CubeFlags) Reads() bool { return f.Axes != nil || f.Radar != "" }

// Given reports whether any of the flags was.
func (f CubeFlags) Given() bool { return !reflect.ValueOf(f).IsZero() }

// named is a flag, and whether it was given.
type named struct {
	flag  string
	given bool
}

// firstGiven returns the name of the first flag that was given, or "".
func firstGiven(flags ...named) string {
	for _, f := range flags {
		if f.given {
			return f.flag
		}
	}
	return ""
}

// readingFlag names a flag that turns samples into range cells, if one was given.
func (f CubeFlags) readingFlag() string {
	return firstGiven(named{"--axes", f.Axes != nil}, named{"--radar", f.Radar != ""}, named{"--shape", f.Shape != nil}, named{"--iq", f.IQ != ""},
		named{"--slope", f.Slope != 0}, named{"--chirp", f.Chirp != nil}, named{"--pulse", f.Pulse != ""}, named{"--window", f.Window != ""})
}

// cellFlag names a flag that shapes the snapshots of a cell, if one was given.
func (f CubeFlags) cellFlag() string {
	return firstGiven(named{"--simultaneous", f.Simultaneous}, named{"--remove-static", f.RemoveStatic},
		named{"--train", f.Train != 0}, named{"--guard", f.Guard != nil}, named{"--taps", f.Taps != 0})
}

// CheckCube returns a usage error for a flag that comes too late for the input
// called name, or does not suit it. The input is of the kind given, and carries m.
func (f Flags) CheckCube(name string, kind meta.Kind, m meta.Meta) error {
	c, cubeFlags := f.Capture, f.Capture.Cube
	early := cmp.Or(cubeFlags.readingFlag(), cubeFlags.cellFlag())
	if kind != meta.Cube && m.Cube == nil {
		if flag := cmp.Or(early, firstGiven(named{"--prf", cubeFlags.PRF != 0}, named{"--doppler", cubeFlags.Doppler != nil}, named{"--velocity", cubeFlags.Velocity != nil})); flag != "" {
			return fault.WithHint(fault.Usagef("%s acts on a radar or sonar cube, but %s is read as a %s", flag, name, kind),
				"where the cube is first read, say what its axes are, as in --axes pulse,sensor,sample, or give --radar")
		}
		return nil
	}
	if flag := firstGiven(named{"--fft", c.FFT != 0}, named{"--block", c.Block != 0}, named{"--band", c.Band != nil}, named{"--covariance", c.Covariance},
		named{"--snapshots", c.Snapshots != 0}, named{"--noise-from", f.Preparation.NoiseFrom != ""}, named{"--truth", f.Truth != ""}); flag != "" {
		return fault.WithHint(fault.Usagef("%s does not apply to a cube", flag), "its cells are frames and ranges; --train adapts each on its neighbours")
	}
	if flag := firstGiven(named{"--time", c.Time != nil}, named{"--resample", c.Resample != 0}); flag != "" {
		return fault.WithHint(fault.Usagef("%s does not apply to a cube", flag), "--select takes some of its frames")
	}
	switch {
	case c.RemoveMean:
		return fault.WithHint(fault.Usagef("--remove-mean does not apply to a cube"), "--remove-static takes off the mean over pulses, and any offset with it")
	case m.Kind == "":
		return nil
	case m.Kind == meta.Cube:
		early = cmp.Or(f.CaptureFlag, cubeFlags.readingFlag())
	}
	if early != "" {
		return fault.WithHint(fault.Usagef("%s comes too late for %s, which is a %s file", early, name, m.Kind), "give %s to the command that first reads the cube", early)
	}
	return nil
}

// WithCells returns l with the flags that cut its cube into cells, whose bins have the spread given.
func (l Layout) WithCells(name string, f CubeFlags, spread cube.Spread) (Layout, error) {
	c := *l.Cube
	l.Cube, l.Bins = &c, c.Ranges
	c.RemoveStatic, c.Train, c.Taps = c.RemoveStatic || f.RemoveStatic, f.Train, f.Taps
	if f.Simultaneous {
		c.Simultaneous, c.Turns = true, nil
	}
	if f.Train > 0 {
		wide := cube.Training{Cells: f.Train, Guard: spread.Guard(), Stride: 1}.Widened(spread, c.Ranges)
		c.Guard = *cmp.Or(f.Guard, &wide.Guard)
	}
	l.Sensors = c.Sensors * max(1, c.Taps)
	switch room := l.Training().Available(c.Ranges); {
	case f.Guard != nil && f.Train == 0:
		return l, fault.WithHint(fault.Usagef("--guard has no effect without --train"), "add --train, such as --train 32")
	case f.Train > room:
		return l, fault.WithHint(fmt.Errorf("%s: --train %d needs %d range cells, but there are %d", name, f.Train, c.Ranges+f.Train-room, c.Ranges),
			"give --train %d or less, or a smaller --guard", max(1, room))
	case float64(max(1, f.Train))*float64(c.Pulses-max(1, f.Taps)+1)*float64(l.Sensors) > mostTraining:
		return l, fault.WithHint(fmt.Errorf("%s: the snapshots that train one cell would have over %d values", name, mostTraining),
			"give a smaller --train or --taps, or take fewer pulses with --select")
	case f.RemoveStatic && c.Pulses == 1:
		return l, fault.WithHint(fmt.Errorf("%s: --remove-static would leave nothing of a frame of one pulse", name), "leave it out")
	}
	return l, l.CheckTaps(name, f.Taps)
}

const (
	// mostValues bounds a space-time snapshot, as a capture's sensors are bounded.
	mostValues = 4096
	// mostTraining bounds the values of a cell's snapshots, which are held in memory.
	mostTraining = 1 << 25
)

// CheckTaps returns an error unless the cube called name has snapshots of so many pulses.
func (l Layout) CheckTaps(name string, taps int) error {
	if most := max(1, min(l.Cube.Pulses, mostValues/l.Cube.Sensors)); taps > most {
		return fault.WithHint(fmt.Errorf("%s: --taps %d is too many for frames of %d pulses and %d sensors", name, taps, l.Cube.Pulses, l.Cube.Sensors),
			"give --taps %d or less: a snapshot must fit in a frame, and have at most %d values", most, mostValues)
	}
	return nil
}

// Training returns the neighbours that a cube's cells are trained on, which may be none.
func (l Layout) Training() cube.Training {
	return cube.Training{Cells: l.Cube.Train, Guard: l.Cube.Guard, Stride: 1}
}

// InheritCube returns the flags to read a cube with, for the weights that carry m.
// same says whether this is the file that they were made from.
func (f CaptureFlags) InheritCube(m meta.Meta, same bool) CaptureFlags {
	c := &f.Cube
	if same && !c.Reads() && m.Cube.Axes != nil {
		c.CubeReading, f.Selection, f.DropBad = m.Cube.CubeReading, m.Capture.Selection, f.DropBad || m.Capture.DropBad
		f.Rate = cmp.Or(f.Rate, m.Cube.Rate)
	}
	c.Taps, c.Simultaneous, c.RemoveStatic = cmp.Or(c.Taps, m.Cube.Taps), c.Simultaneous || m.Cube.Simultaneous, c.RemoveStatic || m.Cube.RemoveStatic
	return f
}
