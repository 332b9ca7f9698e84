package results

import (
	"fmt"
	"strings"

	"bfkit/internal/units"
)

// Orient says how the angles of c are to be shown: as bearings, unless compass is nil.
// sides says what a line array cannot tell apart, and is "" for any other.
func (c *Capture) Orient(compass *units.Compass, sides string) {
	for k := range c.Looks {
		l := &c.Looks[k]
		if l.Compass, l.Sides = compass, sides; compass != nil && l.Azimuth.Known() {
			azimuth := l.Azimuth.Float()
			l.Name = fmt.Sprintf("bearing %g°", compass.Angle(azimuth)) + strings.TrimPrefix(l.Name, fmt.Sprintf("%g°", azimuth))
		}
	}
}
