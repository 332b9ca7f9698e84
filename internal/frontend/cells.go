package frontend

import (
	"errors"
	"io"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/scatter"
)

// DefaultMemory is the budget for snapshots, in bytes, when none is given.
const DefaultMemory = 256 << 20

// workingBytes is the memory that a sample takes while its scatter is
// estimated in memory: itself, and the estimator's two copies.
const workingBytes = 3 * 16

// Cell is the snapshots of one block in one bin. It either holds them, or streams them.
type Cell struct {
	Block, Bin int

	Training *mat.CDense  // to design beams from
	Own      []complex128 // the rows that are this block's own, to form beams of

	Stream   scatter.Source // in place of those, if they are over the memory budget
	Loadable bool           // the stream alone fits in the budget

	lastOf *block // of which it is the last cell, or nil
}

// block is the memory of a block's cells. Those of the next block may need it too.
type block struct {
	Segment
	capture *Capture
	users   int
}

func (b *block) release() {
	if b == nil {
		return
	}
	if b.users--; b.users == 0 {
		b.capture.Recycle(b.Segment)
	}
}

// Done says that the snapshots of this cell, and of those before it, will not be used again.
// It must not overlap a call of Splitter.Next.
func (c *Cell) Done() { c.lastOf.release() }

func (c *Cell) hold(training, own []complex128, sensors int) {
	c.Training, c.Own = mat.NewCDense(len(training)/sensors, sensors, training), own
}

// Load reads the stream of a Loadable cell into Training and Own.
func (c *Cell) Load() error {
	rows, sensors := c.Stream.Dims()
	data := make([]complex128, rows*sensors)
	if _, err := c.Stream.Read(data); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	c.hold(data, data, sensors)
	return nil
}

// Splitter cuts a capture into cells.
type Splitter struct {
	capture  *Capture
	budget   int64
	pending  []*Cell // the rest of the last block read
	blocks   int     // read so far
	previous *block
}

// Split returns the cells of c. A capture that is one block is streamed if it
// would take more than budget bytes.
func (c *Capture) Split(budget int64) *Splitter { return &Splitter{capture: c, budget: budget} }

// Next returns the cells in the order of block and then bin, and then io.EOF.
func (s *Splitter) Next() (_ *Cell, err error) {
	if len(s.pending) == 0 {
		switch {
		case s.capture.framing.Block > 0:
			s.pending, err = s.nextBlock()
		case s.blocks == 0:
			s.pending, err = s.wholeCapture()
		default:
			err = io.EOF
		}
		if err != nil {
			return nil, err
		}
		s.blocks++
	}
	cell := s.pending[0]
	s.pending[0], s.pending = nil, s.pending[1:]
	return cell, nil
}

// nextBlock reads the cells of a block. A short last block is trained on the
// end of the one before it too, since a few snapshots would cancel the signal.
func (s *Splitter) nextBlock() ([]*Cell, error) {
	own, err := s.capture.Next(s.capture.framing.Block)
	if err != nil {
		return nil, err
	}
	cells := make([]*Cell, len(own.Bins))
	for bin, training := range own.Bins {
		if s.previous != nil && own.Rows < s.previous.Rows {
			training = slices.Concat(s.previous.Bins[bin][len(training):], training)
		}
		cells[bin] = &Cell{Block: s.blocks, Bin: bin}
		cells[bin].hold(training, own.Bins[bin], s.capture.Sensors)
	}
	s.previous.release()
	s.previous = &block{Segment: own, capture: s.capture, users: 2}
	cells[len(cells)-1].lastOf = s.previous
	return cells, nil
}

// wholeCapture reads a capture that is one block. Its cells hold their
// snapshots if the memory budget allows, and otherwise a way to read them again.
func (s *Splitter) wholeCapture() ([]*Cell, error) {
	c, bins := s.capture, max(1, s.capture.framing.Bins)
	fits := int(s.budget / workingBytes / int64(c.Sensors*bins))
	cells := make([]*Cell, bins)
	for bin := range cells {
		cells[bin] = &Cell{Bin: bin}
	}
	first := fits + 1
	if c.Snapshots >= 0 && c.framing.rows(c.Snapshots) > fits {
		first = c.ChunkRows()
	}
	head, err := c.Next(first)
	if err != nil {
		return nil, err
	}
	if head.Rows <= fits && head.Rows < first {
		for bin, cell := range cells {
			cell.hold(head.Bins[bin], head.Bins[bin], c.Sensors)
		}
		return cells, nil
	}
	if c.analyser == nil && c.CanRewind() {
		cells[0].Stream = replayed{c}
		return cells, c.Drain(head, func(Segment) error { return nil })
	}
	kept := &tiles{file: &c.scratch, sensors: c.Sensors, single: c.Single}
	if err := c.Drain(head, kept.add); err != nil {
		return nil, err
	}
	for bin, cell := range cells {
		cell.Stream = &tileReader{tiles: kept, bin: bin}
		// Several bins are worked on at once, so each gets a part of the budget.
		cell.Loadable = bins > 1 && kept.rows <= fits*bins/8
	}
	return cells, nil
}
