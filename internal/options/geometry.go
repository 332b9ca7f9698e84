package options

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/frontend"
	"bfkit/internal/meta"
	"bfkit/internal/sidefile"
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

// Geometry returns g with these flags laid over it, and their files read.
func (f ArrayFlags) Geometry(g meta.Geometry) (meta.Geometry, error) {
	var err error
	switch {
	case f.File != "" && f.Spacing != 0:
		return g, fault.WithHint(fault.Usagef("--array and --spacing both describe the array"), "give one of them")
	case f.File != "":
		g.Spacing, g.FromCapture = 0, false
		if g.Positions, err = sidefile.Positions(f.File); err != nil {
			return g, err
		}
	case f.Spacing != 0:
		g.Spacing, g.Positions, g.FromCapture = f.Spacing, nil, false
	}
	if f.Calibration != "" {
		if g, err = withCalibration(g, f.Calibration); err != nil {
			return g, err
		}
	}
	if f.Elevation != nil {
		g.Elevation = f.Elevation
	}
	g.Frequency = cmp.Or(f.Frequency, g.Frequency)
	g.Speed = cmp.Or(f.Speed, g.Speed)
	g.Focus = cmp.Or(f.Focus, g.Focus)
	g.Compass = f.compass(g.Compass)
	g.Conjugate = g.Conjugate || f.Conjugate
	return g, nil
}

// CheckGeometry returns an error unless g suits the sensors of the input called name.
func CheckGeometry(g meta.Geometry, name string, sensors int, flags ArrayFlags) error {
	if n := len(g.Positions); n != 0 && n != sensors {
		return Mismatch(cmp.Or(flags.File, "the array"), n, name, sensors)
	}
	if n := len(g.Calibration); n != 0 && n != sensors {
		return Mismatch(cmp.Or(flags.Calibration, "the calibration"), n, name, sensors)
	}
	if n := len(g.Delays); n != 0 && n != len(g.Calibration) {
		return Mismatch("the list of delays", n, "the calibration", len(g.Calibration))
	}
	return nil
}

// Array returns the array at the frequency of a bin of the input called name.
func (l Layout) Array(name string, bin int) (*array.Array, error) {
	g, err := l.timedGeometry(name)
	if err != nil {
		return nil, err
	}
	switch metres := g.Positions != nil || g.Focus != 0; {
	case l.Capture.FFT == 0:
		return carrierArray(g, l.Sensors)
	case l.Rate == 0 && (metres || g.Frequency != 0 || g.Delays != nil):
		return nil, frontend.NeedsRate(name, "steering each bin needs its frequency")
	case g.Frequency == 0 && g.Positions == nil && !l.Real:
		// Complex samples with no carrier: the band is taken to be narrow.
		delays := g.Delays
		g.Delays = nil
		a, err := carrierArray(g, l.Sensors)
		if err == nil {
			addDelays(a, delays, l.Framing().Frequency(bin), g.Conjugate)
		}
		return a, err
	}
	return arrayAt(g, l.Sensors, l.Framing().Frequency(bin), cmp.Or(g.Frequency, cmp.Or(l.Rate, 1)/2))
}

// carrierArray returns the array at the carrier frequency.
func carrierArray(g meta.Geometry, sensors int) (*array.Array, error) {
	if g.Frequency == 0 && (g.Positions != nil || g.Focus != 0) {
		return nil, fault.WithHint(fault.Usagef("%s in metres, but the wavelength is not known", inMetres(g)),
			"give --frequency in hertz, and --speed; for a time series, give --fft")
	}
	if g.Delays != nil && (g.Frequency == 0 || g.DelaysInSamples) {
		return nil, fault.WithHint(fault.Usagef("--calibration has delays, but no frequency at which they have a phase"),
			"give --frequency in hertz, and the delays in seconds; for a time series, give --fft")
	}
	return arrayAt(g, sensors, cmp.Or(g.Frequency, 1), cmp.Or(g.Frequency, 1))
}

// inMetres names the lengths that g has, with their verb.
func inMetres(g meta.Geometry) string {
	if g.Positions == nil {
		return "--focus is"
	}
	return "the sensors' positions are"
}

// Speed returns that of the wave in metres a second, or 0 if it is not known.
func Speed(g meta.Geometry) float64 {
	if g.Speed == 0 && g.Frequency >= radioFrequency {
		return SpeedOfLight
	}
	return g.Speed
}

// arrayAt returns the array at a frequency. Spacing is in wavelengths at reference.
func arrayAt(g meta.Geometry, sensors int, frequency, reference float64) (*array.Array, error) {
	speed := Speed(g)
	if speed == 0 && (g.Positions != nil || g.Focus != 0) {
		return nil, fault.WithHint(fault.Usagef("%s in metres, but the speed of the wave is not known", inMetres(g)),
			"give --speed in metres a second, or as air, water or light")
	}
	a := array.Line(sensors, cmp.Or(g.Spacing, DefaultSpacing)*math.Abs(frequency)/reference)
	if g.Positions != nil {
		a = array.New(Points(g), frequency, speed)
	}
	if speed != 0 {
		a.Focus = g.Focus * (math.Abs(frequency) / speed)
	}
	a.Conjugate = g.Conjugate != (frequency < 0)
	for _, gain := range g.Calibration {
		a.Gains = append(a.Gains, complex(gain[0], gain[1]))
	}
	addDelays(a, g.Delays, frequency, g.Conjugate)
	return a, nil
}

// Points returns the positions about the origin that phase and range refer to.
// That is the file's own, unless it lies far outside the array, as with map
// coordinates: the delay to it would not fit in a frame.
func Points(g meta.Geometry) []r3.Vec {
	points := make([]r3.Vec, len(g.Positions))
	for i, p := range g.Positions {
		points[i] = r3.Vec{X: p[0], Y: p[1], Z: p[2]}
	}
	whole := array.Array{Positions: points}
	if centre := whole.Centre(); r3.Norm(centre) > 10*whole.Radius() {
		for i := range points {
			points[i] = r3.Sub(points[i], centre)
		}
	}
	return points
}

// Directions pairs azimuths with the elevation, or with one elevation each. With a
// compass they are given as bearings.
func Directions(g meta.Geometry, flag string, azimuths []float64) ([]array.Direction, error) {
	if n := len(g.Elevation); n > 1 && len(azimuths) > 0 && n != len(azimuths) {
		return nil, fault.WithHint(fault.Usagef("there are %d elevations for the %s of %s", n, console.Plural(len(azimuths), "azimuth"), flag),
			"give --elevation one value, or one for each azimuth")
	}
	var directions []array.Direction
	for i, azimuth := range azimuths {
		d := array.Direction{Azimuth: g.Compass.Azimuth(azimuth)}
		if len(g.Elevation) > 0 {
			d.Elevation = g.Elevation[i%len(g.Elevation)]
		}
		directions = append(directions, d)
	}
	return directions, nil
}
