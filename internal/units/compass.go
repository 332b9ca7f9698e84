package units

import "math"

// Compass relates azimuths, which run anticlockwise from +x, to bearings, which run
// clockwise from north. It gives the angles that a user types and sees: bearings, or
// for a nil Compass the azimuths themselves. All are in degrees.
type Compass struct {
	Heading float64 `json:"heading"` // the bearing of +x
}

// East is the heading of an array whose +y points north.
const East = 90

// Azimuth returns the azimuth of an angle that was given.
func (c *Compass) Azimuth(angle float64) float64 {
	if c == nil {
		return angle
	}
	azimuth := Bearing(c.Heading - angle)
	if azimuth > 180 {
		return -Bearing(-azimuth)
	}
	return azimuth
}

// Angle returns the angle to show for an azimuth.
func (c *Compass) Angle(azimuth float64) float64 {
	if c == nil {
		return azimuth
	}
	return Bearing(c.Heading - azimuth)
}

// Azimuths is Azimuth for a list.
func (c *Compass) Azimuths(angles []float64) []float64 { return each(angles, c.Azimuth) }

// Angles is Angle for a list.
func (c *Compass) Angles(azimuths []float64) []float64 { return each(azimuths, c.Angle) }

// Turn returns the change in azimuth for a change in the angle, and the reverse.
func (c *Compass) Turn(by float64) float64 {
	if c == nil {
		return by
	}
	return 0 - by // not −0
}

// Word returns what the angles are called.
func (c *Compass) Word() string {
	if c == nil {
		return "azimuth"
	}
	return "bearing"
}

// Bearing returns an angle in [0, 360). It rounds to 1e-9, so that an angle that is
// converted and converted back prints as it was typed.
func Bearing(angle float64) float64 {
	const steps = 1e9
	return math.Mod(math.Mod(math.Round(angle*steps), 360*steps)+360*steps, 360*steps) / steps
}

func each(values []float64, f func(float64) float64) (mapped []float64) {
	for _, v := range values {
		mapped = append(mapped, f(v))
	}
	return mapped
}
