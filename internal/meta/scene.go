package meta

// Scene describes a simulated scene, with a field for each flag of `simulate`.
type Scene struct {
	Sensors          int       `json:"sensors"`   // 0 follows the array
	Snapshots        int       `json:"snapshots"` // 0 follows the sensors
	SNR              float64   `json:"snr"`
	INR              []float64 `json:"inr"` // one for all, or one each
	Look             []float64 `json:"look"`
	Interferers      []float64 `json:"interferers"`
	Beta             float64   `json:"beta"` // 0 is Gaussian noise
	NoSignal         bool      `json:"no_signal,omitempty"`
	PointingError    float64   `json:"pointing_error,omitempty"`
	GainError        float64   `json:"gain_error,omitempty"`
	BurstRate        float64   `json:"burst_rate,omitempty"`
	BurstPower       float64   `json:"burst_power"`
	NoiseCorrelation float64   `json:"noise_correlation,omitempty"`
	Reflections      []float64 `json:"reflections,omitempty"`
	ReflectionPower  float64   `json:"reflection_power"`
	Drift            float64   `json:"drift,omitempty"`
	Seed             uint64    `json:"seed"`

	PhaseError      float64  `json:"phase_error,omitempty"`
	PositionError   float64  `json:"position_error,omitempty"`
	Bow             float64  `json:"bow,omitempty"`
	NoisySensor     float64  `json:"noisy_sensor,omitempty"`
	Ambient         *float64 `json:"ambient,omitempty"`
	Offset          *float64 `json:"offset,omitempty"`
	Duty            float64  `json:"duty,omitempty"`
	TimeCorrelation float64  `json:"time_correlation,omitempty"`

	Rate float64   `json:"rate,omitempty"` // makes it a time series
	Band []float64 `json:"band,omitempty"` // of the sources, about any carrier
}
