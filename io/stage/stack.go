package stage

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"bfkit/internal/sys/spool"
)

// stack collects one member from every cell.
type stack struct {
	name    string
	typ     Type          // "" until a cell shows it
	leading []int         // (blocks, bins), or empty
	shape   []int         // the greatest of any cell
	only    Array         // the member, if spooled is nil
	spooled *spool.Buffer // each cell's shape, and then its elements
	head    []byte        // the last cell's shape, as spooled
}

func newStack(first Array, many bool) *stack {
	s := &stack{name: first.Name, shape: make([]int, len(first.Shape))}
	if many {
		s.spooled = new(spool.Buffer)
	}
	return s
}

func (s *stack) member() Member {
	return Member{Name: s.name, Type: cmp.Or(s.typ, Real), Shape: append(append([]int{}, s.leading...), s.shape...)}
}

func (s *stack) add(a Array) error {
	t := a.elementType()
	s.typ = cmp.Or(s.typ, t)
	if a.Name != s.name || len(a.Shape) != len(s.shape) || t != "" && t != s.typ {
		return fmt.Errorf("stage: %s %s of rank %d stands where the first cell had %s %s of rank %d",
			t, a.Name, len(a.Shape), s.typ, s.name, len(s.shape))
	}
	if n := count(a.Shape); n != a.length() || n != max(len(a.Complex), len(a.Real), len(a.Int)) {
		return fmt.Errorf("stage: %s has shape %v and %d elements", a.Name, a.Shape, a.length())
	}
	s.head = s.head[:0]
	for i, axis := range a.Shape {
		s.shape[i] = max(s.shape[i], axis)
		s.head = binary.AppendUvarint(s.head, uint64(axis))
	}
	if s.spooled == nil {
		s.only = a
		return nil
	}
	if _, err := s.spooled.Write(s.head); err != nil {
		return err
	}
	return encode(s.spooled, a)
}

// each calls do with the member of every cell in turn, padded.
func (s *stack) each(do func(Array) error) error {
	if s.spooled == nil {
		return do(s.only)
	}
	return s.eachSpooled(func(shape []int, r *bufio.Reader) error {
		a := newArray(s.name, s.typ, shape)
		if err := decode(a, r, s.typ.stored()); err != nil {
			return err
		}
		return do(a.padded(s.shape))
	})
}

// eachSpooled calls do with the shape of every cell in turn, and a reader that stands at its elements.
func (s *stack) eachSpooled(do func(shape []int, r *bufio.Reader) error) error {
	r := bufio.NewReaderSize(s.spooled.Reader(), 64<<10)
	shape := slices.Clone(s.shape)
	for range count(s.leading) {
		for i := range shape {
			axis, err := binary.ReadUvarint(r)
			if err != nil {
				return err
			}
			shape[i] = int(axis)
		}
		if err := do(shape, r); err != nil {
			return err
		}
	}
	return nil
}

// encode writes the elements of every cell, padded. They are spooled as they are to be written.
func (s *stack) encode(w io.Writer) error {
	if s.spooled == nil {
		return encode(w, s.only)
	}
	out := bufio.NewWriterSize(w, 64<<10)
	err := s.eachSpooled(func(shape []int, r *bufio.Reader) error {
		return copyPadded(out, r, s.shape, shape, s.typ.stored().Width())
	})
	return cmp.Or(err, out.Flush())
}

// copyPadded copies an array of shape inner, whose elements have so many bytes, into the corner of one of shape outer.
func copyPadded(w *bufio.Writer, r *bufio.Reader, outer, inner []int, width int) error {
	left, padding := count(inner)*width, (count(outer)-count(inner))*width
	if len(inner) > 1 && !slices.Equal(outer[1:], inner[1:]) {
		for range inner[0] {
			if err := copyPadded(w, r, outer[1:], inner[1:], width); err != nil {
				return err
			}
		}
		left, padding = 0, (outer[0]-inner[0])*count(outer[1:])*width
	}
	for left > 0 {
		some, err := r.Peek(min(left, r.Size()))
		if err != nil {
			return err
		}
		if _, err := w.Write(some); err != nil {
			return err
		}
		done, _ := r.Discard(len(some)) // they are buffered
		left -= done
	}
	var err error
	for ; padding > 0 && err == nil; padding-- {
		err = w.WriteByte(0)
	}
	return err
}
