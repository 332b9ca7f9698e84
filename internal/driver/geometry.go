package driver

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/internal/geometry"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
)

const (
	// DefaultSpacing is that of a line array, in wavelengths.
	DefaultSpacing = 0.5
	// SpeedOfLight is in metres a second.
	SpeedOfLight = 299792458
	// radioFrequency is the lowest at which the speed is taken to be light's.
	radioFrequency = 30e6
)

// Geometry is the array as the flags have described it so far.
type Geometry struct {
	Spacing     float64      `json:"spacing,omitempty"`   // of a line, in wavelengths
	Positions   [][3]float64 `json:"positions,omitempty"` // in metres
	Frequency   float64      `json:"frequency,omitempty"`
	Speed       float64      `json:"speed,omitempty"`
	Elevation   []float64    `json:"elevation,omitempty"`
	Focus       float64      `json:"focus,omitempty"`       // in metres
	Calibration [][2]float64 `json:"calibration,omitempty"` // re, im
	Conjugate   bool         `json:"conjugate,omitempty"`
}

// Geometry returns g with these flags laid over it, and their files read.
func (f ArrayFlags) Geometry(g Geometry) (Geometry, error) {
	var err error
	switch {
	case f.File != "" && f.Spacing != 0:
		return g, fault.WithHint(fault.Usagef("--array and --spacing both describe the array"), "give one of them")
	case f.File != "":
		g.Spacing = 0
		if g.Positions, err = readPositions(f.File); err != nil {
			return g, err
		}
	case f.Spacing != 0:
		g.Spacing, g.Positions = f.Spacing, nil
	}
	if f.Calibration != "" {
		if g.Calibration, err = readCalibration(f.Calibration); err != nil {
			return g, err
		}
	}
	if f.Elevation != nil {
		g.Elevation = f.Elevation
	}
	g.Frequency = cmp.Or(f.Frequency, g.Frequency)
	g.Speed = cmp.Or(f.Speed, g.Speed)
	g.Focus = cmp.Or(f.Focus, g.Focus)
	g.Conjugate = g.Conjugate || f.Conjugate
	return g, nil
}

// described reports whether the user has said where the sensors are.
func (g Geometry) described() bool { return g.Spacing != 0 || g.Positions != nil }

// sensors returns the number of sensors that g fixes, or 0.
func (g Geometry) sensors() int { return cmp.Or(len(g.Positions), len(g.Calibration)) }

// check returns an error unless g suits the sensors of the input called name.
func (g Geometry) check(name string, sensors int, flags ArrayFlags) error {
	if n := len(g.Positions); n != 0 && n != sensors {
		return mismatch(cmp.Or(flags.File, "the array"), n, name, sensors)
	}
	if n := len(g.Calibration); n != 0 && n != sensors {
		return mismatch(cmp.Or(flags.Calibration, "the calibration"), n, name, sensors)
	}
	return nil
}

// Array returns the array at the carrier frequency.
func (g Geometry) Array(sensors int) (*geometry.Array, error) {
	if g.Frequency == 0 && (g.Positions != nil || g.Focus != 0) {
		return nil, fault.WithHint(fault.Usagef("--array and --focus are in metres, but the wavelength is not known"),
			"give --frequency in hertz, and --speed; for a time series, give --fft")
	}
	return g.arrayAt(sensors, cmp.Or(g.Frequency, 1), cmp.Or(g.Frequency, 1))
}

// arrayAt returns the array at a frequency. Spacing is in wavelengths at reference.
func (g Geometry) arrayAt(sensors int, frequency, reference float64) (*geometry.Array, error) {
	speed := g.Speed
	if speed == 0 && g.Frequency >= radioFrequency {
		speed = SpeedOfLight
	}
	if speed == 0 && (g.Positions != nil || g.Focus != 0) {
		return nil, fault.WithHint(fault.Usagef("--array and --focus are in metres, but the speed of the wave is not known"),
			"give --speed in metres a second, or as air, water or light")
	}
	array := geometry.Line(sensors, cmp.Or(g.Spacing, DefaultSpacing)*math.Abs(frequency)/reference)
	if speed != 0 {
		perMetre := math.Abs(frequency) / speed
		array.Focus = g.Focus * perMetre
		for i, p := range g.points() {
			array.Positions[i] = r3.Scale(perMetre, p)
		}
	}
	array.Conjugate = g.Conjugate != (frequency < 0)
	for _, gain := range g.Calibration {
		array.Gains = append(array.Gains, complex(gain[0], gain[1]))
	}
	return array, nil
}

// points returns the positions about the origin that phase and range refer to.
// That is the file's own, unless it lies far outside the array, as with map
// coordinates: the delay to it would not fit in a frame.
func (g Geometry) points() []r3.Vec {
	points := make([]r3.Vec, len(g.Positions))
	for i, p := range g.Positions {
		points[i] = r3.Vec{X: p[0], Y: p[1], Z: p[2]}
	}
	if centre := geometry.Centre(points); r3.Norm(centre) > 10*geometry.Radius(points) {
		for i := range points {
			points[i] = r3.Sub(points[i], centre)
		}
	}
	return points
}

// directions pairs azimuths with the elevation, or with one elevation each.
func (g Geometry) directions(flag string, azimuths []float64) ([]geometry.Direction, error) {
	if n := len(g.Elevation); n > 1 && len(azimuths) > 0 && n != len(azimuths) {
		return nil, fault.WithHint(fault.Usagef("there are %d elevations for the %s of %s", n, console.Plural(len(azimuths), "azimuth"), flag),
			"give --elevation one value, or one for each azimuth")
	}
	var directions []geometry.Direction
	for i, azimuth := range azimuths {
		d := geometry.Direction{Azimuth: azimuth}
		if len(g.Elevation) > 0 {
			d.Elevation = g.Elevation[i%len(g.Elevation)]
		}
		directions = append(directions, d)
	}
	return directions, nil
}
