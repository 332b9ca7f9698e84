package capture

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"bfkit/io/internal/sample"
	"bfkit/io/npy"
	"bfkit/io/sigmf"
)

// maxChannels bounds the channels that are stored, so that offsets cannot overflow.
const maxChannels = 1 << 32

// array is what every format reduces to: an n-dimensional array of numbers,
// stored as bytes.
type array struct {
	format   string
	source   string // the variable or the columns, in words; may be empty
	wrapper  string // the compression around the file; may be empty
	remarks  string // on how it was read, each after a comma
	typeName string
	shape    []int // shape[0] is -1 if it is unknown until the end
	fortran  bool
	complex  bool
	single   bool
	qFirst   bool // pairs are stored Q, I
	oriented bool // the format itself says that axis 1 is sensors

	header npy.Header // for npy and npz

	rate, frequency float64
	positions       [][3]float64    // of the stored sensors, in metres; may be nil
	site            *Site           // of a lone sensor; may be nil
	start           time.Time       // of the first snapshot; may be zero
	stretches       []sigmf.Stretch // if the carrier or the positions change on the way
	counts          sample.Type     // of the integers that a format delivers in another type
	meta            string
	warnings        []string

	// planes holds the values, or their real and then their imaginary parts. A
	// format that must work to find them sets unpack instead, which is put off
	// until the shape has been accepted.
	planes []plane
	unpack func(*view) ([]plane, error)

	packing *packing          // nil if the stored numbers are the values
	summed  bool              // a checksum after the last value covers them all
	explain func(error) error // adds a remedy to an error of reading; may be nil

	closers []io.Closer
}

// plane places element i of an array, in stored order, at byte start + i·pitch.
type plane struct {
	*payload
	typ          sample.Type
	start, pitch int64
}

// packedPlane returns the plane of values that lie side by side.
func packedPlane(p *payload, t sample.Type) plane {
	return plane{payload: p, typ: t, pitch: int64(t.Width())}
}

// newArray returns a C-order array of packed values.
func newArray(format string, shape []int, t sample.Type, p *payload) *array {
	return &array{
		format: format, typeName: t.String(), shape: shape, complex: t.Complex, single: t.Single(),
		planes: []plane{packedPlane(p, t)},
	}
}

// newInterleaved returns the array of a recording that stores one snapshot
// after another, and whose length follows from that of its payload.
func newInterleaved(format string, sensors int, t sample.Type, p *payload) (*array, error) {
	if sensors > maxChannels {
		return nil, tooManySensors(sensors)
	}
	a := newArray(format, []int{-1, sensors}, t, p)
	a.oriented = true
	p.unit = int64(sensors) * int64(t.Width())
	if p.size < 0 {
		return a, nil
	}
	a.shape[0] = int(p.size / p.unit)
	return a, p.checkWhole(p.size)
}

// endless reports whether the length is unknown until the end.
func (a *array) endless() bool { return len(a.shape) > 0 && a.shape[0] < 0 }

// measure learns the length of an endless array by spooling it.
func (a *array) measure() error {
	p := a.planes[0]
	if err := p.makeRandom(); err != nil {
		return err
	}
	a.shape[0] = int(p.size / p.unit)
	return nil
}

// adoptMeta takes the sample rate from the JSON that bfkit stores beside a
// capture, and reports whether meta is such JSON. A recording that was converted
// also keeps its carrier and positions; a simulated scene is told them anew.
func (a *array) adoptMeta(meta string) bool {
	var fields struct{ Rate float64 }
	if json.Unmarshal([]byte(meta), &fields) != nil {
		return false
	}
	a.meta, a.rate = meta, max(fields.Rate, 0)
	var recording struct {
		Kind     string
		Scene    json.RawMessage
		Geometry struct {
			Frequency float64
			Positions [][3]float64
		}
	}
	if json.Unmarshal([]byte(meta), &recording) == nil && recording.Kind == "capture" && recording.Scene == nil {
		a.frequency, a.positions = recording.Geometry.Frequency, recording.Geometry.Positions
	}
	return true
}

func (a *array) warn(format string, args ...any) {
	a.warnings = append(a.warnings, fmt.Sprintf(format, args...))
}

func (a *array) describe() string {
	words := a.typeName + " " + npy.FormatShape(a.shape)
	if a.endless() {
		words = fmt.Sprintf("%s (unknown length, %d)", a.typeName, a.shape[1])
	}
	if a.fortran {
		words += " in Fortran order"
	}
	if a.source != "" {
		words = a.source + ": " + words
	}
	if a.wrapper != "" {
		words += ", compressed with " + a.wrapper
	}
	return words + a.remarks
}

func (a *array) close() error {
	var err error
	for _, p := range a.planes {
		err = errors.Join(err, p.spooled.Close())
	}
	for _, c := range a.closers {
		err = errors.Join(err, c.Close())
	}
	a.closers = nil
	return err
}
