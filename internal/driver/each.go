package driver

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"bfkit/internal/method"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/parallel"
	"bfkit/scatter"
)

// patience is how many cells may fail, with none succeeding, before the fault
// is taken to be the command's and not theirs.
const patience = 1000

// Each calls work for every cell of s, on all cores, and then emit with each
// result, in the order of block and then bin. When it ends, it reports the
// warnings of all the cells, once each, and completes s.Meta.
func Each[T any](s *Source, work func(*Cell) (T, error), emit func(*Cell, T) error) error {
	type done struct {
		cell   *Cell
		result T
	}
	if s.bins == nil {
		if err := s.viewBins(false); err != nil {
			return err
		}
	}
	var t tally
	s.startProgress()
	err := parallel.Ordered(s.cells(),
		func(c *Cell) (done, error) {
			result, err := work(c)
			return done{c, result}, err
		},
		func(d done) error {
			if s.observe(d.cell, &t); t.sound == 0 && t.failed >= patience {
				return s.explain(t.failure)
			}
			return emit(d.cell, d.result)
		})
	s.progress.Done()
	if err != nil {
		return err
	}
	return s.conclude(t)
}

// cells returns the iterator over the cells of the input.
func (s *Source) cells() func() (*Cell, error) {
	if s.Kind == Capture {
		return s.captureCells()
	}
	index := 0
	return func() (*Cell, error) {
		if index == s.Meta.Cells() {
			return nil, io.EOF
		}
		cell := s.newCell(index/len(s.bins), index%len(s.bins))
		index++
		var err error
		if s.stored != nil {
			cell.stored, err = s.stored.Next()
		}
		return cell, err
	}
}

// tally is how the cells have fared so far.
type tally struct {
	sound, failed int   // silent cells are neither
	failure       error // the first, preferring one that is not silence
	diverged      bool
}

// observe adds what happened in one cell to the counts and to Meta.
func (s *Source) observe(c *Cell, t *tally) {
	m := &s.Meta
	if m.gridded() {
		s.progress.Add(1)
	}
	switch {
	case c.failure == nil:
		t.sound++
	case errors.Is(c.failure, scatter.ErrNoData):
		t.failure = cmp.Or(t.failure, c.failure)
		s.count(method.Note{Key: "no-scatter", Text: "silent; any beam there falls back to delay-and-sum"})
	default:
		if t.failed++; t.failed == 1 {
			t.failure = c.failure
		}
		t.diverged = t.diverged || errors.Is(c.failure, scatter.ErrNoConvergence)
		s.count(method.Note{Key: "degenerate", Text: fmt.Sprintf("degenerate; any beam there falls back to delay-and-sum (the first: %v)", c.failure)})
	}
	if r := c.result; r != nil {
		m.Convergence.Iterations = max(m.Convergence.Iterations, r.Iterations)
		m.Convergence.Residual = max(m.Convergence.Residual, r.Residual)
		if r.Regularised != "" {
			m.Convergence.Regularised = cmp.Or(m.Convergence.Regularised, r.Regularised)
			s.count(method.Note{Key: "regularised", Text: "regularised: " + r.Regularised})
		}
		if len(r.Dead) > 0 {
			m.Dropped.Channels = slices.Compact(slices.Sorted(slices.Values(append(m.Dropped.Channels, r.Dead...))))
			s.count(method.Note{Key: "dead-sensors", Text: fmt.Sprintf("left out %s, with weight 0: sensor %s",
				console.Plural(len(r.Dead), "dead (all-zero) channel"), some(r.Dead))})
		}
	}
	for _, beam := range c.beams {
		m.Weights.count(beam)
	}
	if c.model != nil {
		for _, note := range c.model.Warnings() {
			s.count(note)
		}
	}
}

// conclude completes Meta once the last cell is done, and reports.
func (s *Source) conclude(t tally) error {
	m := &s.Meta
	if t.sound == 0 {
		return s.explain(cmp.Or(t.failure, fault.WithHint(errors.New("the capture has no snapshots"), "check the recording, and any --rows")))
	}
	if s.stored == nil {
		m.Convergence.Converged = !t.diverged
	}
	if s.Kind == Capture {
		s.reportRows("left out of the estimate")
		if m.Dropped.ZeroRows > 0 {
			s.warn("zero-rows", "left out %s", console.Plural(m.Dropped.ZeroRows, "all-zero snapshot"))
		}
		if m.Real && m.Capture.FFT == 0 && s.steering == nil {
			s.record(Warning{Key: "real", Hint: true, Text: "the samples are real; " + realRemedy})
		}
	}
	for _, w := range s.counted {
		// Among many cells, a few will call for a hint by chance.
		if !w.Hint || !m.gridded() || 10*w.Cells >= m.Cells() {
			s.record(w)
		}
	}
	s.counted = nil
	return nil
}

// reportRows records the length of a capture that has been read to its end,
// and says what became of its bad rows.
func (s *Source) reportRows(fate string) {
	m, dropped := &s.Meta, s.capture.dropped
	m.Snapshots = s.capture.rows
	m.countBlocks()
	dropped.Channels = m.Dropped.Channels
	if m.Dropped = dropped; dropped.BadRows > 0 {
		s.warn("bad-rows", "%s with NaN, infinity or null %s", console.Plural(dropped.BadRows, "row"), fate)
	}
}
