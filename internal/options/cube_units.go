package options

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sys/fault"
)

// radioBand is the least sweep or sample rate, in hertz, at which a cube with
// no carrier is taken to be a radar's.
const radioBand = 1e6

// waveSpeed returns that of a cube's wave, or 0 if it is not known.
func (l Layout) waveSpeed() float64 {
	if g, c := l.Geometry, l.Cube; g.Frequency == 0 && c.BinTime != 0 && c.BinTime <= 1/radioBand {
		return cmp.Or(g.Speed, SpeedOfLight)
	}
	return Speed(l.Geometry)
}

// Metres returns the range of a cube's bin, or NaN if that is not known.
func (l Layout) Metres(bin float64) float64 {
	return bin * cmp.Or(l.Cube.BinTime*l.waveSpeed()/2, math.NaN())
}

// Velocity returns the rate at which the range of a target grows, given its Doppler
// in cycles a pulse, or NaN if that is not known. As a target recedes, the phase
// of an FMCW beat grows, and that of a pulse's echo falls.
func (l Layout) Velocity(doppler float64) float64 {
	c, carrier := l.Cube, l.Geometry.Frequency
	if c.PRF == 0 || carrier == 0 || l.waveSpeed() == 0 {
		return math.NaN()
	}
	if c.Pulsed {
		doppler = -doppler
	}
	return doppler * c.PRF * l.waveSpeed() / carrier / 2
}

// RangeAt returns the range of a bin in metres, or the bin if that is not known.
func (l Layout) RangeAt(bin int) float64 {
	if metres := l.Metres(float64(bin)); !math.IsNaN(metres) {
		return metres
	}
	return float64(bin)
}

// Dopplers returns those of --doppler or --velocity in cycles a pulse, or nil.
func (l Layout) Dopplers(f CubeFlags) ([]float64, error) {
	if f.Velocity == nil {
		return f.Doppler, nil
	}
	perCycle := l.Velocity(1)
	switch {
	case f.Doppler != nil:
		return nil, fault.WithHint(fault.Usagef("--doppler and --velocity both give the Doppler"), "give one of them")
	case math.IsNaN(perCycle):
		return nil, fault.WithHint(fault.Usagef("--velocity needs the pulse rate and the wavelength"), "give --prf, --frequency and for sound --speed; or give --doppler")
	}
	var dopplers []float64
	for _, v := range f.Velocity {
		if dopplers = append(dopplers, v/perCycle); math.Abs(v/perCycle) > 0.5 {
			return nil, fault.WithHint(fault.Usagef("--velocity %g is beyond the ±%.4g m/s that the pulse rate can tell apart", v, math.Abs(perCycle)/2),
				"give the velocity that it folds to, or --doppler %.4g", v/perCycle)
		}
	}
	return dopplers, nil
}

// WithGainTable returns l with a calibration from the file called name, which has
// a gain for each receiver and transmitter. If those are as many, the table's
// axes are taken to be in the order of the cube's.
func (l Layout) WithGainTable(name string, table *mat.CDense) (Layout, error) {
	c := l.Cube
	rows, columns := table.Dims()
	var byTransmitter mat.CMatrix = table
	if rows != c.Transmitters || rows == columns && slices.Index(c.Axes, "rx") < slices.Index(c.Axes, "tx") {
		byTransmitter = table.T()
	}
	if transmitters, receivers := byTransmitter.Dims(); transmitters != c.Transmitters || receivers != c.Receivers {
		return l, fault.WithHint(fmt.Errorf("%s: an array of shape (%d, %d) is not a list of gains, nor a table of the cube's %d tx by %d rx", name, rows, columns, c.Transmitters, c.Receivers),
			"give one complex gain a sensor, or name tx and rx in --axes")
	}
	l.Geometry.Calibration, l.Geometry.Delays = nil, nil
	for i := range rows * columns {
		gain := byTransmitter.At(i/c.Receivers, i%c.Receivers)
		l.Geometry.Calibration = append(l.Geometry.Calibration, [2]float64{real(gain), imag(gain)})
	}
	return l, nil
}
