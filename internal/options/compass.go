package options

import (
	"cmp"
	"fmt"
	"math"

	"bfkit/array"
	"bfkit/internal/units"
)

// compass lays --compass and --heading over the compass that an input carries, which may be nil.
func (f ArrayFlags) compass(carried *units.Compass) *units.Compass {
	switch {
	case f.Heading != nil:
		return &units.Compass{Heading: units.Bearing(*f.Heading)}
	case f.Compass:
		return cmp.Or(carried, &units.Compass{Heading: units.East})
	}
	return carried
}

// Sides says, to follow "the", that a is a line and so has two sides that look alike.
// It returns "" for any other array, and for an upright line, which has no sides.
func Sides(a *array.Array, compass *units.Compass) string {
	from, to := a.AzimuthRange()
	if to-from == 360 {
		return ""
	}
	ends := []float64{compass.Angle(from), compass.Angle(to)}
	return fmt.Sprintf("sensors are on a line, from %s %g° to %g°: left and right of it cannot be told apart",
		compass.Word(), math.Min(ends[0], ends[1]), math.Max(ends[0], ends[1]))
}

// Sides is that of the array of the run, or "" if it has none.
func (o Options) Sides() string {
	if o.Views[0].Settings.Array == nil {
		return ""
	}
	return Sides(Widest(o.Views).Settings.Array, o.Geometry.Compass)
}

// warnOfSides tells whoever works in bearings that a line has two for every source.
func (in Input) warnOfSides(widest View) {
	if sides := Sides(widest.Settings.Array, in.Geometry.Compass); sides != "" && in.Geometry.Compass != nil {
		in.Warn("sides", "the %s", sides)
	}
}
