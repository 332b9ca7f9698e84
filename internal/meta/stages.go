package meta

// ScatterSettings chooses the estimator.
type ScatterSettings struct {
	Estimator string  `json:"estimator"`
	Alpha     float64 `json:"alpha,omitempty"`
	Quantile  float64 `json:"quantile,omitempty"`
	Tol       float64 `json:"tol,omitempty"`
	MaxIter   int     `json:"max_iter,omitempty"`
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
	Widen          float64   `json:"widen,omitempty"`
	Uncertainty    float64   `json:"uncertainty,omitempty"`
	Equalise       bool      `json:"equalise,omitempty"`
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

	Normalised bool     `json:"normalised,omitempty"`
	Axes       []string `json:"axes,omitempty"` // scanned besides the angle, as a peak lists them
}
