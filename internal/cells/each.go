package cells

import (
	"cmp"
	"errors"

	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/parallel"
)

// Each calls work for every cell of s, on all cores, and then emit with each
// result, in the order of the outer axis and then the inner. It keeps a few cells
// in memory, and reuses that of their snapshots once emit has returned. When it ends, it reports the warnings of all the cells, once each.
func Each[T any](s *Source, work func(*Cell) (T, error), emit func(*Cell, T) error) error {
	type done struct {
		cell   *Cell
		result T
	}
	var t tally
	s.fixed = newFixedBeams(s.Options)
	gridded := s.Options.Gridded()
	label, steps := "iterations", 0
	if gridded {
		label, steps = "cells", s.count()
	}
	progress := console.StartProgress(label, steps)
	err := parallel.Batched(
		func() (*Cell, error) {
			c, err := s.reader.next()
			if err != nil {
				return nil, err
			}
			if c.source, c.View = s, &s.Options.Views[c.Inner]; !gridded {
				c.progress = progress
			}
			return c, nil
		},
		func(c *Cell) (done, error) {
			result, err := work(c)
			return done{c, result}, err
		},
		func(d done) error {
			if gridded {
				progress.Add(1)
			}
			s.outcome.add(d.cell)
			s.Log.count(append(t.add(d.cell), d.cell.notes()...), gridded)
			if t.hopeless() {
				return s.explain(t.failure)
			}
			if data, ok := d.cell.content.(samples); ok {
				defer data.Done()
			}
			return emit(d.cell, d.result)
		})
	progress.Done()
	if err != nil {
		return err
	}
	return s.conclude(t)
}

// conclude completes the outcome once the last cell is done, and reports.
func (s *Source) conclude(t tally) error {
	if t.fruitless() {
		return s.explain(cmp.Or(t.failure, fault.WithHint(errors.New("the capture has no snapshots"), "check the recording, and any --rows")))
	}
	if s.stored == nil {
		s.outcome.convergence.Converged = !t.diverged
	}
	if s.Capture != nil {
		s.endEstimate()
	}
	s.warnOfHiddenPower()
	s.warnOfOtherSamples()
	s.Log.reportCounts(s.count())
	return nil
}
