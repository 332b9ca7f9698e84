package options

import (
	"cmp"
	"errors"
	"strings"

	"bfkit/beam"
	"bfkit/internal/frontend"
	"bfkit/internal/frontend/recording"
	"bfkit/internal/meta"
	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
)

// Flags holds the flags of a command. A zero field is a flag not given.
type Flags struct {
	Capture     CaptureFlags
	Array       ArrayFlags
	Scatter     meta.ScatterSettings
	Preparation PreparationFlags
	Spikes      SpikesFlags
	Weights     WeightsFlags
	Truth       string // file

	// CaptureFlag and ScatterFlag name a flag of that stage that was given, if
	// any was. It is an error for an input that is past the stage.
	CaptureFlag, ScatterFlag string
}

// Files returns the names of the files that the flags give.
func (f Flags) Files() []string {
	return append([]string{f.Array.File, f.Array.Calibration, f.Preparation.NoiseFrom, f.Weights.Steering, f.Truth, f.Capture.Cube.Radar, f.Capture.Cube.Pulse}, f.Capture.More...)
}

// CaptureFlags says how to read a capture and cut it into cells.
type CaptureFlags struct {
	meta.Selection
	More       []string // the files to join to the first
	DropBad    bool
	RemoveMean bool
	Block, FFT int
	Band       []float64 // lowest and highest frequency
	Rate       float64
	Memory     int64
	Outputs    []string // files that the command replaces, and that must not be the capture

	Cube CubeFlags

	Covariance bool // the file is a covariance matrix, of Snapshots snapshots
	Snapshots  int
}

// Budget returns the memory that snapshots may take, in bytes.
func (f CaptureFlags) Budget() int64 { return cmp.Or(f.Memory, frontend.DefaultMemory) }

// Reader returns the options to open the capture with. wantSensors is the number
// that another file fixes, or 0.
func (f CaptureFlags) Reader(wantSensors int) recording.Options {
	each := capture.Options{
		SensorAxis: f.SensorAxis, Var: f.Var, Columns: f.Columns, Select: f.Select, Rows: f.Rows,
		Channels: f.Channels, DType: f.DType, Sensors: f.Sensors, QFirst: f.QFirst, WantSensors: wantSensors,
		IgnoreTimes: f.IgnoreTimes,
	}
	return recording.Options{Options: each, Join: f.Join, More: f.More, Rate: f.Rate, Resample: f.Resample, Time: f.Time}
}

// ArrayFlags describes the array. They override what an input file carries.
type ArrayFlags struct {
	File, Calibration string
	Spacing           float64
	Frequency, Speed  float64
	Elevation         []float64
	Focus             float64
	Conjugate         bool
	Compass           bool
	Heading           *float64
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
	beam.Options           // but for Nulls and Truth, which come from Null and from Flags.Truth
	Look         []float64 // azimuths
	Null         []float64 // azimuths
	Steering     string    // file
}

// Aimed reports whether the flags say where to look.
func (w WeightsFlags) Aimed() bool { return len(w.Look) > 0 || w.Steering != "" }

// CheckWeights returns an error if the flags cannot give weights on any input.
func (f Flags) CheckWeights() error {
	w := f.Weights
	if err := w.Options.Check(); err != nil {
		return err
	}
	if m, _ := beam.Lookup(w.Method); m.NeedsTruth && f.Truth == "" {
		return fault.WithHint(fault.Usagef("--method %s needs the true scene", w.Method), "give --truth FILE, which `bfkit simulate --truth FILE` writes")
	}
	switch {
	case !w.Aimed():
		return fault.WithHint(fault.Usagef("there is no direction to look in"), "give --look DEG, or --steering FILE")
	case len(w.Look) > 0 && w.Steering != "":
		return fault.WithHint(fault.Usagef("--look and --steering both say where to look"), "give one of them")
	}
	return nil
}

// FlagFor returns the flag that sets a field of beam.Options or beam.Settings.
func FlagFor(field string) string {
	special := map[string]string{"Subarray": "smooth", "NoiseReference": "noise-reference", "MinWNG": "min-wng"}
	return "--" + cmp.Or(special[field], strings.ToLower(field))
}

// IsMisuse reports whether err blames the flags and not the data.
func IsMisuse(err error) bool {
	_, badOption := errors.AsType[*beam.OptionError](err)
	return badOption || fault.IsUsage(err)
}
