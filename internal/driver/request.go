// Package driver runs bfkit's stages.
//
// Any input, a capture or a file from an earlier stage, is opened as a Source
// of (block, bin) cells. Each is the one loop over those cells: it keeps a few
// in memory, works on all cores, and delivers results in order. A stage says
// what it wants of a cell, and the cell's model computes whatever is missing.
package driver

import (
	"bfkit/internal/method"
	"bfkit/io/capture"
)

const (
	// DefaultMemory is the budget for snapshots, in bytes, when none is given.
	DefaultMemory = 256 << 20
	// MaxFFT is the longest transform.
	MaxFFT = 1 << 20
)

// Request holds the flags of a command. A zero field is a flag not given.
type Request struct {
	Capture     CaptureFlags
	Array       ArrayFlags
	Scatter     ScatterSettings
	Preparation PreparationFlags
	Spikes      SpikesFlags
	Weights     WeightsFlags
	Truth       string // file

	// CaptureFlag and ScatterFlag name a flag of that stage that was given, if
	// any was. It is an error for an input that is past the stage.
	CaptureFlag, ScatterFlag string
}

// Files returns the names of the files that the flags give.
func (r *Request) Files() []string {
	return []string{r.Array.File, r.Array.Calibration, r.Preparation.NoiseFrom, r.Weights.Steering, r.Truth}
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
}

func (s Selection) options(wantSensors int) capture.Options {
	return capture.Options{
		SensorAxis: s.SensorAxis, Var: s.Var, Columns: s.Columns, Select: s.Select, Rows: s.Rows,
		Channels: s.Channels, DType: s.DType, Sensors: s.Sensors, QFirst: s.QFirst, WantSensors: wantSensors,
	}
}

// CaptureFlags says how to read a capture and cut it into cells.
type CaptureFlags struct {
	Selection
	DropBad    bool
	Block, FFT int
	Band       []float64 // lowest and highest frequency
	Rate       float64
	Memory     int64

	Covariance bool // the file is a covariance matrix, of Snapshots snapshots
	Snapshots  int
}

// ArrayFlags describes the array. They override what an input file carries.
type ArrayFlags struct {
	File, Calibration string
	Spacing           float64
	Frequency, Speed  float64
	Elevation         []float64
	Focus             float64
	Conjugate         bool
}

// PreparationFlags says what is done to a scatter before its spikes are sought.
type PreparationFlags struct {
	NoiseFrom       string
	ForwardBackward bool
	Smooth          int
}

// SpikesFlags fixes what the spikes stage would estimate.
type SpikesFlags struct {
	Sources *int     // negative is auto
	Noise   *float64 // 0 is auto
}

// WeightsFlags chooses the beams.
type WeightsFlags struct {
	method.Options           // but for Nulls and Truth, which Cell.Options fills in
	Look           []float64 // azimuths
	Null           []float64 // azimuths
	Steering       string    // file
}

// Aimed reports whether the flags say where to look.
func (w WeightsFlags) Aimed() bool { return len(w.Look) > 0 || w.Steering != "" }
