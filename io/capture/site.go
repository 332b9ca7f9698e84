package capture

import (
	"math"
	"slices"

	"bfkit/io/internal/geodetic"
)

// Site is where on the Earth a sensor stands.
type Site struct {
	Latitude, Longitude float64 // in degrees, on WGS 84
	Height              float64 // in metres; NaN if it is not recorded
}

// SitePositions returns sites as metres east, north and up of their centroid. Unless
// they all have a height, they are taken to be level.
func SitePositions(sites []Site) [][3]float64 {
	level := slices.ContainsFunc(sites, func(s Site) bool { return math.IsNaN(s.Height) })
	points := make([]geodetic.Point, len(sites))
	for i, s := range sites {
		if points[i] = (geodetic.Point{Latitude: s.Latitude, Longitude: s.Longitude}); !level {
			points[i].Height = s.Height
		}
	}
	positions := geodetic.Local(points)
	for i := 0; level && i < len(positions); i++ {
		positions[i][2] = 0
	}
	return positions
}
