package meta

import (
	"cmp"

	"bfkit/internal/units"
)

// Geometry is the array as the stages so far were told it.
type Geometry struct {
	Spacing     float64      `json:"spacing,omitempty"`   // of a line, in wavelengths
	Positions   [][3]float64 `json:"positions,omitempty"` // in metres
	Frequency   float64      `json:"frequency,omitempty"`
	Speed       float64      `json:"speed,omitempty"`
	Elevation   []float64    `json:"elevation,omitempty"`
	Focus       float64      `json:"focus,omitempty"`       // in metres
	Calibration [][2]float64 `json:"calibration,omitempty"` // re, im
	Conjugate   bool         `json:"conjugate,omitempty"`

	// Compass makes bearings of the azimuths that the meta and a scan record.
	Compass *units.Compass `json:"compass,omitempty"`

	// Delays is how late each sensor records, in seconds or in samples. It comes with Calibration.
	Delays          []float64 `json:"delays,omitempty"`
	DelaysInSamples bool      `json:"delays_in_samples,omitempty"`
	// FromCapture is set if Positions came with the capture, and so follow its channels.
	FromCapture bool `json:"positions_from_capture,omitempty"`
}

// Described reports whether the user has said where the sensors are.
func (g Geometry) Described() bool { return g.Spacing != 0 || g.Positions != nil }

// Sensors returns the number of sensors that g fixes, or 0.
func (g Geometry) Sensors() int { return cmp.Or(len(g.Positions), len(g.Calibration)) }
