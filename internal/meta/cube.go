package meta

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"bfkit/internal/frontend/cube"
	"bfkit/io/stage"
)

// Cube is the kind of a file of range cells, whose member `cube` has the shape
// (frames, pulses, sensors, ranges). Its Blocks and Bins count the two leading
// axes. In files made from a cube they count its cells: frames and ranges.
const Cube Kind = "cube"

// CubeSettings records what a cube holds, how it was made, and how it was cut into cells.
type CubeSettings struct {
	Pulses  int `json:"pulses"`
	Sensors int `json:"sensors"` // Meta.Sensors is Taps times this
	Ranges  int `json:"ranges"`

	CubeReading
	Profile      string    `json:"profile,omitempty"` // the frame of --radar, in words
	Transmitters int       `json:"transmitters,omitempty"`
	Receivers    int       `json:"receivers,omitempty"`
	Turns        []float64 `json:"turns,omitempty"` // when each sensor's transmitter sends, in pulse intervals

	Rate         float64 `json:"rate,omitempty"`     // of the samples
	Pulsed       bool    `json:"pulsed,omitempty"`   // it is a matched filter's output
	BinTime      float64 `json:"bin_time,omitempty"` // the delay from one range bin to the next, in seconds
	PRF          float64 `json:"prf,omitempty"`
	RemoveStatic bool    `json:"remove_static,omitempty"`

	Train   int       `json:"train,omitempty"`
	Guard   int       `json:"guard,omitempty"`
	Taps    int       `json:"taps,omitempty"`
	Doppler []float64 `json:"doppler,omitempty"` // of the beams, in cycles a pulse
}

// CubeReading is the flags that turn a file's numbers into range cells.
type CubeReading struct {
	Axes         []string  `json:"axes,omitempty"`
	Shape        []int     `json:"shape,omitempty"`
	IQ           string    `json:"iq,omitempty"`
	Simultaneous bool      `json:"simultaneous,omitempty"`
	Slope        float64   `json:"slope,omitempty"`
	Chirp        []float64 `json:"chirp,omitempty"` // from and to in hertz, and seconds
	Window       string    `json:"window,omitempty"`
}

// Frame returns the shape of a frame.
func (c *CubeSettings) Frame() cube.Shape {
	return cube.Shape{Pulses: c.Pulses, Sensors: c.Sensors, Ranges: c.Ranges}
}

// Antennas returns the sensors behind snapshots of so many values: as many, if c is nil.
func (c *CubeSettings) Antennas(values int) int {
	if c == nil {
		return values
	}
	return c.Sensors
}

// check returns an error unless c describes snapshots of so many values. It passes a nil c.
func (c *CubeSettings) check(values int) error {
	switch {
	case c == nil:
	case min(c.Pulses, c.Sensors, c.Ranges) < 1 || c.Taps < 0 || c.Taps > c.Pulses || float64(c.Sensors)*float64(max(1, c.Taps)) != float64(values):
		return fmt.Errorf("its meta has frames of %d × %d × %d and %d taps, for snapshots of %d values", c.Pulses, c.Sensors, c.Ranges, c.Taps, values)
	case float64(c.Pulses)*float64(c.Sensors)*float64(c.Ranges) > 1<<27:
		return fmt.Errorf("its meta has frames of %d × %d × %d, more than are ever written", c.Pulses, c.Sensors, c.Ranges)
	case c.Turns != nil && len(c.Turns) != c.Sensors:
		return fmt.Errorf("its meta has %d turns for %d sensors", len(c.Turns), c.Sensors)
	}
	return nil
}

// SpreadMembers returns the members that carry the spread of a cube's range bins.
func SpreadMembers(s cube.Spread) []stage.Array {
	return []stage.Array{Reals("sidelobes", s.Sidelobes), Reals("correlation", s.Correlation)}
}

// ReadCube checks that m describes the cube file called name, and returns its spread.
func (m Meta) ReadCube(name string, file *stage.Reader) (cube.Spread, error) {
	at := slices.IndexFunc(file.Members, func(member stage.Member) bool { return member.Name == "cube" && member.Type == stage.Complex })
	c := m.Cube
	if at < 0 || c == nil {
		return cube.Spread{}, Damaged(name, errors.New("it lacks the complex array or the meta of a cube file"))
	}
	if shape := []int{m.Blocks, c.Pulses, c.Sensors, c.Ranges}; m.Bins != c.Pulses || !slices.Equal(file.Members[at].Shape, shape) {
		return cube.Spread{}, Damaged(name, fmt.Errorf("its meta implies a cube of shape %v, but it has %v", shape, file.Members[at].Shape))
	}
	if err := c.check(m.Sensors); err != nil {
		return cube.Spread{}, Damaged(name, err)
	}
	var lists [2][]float64
	for i, member := range SpreadMembers(cube.Spread{}) {
		stored, err := file.Shared(member.Name)
		if err != nil {
			return cube.Spread{}, err
		}
		if lists[i] = stored.Real; slices.ContainsFunc(stored.Real, func(v float64) bool { return !(math.Abs(v-0.5) < 0.501) }) {
			return cube.Spread{}, Damaged(name, fmt.Errorf("its member %s is not from 0 to 1", member.Name))
		}
	}
	return cube.Spread{Sidelobes: lists[0], Correlation: lists[1]}, nil
}

// Targets is the kind of a table of detections.
const Targets Kind = "targets"

// DetectSettings records the test that found them.
type DetectSettings struct {
	Detector  string  `json:"detector"`
	Pfa       float64 `json:"pfa"`
	Threshold float64 `json:"threshold"`
	Tests     int     `json:"tests"` // the cells and looks of a frame
	Train     int     `json:"train"`
	Guard     int     `json:"guard"`
	Stride    int     `json:"stride"` // from one training cell to the next
	Taps      int     `json:"taps"`
	NoGroup   bool    `json:"no_group,omitempty"`
}
