package recording

import (
	"fmt"
	"io"
	"math"

	"bfkit/internal/frontend/resample"
	"bfkit/internal/sys/fault"
)

const (
	// sameInstant is the fraction of a sample under which a shift is rounding.
	sameInstant = 1e-3
	// maxStep is the most that one filter lowers the rate by, which bounds its length.
	maxStep = 32
	// maxRatio bounds the change of rate.
	maxRatio = 1 << 20
)

// resampled returns p at a rate, or at its own if that is 0, from so many seconds
// after its start. Samples that fall where they are wanted are not filtered.
func resampled(p piece, rate, seconds float64) (piece, error) {
	if rate == 0 || sameRate(rate, p.Rate) {
		rate = p.Rate
	}
	plan := resample.Plan{Offset: seconds * p.Rate, Step: p.Rate / rate}
	switch whole := math.Round(plan.Offset); {
	case rate == p.Rate && math.Abs(plan.Offset-whole) < sameInstant:
		if p.Start = after(p.Start, seconds); whole == 0 {
			return p, nil
		}
		if p.Snapshots >= 0 {
			p.Snapshots -= int(whole)
		}
		return p, p.Keep(int(whole), toEnd)
	case plan.Step > maxRatio || plan.Step < 1.0/maxRatio:
		return p, fault.WithHint(fault.Usagef("--resample %g is over %d times the rate of %s, %g Hz, or as far below it", rate, maxRatio, p.name, p.Rate), "give the rate in hertz")
	case plan.Step > maxStep:
		nearer, err := resampled(p, p.Rate/(maxStep/2), 0)
		if err != nil {
			return p, err
		}
		return resampled(nearer, rate, seconds)
	}
	s := &resampler{source: p, plan: plan, length: toEnd}
	if p.Snapshots >= 0 {
		p.Snapshots = plan.Outputs(p.Snapshots)
	}
	if p.Snapshots == 0 {
		return p, fmt.Errorf("%s: no sample is left at %g Hz", p.name, rate)
	}
	p.Rate, p.Start, p.Meta, p.stream = rate, after(p.Start, seconds), "", s
	return p, nil
}

// resampler is the stream of a piece at other times.
type resampler struct {
	source       piece
	plan         resample.Plan
	length, done int // the most rows to deliver, and those delivered
	filter       *resample.Resampler
}

// Keep narrows the source to what the filter needs, so that the samples are those
// that resampling the whole would give.
func (s *resampler) Keep(first, end int) error {
	s.length = min(end, s.length) - first
	from, to := s.plan.Inputs(first, first+s.length)
	s.plan.Offset += float64(first)*s.plan.Step - float64(from)
	return s.source.Keep(from, min(to, toEnd))
}

func (s *resampler) Read(dst []complex128) (int, error) {
	if s.filter == nil {
		s.filter = resample.New(s.plan, s.source.Sensors, s.source.Real, s.source.Read)
	}
	want := min(len(dst)/s.source.Sensors, s.length-s.done)
	if want == 0 {
		return 0, io.EOF
	}
	rows, err := s.filter.Read(dst[:want*s.source.Sensors])
	s.done += rows
	return rows, err
}

func (s *resampler) CanRewind() bool { return s.source.CanRewind() }
func (s *resampler) Close() error    { return s.source.Close() }

func (s *resampler) Rewind() error {
	s.filter, s.done = nil, 0
	return s.source.Rewind()
}
