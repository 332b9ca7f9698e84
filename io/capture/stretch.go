package capture

import (
	"errors"
	"time"
)

// Keep narrows the capture to the snapshots from first up to end, or to as many of
// them as there are. It must come before the first Read. What is before first is
// passed over unread if the format allows.
func (r *Reader) Keep(first, end int) error {
	if r.done > 0 || r.err != nil || first < 0 || end <= first {
		return r.named(errors.New("Keep needs a stretch of snapshots, and a Reader that has not been read"))
	}
	rows := r.view.rows.between(first, end)
	if len(rows) == 0 {
		return r.named(errors.New("has no snapshots in the stretch to keep"))
	}
	r.stopsEarly = r.stopsEarly || end < r.view.rows.count()
	if r.view.rows = rows; r.Snapshots >= 0 {
		r.Snapshots = rows.count()
	}
	r.Start = later(r.Start, first, r.Rate)
	r.connect()
	return nil
}

// start returns the time of the first snapshot. It is zero unless the snapshots are
// one run along one axis of a matrix or a vector.
func (v *view) start(a *array) time.Time {
	if len(a.shape) > 2 || a.fortran || len(v.rows) > 1 || !v.rows.rising() || len(v.axes) != 1 || v.axes[0].stride < 0 {
		return time.Time{}
	}
	first := v.rowOffset(v.rows[0].start)
	if len(a.shape) == 2 && v.axes[0].stride < int64(a.shape[1]) {
		first %= int64(a.shape[1]) // time runs along the last axis
	} else if len(a.shape) == 2 {
		first /= int64(a.shape[1])
	}
	return later(a.start, int(first), a.rate)
}

// later returns the time so many samples after start, or zero if that is not known.
func later(start time.Time, samples int, rate float64) time.Time {
	switch {
	case samples == 0:
		return start
	case start.IsZero() || rate == 0:
		return time.Time{}
	}
	return start.Add(time.Duration(float64(samples) / rate * float64(time.Second)))
}

// between returns the indices of list from the first-th up to the end-th.
func (list spans) between(first, end int) (kept spans) {
	for _, s := range list {
		from, to := max(first, 0), min(end, s.count)
		if from < to {
			kept = append(kept, span{start: s.start + from*s.step, step: s.step, count: to - from})
		}
		first, end = first-s.count, end-s.count
	}
	return kept
}
