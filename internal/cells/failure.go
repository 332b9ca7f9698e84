package cells

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"bfkit/beam"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
	"bfkit/scatter"
)

// Survive decides what an error in this cell means. Among many cells, one whose
// own data are silent or degenerate is counted and the work goes on, so the result is nil.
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
	if c.source.Options.Gridded() && c.OwnFault(err) {
		c.failure = err
		return nil
	}
	if errors.Is(err, beam.ErrNulledLook) && c.source.Options.Capture.FFT > 0 {
		err = fault.WithHint(fmt.Errorf("in the bin at %.6g Hz, %w", c.Frequency, err),
			"the array cannot tell the look from a --null there; move or drop the null, or leave that bin out of --band")
	}
	return c.source.explain(err)
}

// OwnFault reports whether an error comes of this cell's data. Any other is the fault of the
// method, a constraint, the array or a file, and falling back would hide it.
func (c *Cell) OwnFault(err error) bool {
	is := func(kinds ...error) bool {
		return slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })
	}
	_, unreadable := errors.AsType[*fs.PathError](err)
	switch {
	case options.IsMisuse(err) || unreadable:
		return false
	case is(beam.ErrFewSnapshots): // gaps may leave one cell short; if all are, none is sound
		return true
	case is(beam.ErrAsymmetric, beam.ErrUnevenLine):
		return c.atZeroHz()
	}
	return !is(beam.ErrCannotRun, beam.ErrNeedsGeometry, beam.ErrNearField, beam.ErrNulledLook, beam.ErrSilentNoise)
}

// atZeroHz reports whether the cell is of the bin in which all directions are alike.
func (c *Cell) atZeroHz() bool {
	a := c.Settings.Array
	return a != nil && c.source.Options.Capture.FFT > 0 && a.Radius() == 0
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
	idle          int   // the sound ones at 0 Hz, where no method runs
	failure       error // the first, preferring one that is not silence
	diverged      bool
}

// add counts a cell, and returns what to say of it.
func (t *tally) add(c *Cell) []beam.Note {
	failure := c.failure
	switch {
	case failure == nil:
		if t.sound++; c.atZeroHz() {
			t.idle++
		}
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
func (t *tally) hopeless() bool { return t.sound == t.idle && t.failed >= patience }

// fruitless reports whether the work, at its end, has succeeded nowhere that it was tried.
func (t *tally) fruitless() bool { return t.sound == 0 || t.sound == t.idle && t.failed > 0 }
