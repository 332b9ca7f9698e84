package results

// Detection is one detector in one simulated scene: with no target, or with one of some SNR.
type Detection struct {
	Scene    string `json:"scene"`
	Detector string `json:"detector"`
	Train    int    `json:"training_cells"`
	Cells    int    `json:"cells"` // tested

	Requested Number `json:"pfa_requested"`
	Measured  Number `json:"pfa_measured"`

	SNR      Number `json:"snr_db,omitzero"`
	Detected Number `json:"pd,omitzero"`
	// DetectedFairly is at the threshold that makes Measured equal Requested.
	DetectedFairly Number `json:"pd_at_true_pfa,omitzero"`
}
