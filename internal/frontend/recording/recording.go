// Package recording makes one capture of what a recorder left: it joins files,
// brings them to one rate, and takes a stretch of time.
package recording

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
	"bfkit/io/input"
)

// The ways to join files.
const (
	Sensors = "sensors" // side by side, a file for each channel or few
	Time    = "time"    // one after another
)

// JoinRemedy is the advice for several files where one capture is needed.
const JoinRemedy = "if they make one capture, give --join sensors or --join time"

// Options says how files make a capture. They apply in this order: those of each
// file; Join; Resample; Time; and last Rows and Channels.
type Options struct {
	capture.Options

	Join string   // Sensors, Time, or empty
	More []string // the paths of the files after the first

	Rate     float64   // of the files, in hertz, if it overrules theirs
	Resample float64   // the rate wanted, or 0
	Time     []float64 // nil, or from and to in seconds; to may lie beyond any capture
}

// stream is a capture.Stream that can be narrowed before it is read.
type stream interface {
	capture.Stream
	Keep(first, end int) error
}

// toEnd stands for an end beyond any capture.
const toEnd = 1 << 55

// piece is a file, or something made of files.
type piece struct {
	name string
	capture.Info
	stream
}

// Name returns what messages call a capture of these files.
func Name(first string, more []string) string {
	switch len(more) {
	case 0:
		return first
	case 1:
		return first + " and " + more[0]
	}
	return fmt.Sprintf("%s and %d more", first, len(more))
}

// Open returns a Reader of the capture that in is, or begins. The caller closes in
// after the Reader.
func Open(in *input.File, o Options) (*capture.Reader, error) {
	files, err := listFiles(in, &o)
	if err != nil {
		return nil, err
	}
	if len(files.all) == 1 && files.all[0].in == in && o.Resample == 0 && o.Time == nil {
		return capture.Open(in, o.Options)
	}
	each, last := o, capture.Options{Rows: o.Rows}
	if each.Rows = ""; o.Join == Sensors && len(files.all) > 1 {
		each.Channels, last.Channels, each.WantSensors = "", o.Channels, 0
	}
	pieces, err := files.open(each)
	if err != nil {
		return nil, err
	}
	whole, err := assemble(pieces, o)
	if err != nil {
		return nil, errors.Join(err, closeAll(pieces))
	}
	whole.Warnings = append(files.notes, whole.Warnings...)
	if r, plain := whole.stream.(*capture.Reader); plain && o.Rows == "" {
		r.Info = whole.Info
		return r, nil
	}
	return capture.FromStream(Name(in.Name, o.More), whole.stream, whole.Info, last)
}

func assemble(pieces []piece, o Options) (whole piece, err error) {
	if err := checkAlike(pieces, o); err != nil {
		return whole, err
	}
	switch {
	case len(pieces) == 1:
		whole, err = resampled(pieces[0], o.Resample, 0)
	case o.Join == Time:
		whole, err = joinTime(pieces, o.Resample)
	default:
		whole, err = joinSensors(pieces, o.Resample)
	}
	if err == nil && o.Time != nil {
		err = whole.keepTime(o.Time[0], o.Time[1])
	}
	if s, ok := whole.stream.(*sideBySide); ok && err == nil {
		err = s.uneven
	}
	if o.Resample > 0 {
		whole.Layout += fmt.Sprintf(", resampled to %g Hz", o.Resample)
	}
	return whole, err
}

// keepTime narrows p to the samples at or after from seconds, and before to.
func (p *piece) keepTime(from, to float64) error {
	if p.Rate == 0 {
		return needsRate(p.name, "--time is in seconds")
	}
	sample := func(seconds float64) int { return int(min(math.Ceil(seconds*p.Rate-1e-6), toEnd)) }
	first, end := sample(from), sample(to)
	switch lasts := float64(p.Snapshots) / p.Rate; {
	case p.Snapshots >= 0 && first >= p.Snapshots:
		return fault.WithHint(fmt.Errorf("%s: --time begins at %g s, but the capture lasts %g s", p.name, from, lasts), "--time counts seconds from the first sample")
	case end <= first:
		return fault.WithHint(fault.Usagef("%s: no sample lies between %g and %g s", p.name, from, to), "the samples are %g s apart", 1/p.Rate)
	case p.Snapshots >= 0 && end > p.Snapshots && end < toEnd:
		p.warn("--time runs to %g s, but the capture ends at %g s", to, lasts)
	}
	if p.Snapshots >= 0 {
		p.Snapshots = min(end, p.Snapshots) - first
	}
	p.Start = after(p.Start, float64(first)/p.Rate)
	p.Layout += fmt.Sprintf(", from %g s", float64(first)/p.Rate)
	return p.Keep(first, end)
}

func (p *piece) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

func needsRate(name, why string) error {
	return fault.WithHint(fault.Usagef("%s, but %s does not record its sample rate", why, name), "give --rate in hertz with the capture")
}

func closeAll(pieces []piece) (err error) {
	for _, p := range pieces {
		err = cmp.Or(p.Close(), err)
	}
	return err
}
