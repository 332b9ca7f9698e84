package recording

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
)

// joinSensors puts pieces side by side, from the latest of their starts.
func joinSensors(pieces []piece, rate float64) (whole piece, err error) {
	whole = combine(pieces, Sensors)
	whole.Rate = cmp.Or(rate, whole.Rate)
	s := &sideBySide{rate: whole.Rate}
	skips := make([]float64, len(pieces)) // in seconds
	if timed(pieces, &whole) {
		if err := alignStarts(pieces, skips, &whole); err != nil {
			return whole, err
		}
	}
	for i, p := range pieces {
		aligned, err := resampled(p, rate, skips[i])
		if err != nil {
			return whole, err
		}
		// Files of one length end as far apart as they start. Files of other rates can
		// end only to within a sample of their own.
		slack := skips[i] * whole.Rate
		if !sameRate(p.Rate, pieces[0].Rate) {
			slack += whole.Rate/min(p.Rate, pieces[0].Rate) + 1
		}
		s.pieces, s.slack = append(s.pieces, aligned), max(s.slack, int(math.Ceil(slack-sameInstant)))
		whole.Sensors += p.Sensors
	}
	s.sensors, whole.stream, whole.Positions = whole.Sensors, s, positionsOf(pieces, &whole)
	whole.Snapshots = s.measure()
	return whole, nil
}

// alignStarts sets how much of each piece comes before the latest start.
func alignStarts(pieces []piece, skips []float64, whole *piece) error {
	last := slices.MaxFunc(pieces, func(p, q piece) int { return p.Start.Compare(q.Start) })
	between := false
	for i, p := range pieces {
		skips[i] = last.Start.Sub(p.Start).Seconds()
		samples := skips[i] * p.Rate
		if p.Snapshots >= 0 && samples > float64(p.Snapshots-1) {
			return fault.WithHint(fmt.Errorf("%s ends at %s, before %s starts at %s", p.name, stamp(after(p.Start, float64(p.Snapshots)/p.Rate)), last.name, stamp(last.Start)),
				"files that follow one another need --join time; if their clocks are wrong, --ignore-times joins them as they are")
		}
		between = between || math.Abs(samples-math.Round(samples)) >= sameInstant
	}
	if most := slices.Max(skips); most*whole.Rate >= sameInstant {
		how := ""
		if between {
			how = ", interpolating between samples"
		}
		whole.warn("the files start up to %g s apart, so they are read from the start of %s%s; --ignore-times joins them as they are", most, last.name, how)
	}
	whole.Start = last.Start
	return nil
}

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }

// positionsOf returns the positions of all the sensors, or nil unless each has one.
func positionsOf(pieces []piece, whole *piece) (positions [][3]float64) {
	var sites []capture.Site
	for _, p := range pieces {
		if positions = append(positions, p.Positions...); p.Site != nil {
			sites = append(sites, *p.Site)
		}
	}
	if len(sites) == whole.Sensors {
		positions = capture.SitePositions(sites)
	}
	switch i := slices.IndexFunc(pieces, func(p piece) bool { return p.Site == nil && p.Positions == nil }); {
	case len(positions) == whole.Sensors && slices.ContainsFunc(positions, func(p [3]float64) bool { return p != positions[0] }):
		return positions
	case len(positions) == whole.Sensors:
		whole.warn("the files all record the same position, which is not used; give --array")
	case i >= 0 && len(positions)+len(sites) > 0:
		whole.warn("%s records no position, so those of the others are not used; give --array", pieces[i].name)
	}
	return nil
}

// sideBySide is the stream of pieces whose sensors follow one another in each row. It
// ends with the shortest, and the others may be longer by slack rows.
type sideBySide struct {
	pieces  []piece
	sensors int
	rate    float64
	slack   int
	uneven  error // if the lengths are known to differ by more

	done   int
	ended  bool
	buffer []complex128
}

// measure returns the length, or -1 if that is not known, and sets uneven.
func (s *sideBySide) measure() int {
	byLength := func(p, q piece) int { return p.Snapshots - q.Snapshots }
	short, long := slices.MinFunc(s.pieces, byLength), slices.MaxFunc(s.pieces, byLength)
	if s.uneven = nil; short.Snapshots >= 0 && long.Snapshots-short.Snapshots > s.slack {
		s.uneven = s.unequal(short.name, long.name, short.Snapshots, fmt.Sprint(long.Snapshots))
	}
	return short.Snapshots
}

func (s *sideBySide) unequal(short, long string, length int, longer string) error {
	err := fmt.Errorf("the files differ in length: %s has %d samples to join, but %s has %s", short, length, long, longer)
	if s.rate == 0 {
		return fault.WithHint(err, "to read only as far as they all go, give --select :%d", length)
	}
	return fault.WithHint(err, "to read only as far as they all go, give --time :%.12g", float64(length)/s.rate)
}

func (s *sideBySide) Keep(first, end int) error {
	for i, p := range s.pieces {
		if err := p.Keep(first, end); err != nil {
			return err
		}
		if p.Snapshots >= 0 {
			s.pieces[i].Snapshots = min(p.Snapshots, end)
		}
	}
	s.measure()
	return nil
}

func (s *sideBySide) Read(dst []complex128) (rows int, err error) {
	if s.ended {
		return 0, io.EOF
	}
	want, column := len(dst)/s.sensors, 0
	counts := make([]int, len(s.pieces))
	for i, p := range s.pieces {
		s.buffer = slices.Grow(s.buffer[:0], want*p.Sensors)[:want*p.Sensors]
		if counts[i], err = p.Read(s.buffer); err != nil && err != io.EOF {
			return 0, err
		}
		for c := range p.Sensors {
			for j := range counts[i] {
				dst[j*s.sensors+column+c] = s.buffer[j*p.Sensors+c]
			}
		}
		column += p.Sensors
	}
	rows = slices.Min(counts)
	if s.done, s.ended = s.done+rows, rows < want; s.ended {
		if err := s.finish(counts, rows); err != nil {
			return 0, err
		}
	}
	if rows == 0 {
		return 0, io.EOF
	}
	return rows, nil
}

// finish reads each piece to its end, which must be near.
func (s *sideBySide) finish(counts []int, rows int) error {
	for i, p := range s.pieces {
		s.buffer = slices.Grow(s.buffer[:0], 1024*p.Sensors)[:1024*p.Sensors]
		for extra := counts[i] - rows; ; {
			if extra > s.slack {
				return s.unequal(s.pieces[slices.Index(counts, rows)].name, p.name, s.done, "more")
			}
			n, err := p.Read(s.buffer)
			if extra += n; err == io.EOF {
				break
			} else if err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *sideBySide) CanRewind() bool { return canRewindAll(s.pieces) }
func (s *sideBySide) Close() error    { return closeAll(s.pieces) }

func (s *sideBySide) Rewind() error {
	s.done, s.ended = 0, false
	return rewindAll(s.pieces)
}
