package driver

import (
	"cmp"
	"errors"
	"io"
	"slices"
)

// workingBytes is the memory that a sample takes while its scatter is
// estimated in memory: itself, and the estimator's two copies.
const workingBytes = 3 * 16

// captureCells returns the iterator over the cells of a capture.
func (s *Source) captureCells() func() (*Cell, error) {
	var (
		pending  []*Cell
		block    int
		previous segment
	)
	return func() (*Cell, error) {
		if len(pending) == 0 {
			var err error
			switch {
			case s.Meta.Capture.Block > 0:
				pending, previous, err = s.nextBlock(block, previous)
			case block == 0:
				pending, err = s.wholeCapture()
			default:
				err = io.EOF
			}
			if err != nil {
				return nil, err
			}
			block++
		}
		cell := pending[0]
		pending[0], pending = nil, pending[1:]
		return cell, nil
	}
}

// nextBlock reads the cells of a block. A short last block is trained on the
// end of the one before it too, since a few snapshots would cancel the signal.
func (s *Source) nextBlock(block int, previous segment) ([]*Cell, segment, error) {
	own, err := s.capture.next(s.Meta.Capture.Block)
	if err != nil {
		return nil, own, err
	}
	cells := make([]*Cell, len(own.bins))
	for bin, training := range own.bins {
		if own.rows < previous.rows {
			training = slices.Concat(previous.bins[bin][len(training):], training)
		}
		cells[bin] = s.newCell(block, bin)
		cells[bin].hold(training, own.bins[bin])
	}
	return cells, own, nil
}

// wholeCapture reads a capture that is one block. Its cells hold their
// snapshots if the memory budget allows, and otherwise a way to read them again.
func (s *Source) wholeCapture() ([]*Cell, error) {
	c, bins := s.capture, max(1, s.Meta.Bins)
	budget := cmp.Or(s.request.Capture.Memory, DefaultMemory)
	fits := int(budget / workingBytes / int64(c.Sensors*bins))
	cells := make([]*Cell, bins)
	for bin := range cells {
		cells[bin] = s.newCell(0, bin)
	}
	first := fits + 1
	if c.Snapshots >= 0 && s.Meta.rows() > fits {
		first = c.chunkRows()
	}
	head, err := c.next(first)
	if err != nil {
		return nil, err
	}
	if head.rows <= fits && head.rows < first {
		for bin, cell := range cells {
			cell.hold(head.bins[bin], head.bins[bin])
		}
		return cells, s.refuseCovariance(cells[0].snapshots)
	}
	if c.analyser == nil && c.CanRewind() {
		cells[0].stream = replayed{c}
		return cells, c.drain(head, func(segment) error { return nil })
	}
	kept := &tiles{file: &c.scratch, sensors: c.Sensors, single: c.Single}
	if err := c.drain(head, kept.add); err != nil {
		return nil, err
	}
	for bin, cell := range cells {
		cell.stream = &tileReader{tiles: kept, bin: bin}
		// Several bins are worked on at once, so each gets a part of the budget.
		cell.loadable = bins > 1 && kept.rows <= fits*bins/8
	}
	return cells, nil
}

// drain hands head, and then the rest of the capture, to use.
func (c *captureStream) drain(head segment, use func(segment) error) (err error) {
	for ; err == nil; head, err = c.chunk(c.chunkRows()) {
		if err := use(head); err != nil {
			return err
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
