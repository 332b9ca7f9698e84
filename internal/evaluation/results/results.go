// Package results holds what evaluate found, as data, and saves and merges it.
//
// The names in the json tags are those of the saved files, and of the columns of
// the CSV and parquet tables.
package results

// FormatVersion is the newest layout of saved results that this build reads, and
// the one it writes.
const FormatVersion = 1

// Results is one run of evaluate: on captures, or on simulated scenes.
type Results struct {
	Conclusion []string    `json:"conclusion"`
	Captures   []Capture   `json:"captures,omitempty"`
	Failures   []Failure   `json:"failures,omitempty"`
	Studies    []Study     `json:"studies,omitempty"`
	Detections []Detection `json:"detections,omitempty"`
	Settings   []Setting   `json:"settings"`
}

// Setting is one line of how the results were made.
type Setting struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Failure is a capture of a campaign that could not be evaluated.
type Failure struct {
	Capture string `json:"capture"`
	Cause   string `json:"cause"`
}

// Study is a set of simulated scenes, each scored over many trials.
type Study struct {
	Name      string  `json:"name"`
	Scene     string  `json:"description"` // what the scenes share, in words
	Parameter string  `json:"parameter"`   // what Point.Value is, with its unit; "" if the scenes only have names
	Points    []Point `json:"points"`

	Interferers []float64 `json:"-"` // their azimuths, for a beampattern
}

// Point is one method in one scene. Intervals hold the mean with 95 % confidence.
type Point struct {
	Scene  string `json:"scene"`
	Value  Number `json:"value,omitzero"`
	Method string `json:"method"`
	Trials int    `json:"trials"`

	SINR       Number `json:"sinr_db,omitzero"` // 10·log10 of the mean ratio
	SINRLow    Number `json:"sinr_low_db,omitzero"`
	SINRHigh   Number `json:"sinr_high_db,omitzero"`
	Loss       Number `json:"loss_db,omitzero"` // the oracle's SINR less this one
	LossMedian Number `json:"loss_median_db,omitzero"`
	Loss95     Number `json:"loss_p95_db,omitzero"`
	Rho        Number `json:"rho,omitzero"`
	RhoLow     Number `json:"rho_low,omitzero"`
	RhoHigh    Number `json:"rho_high,omitzero"`
	Response   Number `json:"response_db,omitzero"` // the mean beampattern at azimuth Value

	Note string `json:"note,omitempty"` // why the method cannot run
}

// The names in Point.Method that are not in the table of methods.
const (
	Printed    = "as-printed" // the paper's Algorithm 1, with none of bfkit's changes
	Equivalent = "equivalent" // the deterministic equivalent ρ̄(w̄*)
)
