package text

import (
	"math"
	"slices"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/geodetic"
	"bfkit/io/internal/pattern"
)

const earthHint = "head two columns latitude and longitude, and write degrees, such as -33.8568 or 33°51'24.5\"S"

var (
	earthCentredWord = pattern.Lazy(`(?i)(\b|_)(ecef|itr[fs]|etr[fs]|geocentric|earth[- ]cent(er|r)ed)`)
	earthWord        = pattern.Lazy(`(?i)\b(lat(itude)?|lon(gitude)?|wgs ?-?84|gps|geographic|geodetic|epsg:? ?4326)\b`)
)

// placeOnEarth turns latitudes and longitudes, or Earth-centred coordinates, into
// east, north and up. It warns of lengths that look like either.
func (s *sheet) placeOnEarth(g *Geometry, axes [3]coordinate, assumed bool) error {
	points := make([]geodetic.Point, len(g.Positions))
	centredLine, centred := s.proseWith(func(text string) bool { return earthCentredWord().MatchString(aside().ReplaceAllString(text, "")) })
	// A map's northing may be as long as the Earth's radius, but its height is not.
	onSurface := !slices.ContainsFunc(g.Positions, func(p [3]float64) bool {
		return math.Abs(geodetic.FromEarthCentred(p).Height) > 20e3 || !centred && math.Abs(p[2]) < 20e3
	})
	switch {
	case axes[0].frame == geographic:
		if slices.ContainsFunc(s.columns, (*column).southOrWest) {
			return s.headerError(earthHint, "has a column of hemispheres that does not follow both the latitude and the longitude")
		}
		for i, p := range g.Positions {
			points[i] = geodetic.Point{Longitude: p[0], Latitude: p[1], Height: p[2]}
			if err := points[i].Check(); err != nil {
				return fault.WithHint(s.rows[i].blame("is out of range: %v", err), "%s", earthHint)
			}
		}
	case onSurface && centred:
		for i, p := range g.Positions {
			points[i] = geodetic.FromEarthCentred(p)
		}
	case onSurface:
		s.warn(s.rows[0], "looks Earth-centred, but is taken as it is; a comment \"# ECEF\" would have it turned to east, north and up")
		return nil
	case centred && axes[0].frame == lettered:
		s.warn(centredLine, "speaks of Earth-centred axes, but the positions are not on the Earth's surface, and are taken as they are")
		return nil
	default:
		if _, hinted := s.proseWith(earthWord().MatchString); assumed && axes[0].present() && likeDegrees(g.Positions, hinted) {
			s.warn(s.rows[0], "looks like latitude and longitude, but is taken as metres; a header such as \"lat, lon\" or \"x (m), y (m)\" would settle it")
		}
		return nil
	}
	g.Positions = geodetic.Local(points)
	g.Reading += "; on WGS 84, and turned to east, north and up of the centre"
	return nil
}

// southOrWest reports whether c holds hemispheres that would change a sign.
func (c *column) southOrWest() bool {
	return !namesIndex(c.name) && count(c.cells, func(s string) bool { return s == "S" || s == "W" }) == len(c.cells)
}

// likeDegrees reports whether x and y could be degrees, and as metres would be
// a tiny array far from its origin. Without a hint, it must be further out than a room allows.
func likeDegrees(positions [][3]float64, hinted bool) bool {
	first, spread := positions[0], 0.0
	for _, p := range positions {
		spread = max(spread, math.Hypot(p[0]-first[0], p[1]-first[1]))
	}
	x, y := math.Abs(first[0]), math.Abs(first[1])
	if spread == 0 || min(x, y) > 90 || max(x, y) > 360 {
		return false
	}
	offset := math.Hypot(x, y)
	return hinted && offset > 10*spread || offset > 15 && offset > 50*spread
}
