package geodetic

import "math"

// FromEarthCentred returns the place that has these Earth-centred, Earth-fixed
// coordinates, in metres.
func FromEarthCentred(p [3]float64) Point {
	phi := latitude(p)
	sin, cos := math.Sincos(phi)
	return Point{
		Latitude:  phi * 180 / math.Pi,
		Longitude: math.Atan2(p[1], p[0]) * 180 / math.Pi,
		Height:    math.Hypot(p[0], p[1])*cos + p[2]*sin - equatorialRadius*equatorialRadius/primeVertical(sin),
	}
}
