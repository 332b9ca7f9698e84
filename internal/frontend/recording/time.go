package recording

import (
	"fmt"
	"io"
	"math"
	"slices"

	"bfkit/internal/sys/fault"
)

// joinTime puts pieces one after another. Each run of one rate is resampled as a
// whole, so that the filter passes over the joints.
func joinTime(pieces []piece, rate float64) (whole piece, err error) {
	whole = combine(pieces, Time)
	checked := timed(pieces, &whole)
	byStart := func(p, q piece) int { return p.Start.Compare(q.Start) }
	if checked && !slices.IsSortedFunc(pieces, byStart) {
		slices.SortStableFunc(pieces, byStart)
		whole.warn("the files are joined in the order of their start times: %s", abridge(pieces, func(p piece) string { return p.name }))
	}
	if err := checkSequence(pieces, checked); err != nil {
		return whole, err
	}
	var runs []piece
	ahead := 0.0 // seconds from the start of the next run to the next output
	for rest := pieces; len(rest) > 0; {
		n := 1
		for n < len(rest) && sameRate(rest[n].Rate, rest[0].Rate) {
			n++
		}
		run := inSequence(rest[:n], checked)
		if rest = rest[n:]; run.Snapshots < 0 && len(rest) > 0 {
			return whole, fault.WithHint(fmt.Errorf("the rate changes at %s, after a file that does not record its length", rest[0].name), "resample each file by itself first, with `bfkit convert`")
		}
		out, err := resampled(run, rate, ahead)
		if err != nil {
			return whole, err
		}
		if runs = append(runs, out); len(rest) > 0 {
			ahead += float64(out.Snapshots)/out.Rate - float64(run.Snapshots)/run.Rate
		}
	}
	all := inSequence(runs, false)
	whole.Sensors, whole.Channels, whole.StoredSensors, whole.Positions, whole.Site = all.Sensors, all.Channels, all.StoredSensors, all.Positions, all.Site
	whole.Snapshots, whole.Rate, whole.Start, whole.stream = all.Snapshots, all.Rate, all.Start, all.stream
	return whole, nil
}

// checkSequence refuses pieces that cannot follow one another.
func checkSequence(pieces []piece, timed bool) error {
	for i, p := range pieces[1:] {
		before := pieces[i]
		switch {
		case p.StoredSensors != before.StoredSensors:
			return fault.WithHint(fmt.Errorf("the files differ in their channels: %s has %d, but %s has %d", before.name, before.StoredSensors, p.name, p.StoredSensors),
				"files that hold different sensors need --join sensors; --select or --columns picks the same from each")
		case p.Positions != nil && before.Positions != nil && !slices.Equal(p.Positions, before.Positions):
			return fault.WithHint(fmt.Errorf("%s and %s record different positions for their sensors", before.name, p.name), "files that hold different sensors need --join sensors")
		case timed && before.Snapshots >= 0:
			if err := checkJoint(before, before.Snapshots, p); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkJoint refuses a gap or an overlap of over half a sample between a piece of
// some length and the next. Headers keep times to a microsecond at best.
func checkJoint(p piece, length int, next piece) error {
	gap := next.Start.Sub(p.Start).Seconds() - float64(length)/p.Rate
	switch {
	case math.Abs(gap) <= 0.5/min(p.Rate, next.Rate)+1e-6:
		return nil
	case next.Start.Equal(p.Start):
		return fault.WithHint(fmt.Errorf("%s and %s both start at %s, so they overlap", p.name, next.name, stamp(p.Start)),
			"files that were recorded together need --join sensors; if their clocks are wrong, --ignore-times joins them as they are")
	case gap < 0:
		return fault.WithHint(fmt.Errorf("%s and %s overlap by %.6g s", p.name, next.name, -gap), "trim one with `bfkit convert --time`; or --ignore-times joins them as they are")
	}
	return fault.WithHint(fmt.Errorf("there is a gap of %.6g s between %s and %s", gap, p.name, next.name),
		"add the file that is missing, or work on each side of the gap by itself; --ignore-times joins them as they are")
}

// inSequence returns pieces of one rate as one. If timed, it checks the joints after
// pieces whose length is known only at their end.
func inSequence(pieces []piece, timed bool) piece {
	whole := pieces[0]
	if len(pieces) == 1 {
		return whole
	}
	for _, p := range pieces[1:] {
		if whole.Snapshots >= 0 && p.Snapshots >= 0 {
			whole.Snapshots += p.Snapshots
		} else {
			whole.Snapshots = -1
		}
	}
	whole.stream = &sequence{all: pieces, pieces: slices.Clone(pieces), sensors: whole.Sensors, timed: timed, end: toEnd}
	return whole
}

// sequence is the stream of pieces that follow one another.
type sequence struct {
	all, pieces []piece // pieces are those that Keep has left
	sensors     int
	timed       bool
	first, end  int // the rows of pieces to deliver

	current      int
	row, inPiece int // the rows read of all pieces, and of the current one
}

// Keep passes over pieces, and narrows them, for as long as their lengths are known.
func (s *sequence) Keep(first, end int) error {
	s.first, s.end = s.first+first, min(s.first+end, s.end)
	for i, at := 0, 0; i < len(s.pieces) && s.pieces[i].Snapshots >= 0; {
		p := &s.pieces[i]
		skip, stop := min(max(s.first-at, 0), p.Snapshots), min(s.end-at, p.Snapshots)
		if s.first, s.end = s.first-skip, s.end-skip; skip >= stop {
			s.pieces = slices.Delete(s.pieces, i, i+1)
			continue
		}
		if err := p.Keep(skip, stop); err != nil {
			return err
		}
		p.Snapshots = stop - skip
		i, at = i+1, at+p.Snapshots
	}
	return nil
}

func (s *sequence) Read(dst []complex128) (rows int, err error) {
	for room := len(dst) / s.sensors; rows < room && s.row < s.end && s.current < len(s.pieces); {
		want := min(room-rows, s.end-s.row)
		if s.row < s.first {
			want = min(want, s.first-s.row)
		}
		p := s.pieces[s.current]
		n, err := p.Read(dst[rows*s.sensors:][:want*s.sensors])
		if s.row >= s.first {
			rows += n
		}
		if s.row, s.inPiece = s.row+n, s.inPiece+n; err == io.EOF {
			if err, s.current = nil, s.current+1; s.timed && p.Snapshots < 0 && s.current < len(s.pieces) {
				err = checkJoint(p, s.inPiece, s.pieces[s.current])
			}
			s.inPiece = 0
		}
		if err != nil {
			return 0, err
		}
	}
	if rows == 0 {
		return 0, io.EOF
	}
	return rows, nil
}

func (s *sequence) CanRewind() bool { return canRewindAll(s.pieces) }
func (s *sequence) Close() error    { return closeAll(s.all) }

func (s *sequence) Rewind() error {
	s.current, s.row, s.inPiece = 0, 0, 0
	return rewindAll(s.pieces)
}
