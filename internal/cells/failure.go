package cells

import (
	"cmp"
	"errors"
	"fmt"

	"bfkit/beam"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
	"bfkit/scatter"
)

// Survive decides what an error in this cell means. Among many cells, one that
// is silent or degenerate is counted and the work goes on, so the result is nil.
func (c *Cell) Survive(err error) error {
	if err == nil {
		return nil
	}
	if broken, ok := errors.AsType[brokenFile](err); ok {
		return meta.Damaged(c.source.Name, broken)
	}
	if data, ok := c.content.(samples); ok && data.streamed() && errors.Is(err, beam.ErrCannotRun) {
		err = fault.WithHint(err, "the capture was streamed; "+overBudget)
	}
	if c.source.Options.Gridded() && !options.IsMisuse(err) {
		c.failure = err
		return nil
	}
	return c.source.explain(err)
}

// explain names the input in the error of a cell, and adds any remedy it lacks.
func (s *Source) explain(err error) error {
	if c := s.Capture; c != nil && c.Dropped.BadRows > 0 && c.Dropped.BadRows == c.Rows {
		return fault.WithHint(fmt.Errorf("%s: --drop-bad left out all %d rows", s.Name, c.Rows),
			"if a sensor is bad throughout, leave it out with --channels; without --drop-bad, the error names it")
	}
	err = fmt.Errorf("%s: %w", s.Name, err)
	switch {
	case fault.Hint(err) != "":
		return err
	case errors.Is(err, scatter.ErrNoConvergence):
		return fault.WithHint(err, "raise --max-iter, loosen --tol, or raise --alpha")
	case errors.Is(err, scatter.ErrNoData):
		return fault.WithHint(err, "check the recording, and any --select, --rows or --channels")
	}
	return err
}

// patience is how many cells may fail, with none succeeding, before the fault
// is taken to be the command's and not theirs.
const patience = 1000

// tally is how the cells have fared so far.
type tally struct {
	sound, failed int   // silent cells are neither
	failure       error // the first, preferring one that is not silence
	diverged      bool
}

// add counts a cell that had the failure given, or none, and returns what to say of it.
func (t *tally) add(failure error) []beam.Note {
	switch {
	case failure == nil:
		t.sound++
		return nil
	case errors.Is(failure, scatter.ErrNoData):
		t.failure = cmp.Or(t.failure, failure)
		return []beam.Note{{Key: "no-scatter", Text: "silent; any beam there falls back to delay-and-sum"}}
	}
	if t.failed++; t.failed == 1 {
		t.failure = failure
	}
	t.diverged = t.diverged || errors.Is(failure, scatter.ErrNoConvergence)
	return []beam.Note{{Key: "degenerate", Text: fmt.Sprintf("degenerate; any beam there falls back to delay-and-sum (the first: %v)", failure)}}
}

// hopeless reports whether so many cells have failed that the rest will too.
func (t *tally) hopeless() bool { return t.sound == 0 && t.failed >= patience }
