// Package capture reads and writes array captures as streams of snapshots.
//
// A capture is (snapshots, sensors). Open recognises npy, npz, MAT, HDF5,
// parquet, WAV, FLAC, SAC, SigMF and text by content, also within gzip or zstd, and
// takes raw binary when told its type. Whatever the stored layout, rows arrive in
// order and memory does not grow with the capture.
package capture

import (
	"errors"
	"fmt"
	"math"
	"time"

	"bfkit/io/input"
)

// maxSensors is the most sensors that a capture may have, after Channels.
const maxSensors = 4096

// Options says which part of a file is the capture. Each field is a flag of the
// command line, and errors name it so. The zero value takes the whole of a file
// that describes itself.
type Options struct {
	// SensorAxis (--sensor-axis) is the axis of sensors in the array that Select
	// leaves; negative counts from the end. The other axes become snapshots.
	SensorAxis *int

	Var     string   // --var: an array of an npz, MAT or HDF5 file, or a recording of a SigMF archive
	Columns []string // --columns: columns of a parquet or text file
	Select  string   // --select: a NumPy index, such as ":,:,3"

	// Rows and Channels (--rows, --channels) pick and reorder snapshots and
	// sensors, by indices and NumPy slices such as "3,1,8:12".
	Rows, Channels string

	DType   string // --dtype: the SigMF name of the type of raw data
	Sensors int    // --sensors: the number of interleaved channels in raw data
	QFirst  bool   // --q-first: pairs are stored Q, I

	// IgnoreTimes (--ignore-times) leaves a recorded start time unused, and the times
	// in a text file unchecked too.
	IgnoreTimes bool

	// WantSensors is the number of sensors that geometry or weights fix, before or
	// after Channels picks, or 0. It settles the sensor axis. A mismatch is left
	// to the caller.
	WantSensors int
}

// Info describes a capture as Read delivers it.
type Info struct {
	Format  string // "npy", "npz", "mat", "parquet", "wav", "sigmf", "hdf5", "sac", "flac", "text" or "raw"
	Sensors int

	// Channels is the place of each sensor among the StoredSensors that there
	// are before Options.Channels picks.
	Channels      []int
	StoredSensors int

	// Snapshots is -1 if it is unknown until the end. On a pipe it is only what
	// the header claims, so memory should not be reserved for it in advance.
	Snapshots int

	Real   bool // every imaginary part is zero
	Single bool // stored as float32, complex64, or integers of 24 bits or fewer

	// FullScale is how far integer samples can swing either side of Midpoint, which
	// is 0 unless they are unsigned. It is 1 for audio, which is scaled, and 0 for floats.
	FullScale, Midpoint float64

	Rate, Frequency float64 // sample rate and carrier in hertz, or 0 if not recorded

	// Positions is the place of each sensor in metres, if the file records them,
	// and otherwise nil. Places on the Earth become east, north and up.
	Positions [][3]float64

	Site  *Site     // of a lone sensor, if the file records it
	Start time.Time // of the first snapshot, or zero if it is not recorded

	Warnings []string // unlike errors, they do not name the file
	Layout   string   // in words: the stored type and shape, and the variable or columns used
	Meta     string   // the JSON that Layout.Meta stored, if any
}

// Open returns a Reader of the capture in a file from which nothing has been
// read. Errors begin with in.Name. The caller closes in after the Reader.
func Open(in *input.File, o Options) (*Reader, error) {
	r := &Reader{name: in.Name}
	if err := r.open(in, o); err != nil {
		return nil, errors.Join(r.named(err), r.Close())
	}
	return r, nil
}

func (r *Reader) open(in *input.File, o Options) error {
	picks, err := parsePicks(o)
	if err != nil {
		return err
	}
	if r.array, err = openArray(in, o); err != nil {
		return err
	}
	return r.arrange(picks, o)
}

// arrange finds the capture within the array, describes it, and starts to read it.
func (r *Reader) arrange(picks picks, o Options) (err error) {
	a := r.array
	if a.endless() && (o.Select != "" || o.Rows != "" || o.SensorAxis != nil && *o.SensorAxis != 1) {
		if err := a.measure(); err != nil {
			return err
		}
	}
	if r.view, err = newView(a, picks, o); err != nil {
		return err
	}
	a.tuneTo(r.view)
	r.qFirst = o.QFirst != a.qFirst
	r.Info = Info{
		Format: a.format, Sensors: len(r.view.sensors), Snapshots: r.view.rows.count(),
		Real: !a.complex && r.view.q == 0, Single: a.single, Rate: a.rate, Frequency: a.frequency,
		Layout: a.describe() + r.view.words, Meta: a.meta, Channels: r.view.channels, StoredSensors: r.view.stored,
	}
	if a.endless() {
		r.Snapshots = -1
	}
	r.FullScale, r.Midpoint = a.fullScale()
	if p := a.packing; p != nil && r.FullScale > 0 {
		r.FullScale, r.Midpoint = r.FullScale*math.Abs(p.scale), r.Midpoint*p.scale+p.offset
	}
	if len(a.positions) == r.StoredSensors {
		for _, channel := range r.Channels {
			r.Positions = append(r.Positions, a.positions[channel])
		}
	}
	if rows := r.view.rows; len(rows) == 1 && rows[0].count > 1 {
		r.Rate /= float64(max(rows[0].step, -rows[0].step))
	}
	if r.Site = a.site; !o.IgnoreTimes {
		r.Start = r.view.start(a)
	}
	if r.Real && o.QFirst {
		a.warn("--q-first is ignored: the samples are real")
		r.qFirst = false
	}
	r.Warnings = a.warnings
	return r.load()
}

func (r *Reader) named(err error) error {
	if _, named := errors.AsType[namedError](err); named {
		return err
	}
	return fmt.Errorf("%s: %w", r.name, err)
}
