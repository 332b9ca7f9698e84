package study

import (
	"fmt"
	"math"
	"strings"

	"bfkit/internal/sim"
	"bfkit/internal/units"
)

// Describe returns the outline of a scene in words, with bearings unless compass is nil.
func Describe(s sim.Scene, compass *units.Compass) string {
	var interferers []string
	for _, source := range s.Interferers {
		interferers = append(interferers, fmt.Sprintf("%g dB from %g°", source.Power, compass.Angle(source.Azimuth)))
	}
	if interferers == nil {
		interferers = []string{"none"}
	}
	noise := fmt.Sprintf("β = %g", s.Beta)
	if math.IsInf(s.Beta, 1) {
		noise = "Gaussian"
	}
	return fmt.Sprintf("N = %d sensors, n = %d snapshots, SNR %g dB at %g°. Interferers: %s. Noise: %s.",
		len(s.Array.Positions), s.Snapshots, s.Signal.Power, compass.Angle(s.Signal.Azimuth), strings.Join(interferers, ", "), noise)
}
