// Package meta is what a stage file says of itself: the JSON member `meta`, and
// the names and shapes of the other members. It holds nothing of a run.
package meta

import (
	"encoding/json"
	"fmt"

	"bfkit/internal/sys/fault"
)

// Kind says what a file holds.
type Kind string

// The kinds of file.
const (
	Capture    Kind = "capture"
	Covariance Kind = "covariance"
	Scatter    Kind = "scatter"
	Spikes     Kind = "spikes"
	Weights    Kind = "weights"
	Beams      Kind = "beams"
	Scan       Kind = "scan"
	Peaks      Kind = "peaks"
	Truth      Kind = "truth"
)

// Meta is the member `meta` of a file: what it holds, and how that was made.
// It is part of the file format, so fields may be added but never changed.
type Meta struct {
	FormatVersion int      `json:"format_version"`
	Kind          Kind     `json:"kind"`
	Sensors       int      `json:"sensors"`
	Snapshots     int      `json:"snapshots"` // rows of the capture
	Real          bool     `json:"real,omitempty"`
	Rate          float64  `json:"rate,omitempty"`
	Blocks        int      `json:"blocks,omitempty"`
	Bins          int      `json:"bins,omitempty"`
	Shared        []string `json:"shared,omitempty"` // members with no (block, bin) axes

	Geometry    Geometry         `json:"geometry"`
	Capture     CaptureSettings  `json:"capture,omitzero"`
	Cube        *CubeSettings    `json:"cube,omitempty"`
	Dropped     Dropped          `json:"dropped"`
	Scatter     ScatterSettings  `json:"scatter,omitzero"`
	Convergence Convergence      `json:"convergence,omitzero"`
	Preparation Preparation      `json:"preparation,omitzero"`
	Spikes      *SpikesSettings  `json:"spikes,omitempty"`
	Weights     *WeightsSettings `json:"weights,omitempty"`
	Scan        *ScanSettings    `json:"scan,omitempty"`
	Detect      *DetectSettings  `json:"detect,omitempty"`
	Scene       *Scene           `json:"scene,omitempty"`
	Warnings    []Warning        `json:"warnings,omitempty"`
}

// Gridded reports whether arrays have leading axes: (block, bin), or a cube's.
func (m Meta) Gridded() bool { return m.Cube != nil || m.Capture.Block > 0 || m.Capture.FFT > 0 }

// Cells returns the number of cells, or 0 if that is not known yet.
func (m Meta) Cells() int {
	if !m.Gridded() {
		return 1
	}
	return m.Blocks * m.Bins
}

// Text returns m as it is stored.
func (m Meta) Text() (string, error) {
	text, err := json.Marshal(m)
	return string(text), err
}

// Parse reads the meta of the file called name.
func Parse(name, text string) (Meta, error) {
	var m Meta
	if err := json.Unmarshal([]byte(text), &m); err != nil {
		return m, Damaged(name, fmt.Errorf("its meta cannot be read: %w", err))
	}
	return m, nil
}

// Damaged is the error for a stage file that bfkit cannot have written.
func Damaged(name string, cause error) error {
	return fault.WithHint(fmt.Errorf("%s: %w", name, cause), "the file was edited or damaged; make it again from the capture")
}
