package driver

import (
	"cmp"
	"encoding/json"
	"fmt"

	"bfkit/internal/sys/fault"
	"bfkit/scatter"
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
	Dropped     Dropped          `json:"dropped"`
	Scatter     ScatterSettings  `json:"scatter,omitzero"`
	Convergence Convergence      `json:"convergence,omitzero"`
	Preparation Preparation      `json:"preparation,omitzero"`
	Spikes      *SpikesSettings  `json:"spikes,omitempty"`
	Weights     *WeightsSettings `json:"weights,omitempty"`
	Scan        *ScanSettings    `json:"scan,omitempty"`
	Scene       *Scene           `json:"scene,omitempty"`
	Warnings    []Warning        `json:"warnings,omitempty"`
}

// CaptureSettings records how the capture was read and cut into cells.
type CaptureSettings struct {
	Selection
	// Fingerprint is a checksum of the start of the file, kept with a Selection
	// so that `apply` knows a capture that it should read in the same way.
	Fingerprint uint32    `json:"fingerprint,omitempty"`
	Picked      []int     `json:"picked,omitempty"`         // the sensors that --channels lists
	Stored      int       `json:"stored_sensors,omitempty"` // how many it picked them from
	DropBad     bool      `json:"drop_bad,omitempty"`
	Block       int       `json:"block,omitempty"`
	FFT         int       `json:"fft,omitempty"`
	Band        []float64 `json:"band,omitempty"`
	FirstBin    int       `json:"first_bin,omitempty"` // the place of bin 0 in the transform
	Covariance  bool      `json:"covariance,omitempty"`
}

// listed is the most rows that Dropped names.
const listed = 1000

// Dropped records what was left out of the estimate.
type Dropped struct {
	Channels []int `json:"channels,omitempty"` // dead in one cell or more
	Rows     []int `json:"rows,omitempty"`     // the first of those counted below
	BadRows  int   `json:"bad_rows"`
	ZeroRows int   `json:"zero_rows"`
}

// ScatterSettings chooses the estimator.
type ScatterSettings struct {
	Estimator string  `json:"estimator"`
	Alpha     float64 `json:"alpha,omitempty"`
	Quantile  float64 `json:"quantile,omitempty"`
	Tol       float64 `json:"tol,omitempty"`
	MaxIter   int     `json:"max_iter,omitempty"`
}

// Options returns the settings as the estimator takes them.
func (s ScatterSettings) Options() scatter.Options {
	return scatter.Options{Estimator: scatter.Estimator(s.Estimator), Alpha: s.Alpha, Quantile: s.Quantile, Tol: s.Tol, MaxIter: s.MaxIter}
}

// withDefaults spells out the defaults that shape the result, so that a file
// says how it was made even if a later release has other defaults.
func (s ScatterSettings) withDefaults() ScatterSettings {
	s.Estimator = cmp.Or(s.Estimator, string(scatter.Maronna))
	switch scatter.Estimator(s.Estimator) {
	case scatter.SCM:
		return s
	case scatter.Maronna:
		s.Alpha = cmp.Or(s.Alpha, scatter.DefaultAlpha)
	case scatter.Huber:
		s.Quantile = cmp.Or(s.Quantile, scatter.DefaultQuantile)
	}
	s.Tol = cmp.Or(s.Tol, scatter.DefaultTol)
	return s
}

// Convergence describes the scatter's iteration in its worst cell.
type Convergence struct {
	Converged   bool    `json:"converged"` // in every cell that had data
	Iterations  int     `json:"iterations"`
	Residual    float64 `json:"residual"`
	Regularised string  `json:"regularised,omitempty"` // why, in the first cell that was
}

// Preparation records what is done to a scatter before its spikes are sought.
type Preparation struct {
	NoiseSnapshots  int  `json:"noise_snapshots,omitempty"` // behind the member noise_scatter
	ForwardBackward bool `json:"forward_backward,omitempty"`
	Smooth          int  `json:"smooth,omitempty"`
}

// SpikesSettings records what the user fixed; null is estimated.
type SpikesSettings struct {
	Sources *int     `json:"sources"`
	Noise   *float64 `json:"noise"`
}

// WeightsSettings records how the beams were chosen.
type WeightsSettings struct {
	Method         string    `json:"method"`
	Look           []float64 `json:"look,omitempty"` // absent with --steering
	Null           []float64 `json:"null,omitempty"`
	Signal         string    `json:"signal"`
	NoiseReference string    `json:"noise_reference"`
	Loading        *float64  `json:"loading,omitempty"`
	Sector         float64   `json:"sector,omitempty"`
	Uncertainty    float64   `json:"uncertainty,omitempty"`
	MinWNG         *float64  `json:"min_wng,omitempty"`

	// Assumed counts the beams made with the signal taken as present and absent.
	Assumed map[string]int `json:"signal_assumed,omitempty"`
	Choices []Choice       `json:"choices,omitempty"`
}

// Choice is something that a method chose for itself.
type Choice struct {
	Choice string `json:"choice"`
	Reason string `json:"reason"` // of the first beam
	Beams  int    `json:"beams"`  // over all cells and looks
}

// ScanSettings records how a spectrum was made.
type ScanSettings struct {
	Method string `json:"method"`
	Peaks  int    `json:"peaks"`
}

// gridded reports whether arrays have leading (block, bin) axes.
func (m *Meta) gridded() bool { return m.Capture.Block > 0 || m.Capture.FFT > 0 }

// Cells returns the number of cells, or 0 if that is not known yet.
func (m *Meta) Cells() int {
	if !m.gridded() {
		return 1
	}
	return m.Blocks * m.Bins
}

func (m *Meta) text() (string, error) {
	text, err := json.Marshal(m)
	return string(text), err
}

func parseMeta(name, text string) (Meta, error) {
	var m Meta
	if err := json.Unmarshal([]byte(text), &m); err != nil {
		return m, damaged(name, fmt.Errorf("its meta cannot be read: %w", err))
	}
	return m, nil
}

// damaged is the error for a stage file that bfkit cannot have written.
func damaged(name string, cause error) error {
	return fault.WithHint(fmt.Errorf("%s: %w", name, cause), "the file was edited or damaged; make it again from the capture")
}
