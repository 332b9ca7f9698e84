package options

import (
	"cmp"
	"math"
	"slices"

	"bfkit/beam"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/meta"
	"bfkit/internal/sys/fault"
	"bfkit/spiked"
)

// forCube is New for a cube, or a file made from one. Every range has the same
// view: that of the sensors alone, with its looks carried over the taps.
func forCube(f Flags, in Input, need Need) (Options, error) {
	c := *in.Cube
	in.Cube, c.PRF = &c, cmp.Or(f.Capture.Cube.PRF, c.PRF)
	dopplers, err := in.Dopplers(f.Capture.Cube)
	if err != nil {
		return Options{}, err
	}
	if err := in.checkSpaceTime(f, dopplers, need); err != nil {
		return Options{}, err
	}
	if c.Train > 0 { // the guard keeps a target out of its own training cells
		f.Weights.Signal = cmp.Or(f.Weights.Signal, spiked.Absent)
	}
	spatial := in
	spatial.Cube, spatial.Bins, spatial.Sensors = nil, 0, c.Sensors
	whole := c.Taps > 1 && dopplers == nil // any steering vectors span the taps already
	if whole && need >= NeedLooks {
		spatial.Sensors, spatial.Geometry, spatial.Capture.Picked, spatial.Capture.Stored = in.Sensors, meta.Geometry{}, nil, 0
	}
	o, err := New(f, spatial, need)
	if err != nil {
		return o, err
	}
	if !whole {
		in.Geometry = o.Geometry
	}
	view := o.Views[0]
	if view.Settings.Array != nil {
		in.warnOfBoard()
	}
	if c.Taps > 1 && !whole {
		c.Doppler, view.Looks = dopplers, spaceTime(view.Looks, c.Turns, dopplers, c.Taps)
		view.Settings.Array = nil
	}
	if c.BinTime != 0 && math.IsNaN(in.Metres(1)) {
		in.Warn("no-speed", "ranges are in bins, since the speed of the wave is not known; give --speed, such as --speed water")
	}
	o.Layout, o.Views = in.Layout, slices.Repeat([]View{view}, c.Ranges)
	return o, nil
}

// checkSpaceTime returns a usage error for flags that do not go with the taps, or with their absence.
func (in Input) checkSpaceTime(f Flags, dopplers []float64, need Need) error {
	if in.Cube.Taps <= 1 {
		if dopplers != nil {
			return fault.WithHint(fault.Usagef("--doppler and --velocity steer across pulses, but a snapshot has only one"), "add --taps where the cube is read, such as --taps 4")
		}
		return nil
	}
	method, _ := beam.Lookup(f.Weights.Method)
	if flag := firstGiven(named{"--null", f.Weights.Null != nil}, named{"--forward-backward", in.Preparation.ForwardBackward}, named{"--smooth", in.Preparation.Smooth != 0},
		named{"--method " + method.Name, method.NeedsGeometry}, named{"a scan", need == NeedArray}); flag != "" {
		return fault.WithHint(fault.Usagef("%s knows directions but not Dopplers, so it does not go with --taps", flag), "leave out one of them")
	}
	if need >= NeedLooks && dopplers == nil && in.Steering == nil {
		return fault.WithHint(fault.Usagef("with --taps, a look needs a Doppler"), "give --doppler in cycles a pulse, or --velocity")
	}
	return nil
}

// spaceTime returns each look at each Doppler, the Doppler changing fastest.
func spaceTime(looks []beam.Look, turns cube.Turns, dopplers []float64, taps int) (all []beam.Look) {
	for _, look := range looks {
		for _, doppler := range dopplers {
			all = append(all, beam.Look{Steering: turns.Steering(look.Steering, doppler, taps), Direction: look.Direction})
		}
	}
	return all
}

// warnOfBoard points out a profile whose antennas are seldom a line.
func (in Input) warnOfBoard() {
	if c := in.Cube; c.Profile != "" && c.Transmitters > 2 && in.Geometry.Positions == nil && in.Capture.Picked == nil {
		in.Warn("board", "the virtual antennas of %d transmitters are taken as a line, but on most boards one stands higher than the others; give --array, or leave it out with --channels", c.Transmitters)
	}
}
