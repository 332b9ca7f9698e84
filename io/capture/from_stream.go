package capture

import (
	"cmp"
	"errors"
	"io"

	"bfkit/io/internal/sample"
)

// Stream is a capture that is computed, or put together from others. Its methods
// are those of a Reader.
type Stream interface {
	Read(dst []complex128) (rows int, err error)
	CanRewind() bool
	Rewind() error
	Close() error
}

// FromStream returns a Reader of a stream that info describes, and takes charge of
// it. Of the options, it applies Rows and Channels. Errors of its own begin with name.
func FromStream(name string, s Stream, info Info, o Options) (*Reader, error) {
	t, started := floatType(false, true), false
	p := &payload{size: max(int64(info.Snapshots*info.Sensors*t.Width()), -1), unit: int64(info.Sensors * t.Width()), once: !s.CanRewind()}
	read := func(dst []complex128) (int, error) {
		rows, err := s.Read(dst)
		if err != nil && err != io.EOF {
			err = namedError{err}
		}
		return rows, err
	}
	p.stream = func() (io.Reader, error) {
		if started {
			if err := s.Rewind(); err != nil {
				return nil, namedError{err}
			}
		}
		started = true
		return tableStream(read, sample.Halves128, info.Sensors, t), nil
	}
	a := newArray(info.Format, []int{info.Snapshots, info.Sensors}, t, p)
	a.oriented, a.single, a.closers = true, info.Single, []io.Closer{s}
	a.rate, a.frequency, a.start, a.positions, a.site, a.warnings = info.Rate, info.Frequency, info.Start, info.Positions, info.Site, info.Warnings
	r := &Reader{name: name, array: a}
	o = Options{Rows: o.Rows, Channels: o.Channels}
	picks, err := parsePicks(o)
	if err == nil {
		err = r.arrange(picks, o)
	}
	if err != nil {
		return nil, errors.Join(r.named(err), r.Close())
	}
	r.Real, r.Layout, r.Meta = info.Real, info.Layout, info.Meta
	r.FullScale, r.Midpoint = info.FullScale, info.Midpoint
	if o.Channels == "" && info.Channels != nil {
		r.Channels, r.StoredSensors = info.Channels, cmp.Or(info.StoredSensors, info.Sensors)
	}
	return r, nil
}

// namedError is an error that names its file already.
type namedError struct{ error }

func (e namedError) Unwrap() error { return e.error }
