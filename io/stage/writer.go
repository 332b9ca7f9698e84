package stage

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// Writer writes a stage file. Nothing reaches the underlying writer before Close.
type Writer struct {
	w      io.Writer
	format Format
	bins   int
	cells  int
	stacks []*stack
}

// NewWriter returns a Writer of a file in format f.
//
// With bins = 0 the file holds one cell and has no leading axes. Otherwise
// cells arrive block by block, bins to a block, and wait in scratch space until
// Close knows how many blocks there are.
func NewWriter(w io.Writer, f Format, bins int) *Writer {
	return &Writer{w: w, format: f, bins: bins}
}

// Write adds a cell. Cells may differ in shape: the file takes the greatest
// length along each axis, and is padded with zeros.
//
// The one cell of a file without leading axes is not copied, and must not
// change before Close.
func (w *Writer) Write(c Cell) error {
	if len(c) == 0 {
		return errors.New("stage: a cell has no arrays")
	}
	if w.bins == 0 && w.cells > 0 {
		return errors.New("stage: a second cell for a file without leading axes")
	}
	if w.format == NPY {
		c = c[:1]
	}
	if w.cells == 0 {
		for _, a := range c {
			w.stacks = append(w.stacks, newStack(a, w.bins > 0))
		}
	}
	if len(c) != len(w.stacks) {
		return fmt.Errorf("stage: cell %d has %d arrays, and the first had %d", w.cells, len(c), len(w.stacks))
	}
	for i, a := range c {
		if err := w.stacks[i].add(a); err != nil {
			return err
		}
	}
	w.cells++
	return nil
}

// Close writes the file, with the JSON text meta and the shared arrays, and
// frees the scratch space. It does not close the underlying writer.
func (w *Writer) Close(meta string, shared ...Array) error {
	defer w.Discard()
	if err := w.complete(shared); err != nil {
		return err
	}
	out := bufio.NewWriterSize(w.w, 64<<10)
	var err error
	switch w.format {
	case NPY:
		err = writeNPY(out, w.stacks[0])
	case NPZ:
		err = writeNPZ(out, w.stacks, meta)
	case Parquet:
		err = writeParquet(out, w.stacks, meta)
	default:
		err = fmt.Errorf("stage: unknown format %q", w.format)
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

// complete fixes the leading axes, and adds the shared arrays.
func (w *Writer) complete(shared []Array) error {
	if len(w.stacks) == 0 {
		return errors.New("stage: no cell was written")
	}
	if w.bins > 0 {
		if w.cells%w.bins != 0 {
			return fmt.Errorf("stage: %d cells are no whole number of blocks of %d bins", w.cells, w.bins)
		}
		for _, s := range w.stacks {
			s.leading = []int{w.cells / w.bins, w.bins}
		}
	}
	for _, a := range shared {
		s := newStack(a, false)
		if err := s.add(a); err != nil {
			return err
		}
		w.stacks = append(w.stacks, s)
	}
	taken := map[string]bool{metaName: true}
	for _, s := range w.stacks {
		if taken[s.name] {
			return fmt.Errorf("stage: the name %q is taken", s.name)
		}
		taken[s.name] = true
	}
	return nil
}

// Discard frees the scratch space. It does nothing after Close.
func (w *Writer) Discard() {
	for _, s := range w.stacks {
		if s.spooled != nil {
			s.spooled.Close() // nothing in it is wanted any more
		}
	}
	w.stacks = nil
}
