package results

import "bfkit/internal/units"

// Basis says how far the scores of a capture can be trusted.
type Basis string

// The bases.
const (
	Exact    Basis = "exact"    // from the truth of a simulation
	Estimate Basis = "estimate" // from snapshots held back from training
	Unscored Basis = "unscored" // there was nothing to hold back: only the weights are described
)

// Verdict is what the scores say of a method.
type Verdict string

// The verdicts. A method with none ran, and did less well than the best.
const (
	Best      Verdict = "best"
	AsGood    Verdict = "as good"
	Cancels   Verdict = "cancels"
	Bound     Verdict = "uses truth"
	CannotRun Verdict = "cannot run"
	Failed    Verdict = "failed" // of a capture, in the table of a campaign
)

// Capture is the evaluation of one input.
type Capture struct {
	Name      string    `json:"name"`
	Sensors   int       `json:"sensors"`
	Snapshots int       `json:"snapshots"` // in a cell, on average
	Cells     int       `json:"cells"`     // the (block, bin) cells scored
	Basis     Basis     `json:"basis"`
	Notes     []string  `json:"notes,omitempty"`
	Looks     []Look    `json:"looks"`
	Diagnosis Diagnosis `json:"diagnosis"`

	Example string `json:"-"` // which cell the plots show; "" if there is only one
}

// Look is every method's scores toward one direction.
type Look struct {
	Name       string `json:"name"`
	Azimuth    Number `json:"azimuth_deg"` // missing for a steering vector
	Elevation  Number `json:"elevation_deg"`
	TestSNR    Number `json:"test_snr_db"`     // of the test signal, over the quietest beam's output
	TestOffset Number `json:"test_offset_deg"` // of the off-look test signal; missing with no geometry

	SourceShare   Number `json:"source_share"`         // of the cells, in which the capture has a source in the main lobe
	Doubt         Number `json:"doubt_db"`             // uncertainty of that source's SINR, from leakage of the other sources
	Margin        Number `json:"margin_db"`            // the lead of one estimate over another that chance could give
	PlainEstimate Number `json:"das_sinr_estimate_db"` // Score.Estimate of delay-and-sum with no constraints
	Neighbour     bool   `json:"neighbour,omitempty"`  // a strong source lies just outside the main lobe

	Scores []Score `json:"scores"`

	Azimuths     []float64 `json:"-"` // where Score.Pattern is taken
	Interferers  []float64 `json:"-"` // the azimuths of Score.Nulls
	Profile      []float64 `json:"-"` // the bins or blocks of Score.Profile
	ProfileLabel string    `json:"-"`

	Compass *units.Compass `json:"-"` // see Orient
	Sides   string         `json:"-"`
}

// Score is one method toward one look. Beams are scaled to hᴴa = 1.
type Score struct {
	Method  string  `json:"method"`
	Verdict Verdict `json:"verdict"`

	Rho       Number `json:"rho"`
	SINR      Number `json:"sinr_db"`
	Loss      Number `json:"loss_db"`
	WorstNull Number `json:"worst_null_db"`

	Estimate    Number `json:"sinr_estimate_db"` // of the capture's own source, or else the mean test SINR
	Power       Number `json:"power_mean_db"`
	MedianPower Number `json:"power_median_db"`
	Gain        Number `json:"gain_over_das_db"`
	TestOn      Number `json:"test_sinr_on_db"`
	TestOff     Number `json:"test_sinr_off_db"`
	TestUnseen  Number `json:"test_sinr_unseen_db"` // on the look, and left out of training
	TestKept    Number `json:"test_kept_db"`        // the off-look test signal's level, over delay-and-sum's
	SourceKept  Number `json:"source_kept_db"`      // likewise of a source that the capture has in the main lobe

	WhiteNoiseGain Number `json:"white_noise_gain_db"`
	Sidelobe       Number `json:"peak_sidelobe_db"`

	Note string `json:"note"` // why it cannot run, or what it chose

	TestStrong Number    `json:"test_sinr_strong_db,omitzero" column:"last"` // off the look, and far stronger in training
	Own        bool      `json:"own_weights,omitempty"`                      // from a user's file
	Nulls      []Number  `json:"null_depths_db,omitempty"`                   // toward each interferer
	Pattern    []float64 `json:"-"`                                          // dB
	Profile    []float64 `json:"-"`                                          // Merit in each bin or block
}

// Merit is the figure that methods are ranked by, in dB: the exact SINR, or else
// its estimate. Results saved without one have only the test SINRs. It is NaN if there is none.
func (s Score) Merit() float64 {
	if s.SINR.Known() {
		return s.SINR.Float()
	}
	if s.Estimate.Known() {
		return s.Estimate.Float()
	}
	return min(s.TestOn.Float(), s.TestOff.Float(), s.TestUnseen.Float())
}

// Diagnosis says how well a capture fits the model of spikes over white noise.
// Over several cells the numbers are medians, and the shares are of the cells.
type Diagnosis struct {
	Findings []string `json:"findings"` // the rest, in words

	Sources   Number `json:"sources"`
	Strongest Number `json:"strongest_db"` // spike, over the noise
	// Tails is the ratio of the 99th percentile of the snapshots' textures to their
	// median, over what Gaussian data would give.
	Tails        Number `json:"tails_db"`
	DownWeighted Number `json:"down_weighted_share"` // of the snapshots
	Lightest     []int  `json:"lightest_snapshots,omitempty"`
	FloorSpread  Number `json:"floor_spread"` // of the noise eigenvalues, over that of white noise
	Coloured     Number `json:"coloured_share"`
	Regularised  Number `json:"regularised_share"`

	// The model that auto fits. These are missing without a geometry.
	FittedSources Number `json:"fitted_sources,omitzero"`
	Fits          Number `json:"model_fits_share,omitzero"`

	Faults []Fault `json:"faulty_sensors,omitempty"`

	Eigenvalues []float64 `json:"-"` // dB over the noise edge
	Weights     []float64 `json:"-"` // of each snapshot, in dB over the median
	SensorPower []float64 `json:"-"` // dB over the median
}

// Fault is a sensor that looks wrong.
type Fault struct {
	Sensor int    `json:"sensor"`
	Cause  string `json:"cause"`
}
