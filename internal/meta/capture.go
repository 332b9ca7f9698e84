package meta

import "reflect"

// CaptureSettings records how the capture was read and cut into cells.
type CaptureSettings struct {
	Selection
	// Fingerprint is a checksum of the start of the file, kept with a Selection
	// so that `apply` knows a capture that it should read in the same way.
	Fingerprint uint32    `json:"fingerprint,omitempty"`
	Digest      *Digest   `json:"digest,omitempty"`
	Carrier     float64   `json:"carrier,omitempty"`        // as the file records it, whatever --frequency says
	Picked      []int     `json:"picked,omitempty"`         // the sensors that --channels lists
	Stored      int       `json:"stored_sensors,omitempty"` // how many it picked them from
	GivenRate   float64   `json:"given_rate,omitempty"`     // --rate, if --resample or --time rests on it
	DropBad     bool      `json:"drop_bad,omitempty"`
	RemoveMean  bool      `json:"remove_mean,omitempty"`
	Block       int       `json:"block,omitempty"`
	FFT         int       `json:"fft,omitempty"`
	Band        []float64 `json:"band,omitempty"`
	FirstBin    int       `json:"first_bin,omitempty"` // the place of bin 0 in the transform
	Covariance  bool      `json:"covariance,omitempty"`
}

// Digest is a pair of checksums of a capture's first samples after any silence.
type Digest struct {
	Ordered  uint32 `json:"ordered"`
	AnyOrder uint32 `json:"any_order"` // the same for any order of the sensors, or of I and Q
}

// Dropped records what was left out of the estimate.
type Dropped struct {
	Channels []int `json:"channels,omitempty"` // dead in one cell or more
	Rows     []int `json:"rows,omitempty"`     // the first of those counted below
	BadRows  int   `json:"bad_rows"`
	ZeroRows int   `json:"zero_rows"`
}

// Selection says which numbers of a file are the sensors' samples.
type Selection struct {
	SensorAxis *int     `json:"sensor_axis,omitempty"`
	Var        string   `json:"var,omitempty"`
	Columns    []string `json:"columns,omitempty"`
	Select     string   `json:"select,omitempty"`
	Rows       string   `json:"rows,omitempty"`
	Channels   string   `json:"channels,omitempty"`
	DType      string   `json:"dtype,omitempty"`
	Sensors    int      `json:"sensors,omitempty"`
	QFirst     bool     `json:"q_first,omitempty"`

	Join        string    `json:"join,omitempty"`
	IgnoreTimes bool      `json:"ignore_times,omitempty"`
	Resample    float64   `json:"resample,omitempty"`
	Time        []float64 `json:"time,omitempty"` // from and to, in seconds
}

// Empty reports whether s takes the whole of a file that describes itself.
func (s Selection) Empty() bool { return reflect.ValueOf(s).IsZero() }

// MaxFFT is the longest transform.
const MaxFFT = 1 << 20
