// Package geodetic turns places on the Earth into positions within an array.
package geodetic

import (
	"fmt"
	"math"
)

// The WGS 84 ellipsoid.
const (
	equatorialRadius = 6378137.0 // metres
	flattening       = 1 / 298.257223563
	eccentricity2    = flattening * (2 - flattening)
)

// Point is a place on WGS 84.
type Point struct {
	Latitude, Longitude float64 // degrees north and east
	Height              float64 // metres
}

// Check returns an error if p is no place on the Earth. Longitudes may run from
// −180° to 180°, or from 0° to 360°.
func (p Point) Check() error {
	if math.Abs(p.Latitude) <= 90 && p.Longitude >= -180 && p.Longitude <= 360 && math.Abs(p.Height) < equatorialRadius {
		return nil
	}
	return fmt.Errorf("latitude %g°, longitude %g° and height %g m are no place on the Earth", p.Latitude, p.Longitude, p.Height)
}

// Local returns each point as metres east, north and up of the points' centroid.
// Up is the ellipsoid's normal through the centroid.
func Local(points []Point) [][3]float64 {
	positions := make([][3]float64, len(points))
	var centre [3]float64
	for i, p := range points {
		positions[i] = p.earthCentred()
		for k, x := range positions[i] {
			centre[k] += x / float64(len(points))
		}
	}
	sinLat, cosLat := math.Sincos(latitude(centre))
	sinLon, cosLon := math.Sincos(math.Atan2(centre[1], centre[0]))
	for i, p := range positions {
		x, y, z := p[0]-centre[0], p[1]-centre[1], p[2]-centre[2]
		outward := cosLon*x + sinLon*y
		positions[i] = [3]float64{cosLon*y - sinLon*x, cosLat*z - sinLat*outward, sinLat*z + cosLat*outward}
	}
	return positions
}

// earthCentred returns p in Earth-centred, Earth-fixed coordinates.
func (p Point) earthCentred() [3]float64 {
	sinLat, cosLat := math.Sincos(p.Latitude * math.Pi / 180)
	sinLon, cosLon := math.Sincos(p.Longitude * math.Pi / 180)
	n := primeVertical(sinLat)
	return [3]float64{(n + p.Height) * cosLat * cosLon, (n + p.Height) * cosLat * sinLon, (n*(1-eccentricity2) + p.Height) * sinLat}
}

// primeVertical returns the radius of curvature across the meridian.
func primeVertical(sinLat float64) float64 {
	return equatorialRadius / math.Sqrt(1-eccentricity2*sinLat*sinLat)
}

// latitude returns the geodetic latitude φ of an Earth-centred position, in
// radians, as the fixed point of tan φ = (z + e²·N(φ)·sin φ) / √(x² + y²). Each
// step divides the error by about 1/e² = 150.
func latitude(p [3]float64) (phi float64) {
	for range 8 {
		sin := math.Sin(phi)
		phi = math.Atan2(p[2]+eccentricity2*primeVertical(sin)*sin, math.Hypot(p[0], p[1]))
	}
	return phi
}
