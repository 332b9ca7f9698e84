package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/format"
)

// plainDictionary is the old name of format.RLEDictionary, which Spark and DuckDB still write.
const plainDictionary format.Encoding = 2

// Cursor reads a column as numbers, and holds one page of it at a time.
// Cursors may run concurrently.
type Cursor[T Number] struct {
	// Labels gives numbers to text: a value reads as its index here, or −1.
	Labels []string

	column  *Column
	shape   Shape
	pattern []byte // the repetition levels of a whole row

	group int // the next row group
	chunk chunk
	left  int // numbers still to come from this row group
	done  int // numbers returned so far
	nulls int // NaNs still owed for a null

	levels     levels
	entry      int // the next of levels
	page       []T
	values     []T // the unread part of page
	dictionary []T
}

// NewCursor returns a cursor at the first row of c, whose rows must all have the given shape.
func NewCursor[T Number](c *Column, shape Shape) *Cursor[T] {
	return &Cursor[T]{column: c, shape: shape, pattern: shape.pattern()}
}

// Read fills dst with the next numbers, row by row. A null is NaN, and a null
// list is as many as it stands for. To read past the last row is an error.
func (c *Cursor[T]) Read(dst []T) (err error) {
	defer recoverTo(&err)
	for len(dst) > 0 && err == nil {
		switch {
		case c.left == 0:
			err = c.nextGroup()
		case c.nulls == 0 && c.entry == c.levels.entries:
			err = c.nextPage()
		default:
			var n int
			n, err = c.take(dst[:min(len(dst), c.left)])
			dst, c.left, c.done = dst[n:], c.left-n, c.done+n
			if err == nil && c.left == 0 && (c.entry < c.levels.entries || c.chunk.entries > 0) {
				err = c.ragged(c.done - 1)
			}
		}
	}
	return err
}

// take fills as much of dst as it can from the current page.
func (c *Cursor[T]) take(dst []T) (int, error) {
	if c.nulls > 0 {
		n := min(c.nulls, len(dst))
		for i := range n {
			dst[i] = T(math.NaN())
		}
		c.nulls -= n
		return n, nil
	}
	n := min(len(dst), c.levels.entries-c.entry)
	if c.column.Depth() > 0 {
		n = min(n, len(c.pattern)-c.done%len(c.pattern))
	}
	if len(c.values) < c.levels.entries-c.entry { // nulls lie ahead
		for i, level := range c.levels.definition[c.entry:][:n] {
			if level != c.column.defined {
				n = i
				break
			}
		}
	}
	if err := c.checkPlaces(max(n, 1)); err != nil {
		return 0, err
	}
	if n == 0 {
		return 0, c.takeNull()
	}
	copy(dst, c.values[:n])
	c.values, c.entry = c.values[n:], c.entry+n
	return n, nil
}

// checkPlaces checks that the next n entries start lists where the shape does.
func (c *Cursor[T]) checkPlaces(n int) error {
	if c.column.Depth() == 0 {
		return nil
	}
	place := c.done % len(c.pattern)
	got := c.levels.repetition[c.entry:][:n]
	switch {
	case bytes.Equal(got, c.pattern[place:][:n]):
		return nil
	case place == 0 && got[0] != 0: // the row before is too long
		return c.ragged(c.done - 1)
	}
	return c.ragged(c.done)
}

// takeNull consumes an entry that is no value.
func (c *Cursor[T]) takeNull() error {
	level := c.levels.definition[c.entry]
	c.entry++
	c.nulls = 1
	for depth, element := range c.column.lists {
		if level == element-1 { // an empty list
			return c.ragged(c.done)
		}
		if level < element {
			c.nulls = c.shape[depth:].Size()
			break
		}
	}
	return nil
}

func (c *Cursor[T]) ragged(position int) error {
	return c.column.ragged(max(position, 0)/len(c.pattern), c.shape)
}

func (c *Cursor[T]) nextGroup() (err error) {
	groups := c.column.file.footer.RowGroups
	if c.group == len(groups) {
		return io.ErrUnexpectedEOF
	}
	c.chunk, err = c.column.chunk(c.group)
	c.left = int(groups[c.group].NumRows) * len(c.pattern)
	c.dictionary = c.dictionary[:0]
	c.group++
	return err
}

func (c *Cursor[T]) nextPage() error {
	if c.chunk.entries == 0 {
		return c.ragged(c.done)
	}
	s := scratchPool.Get().(*scratch)
	defer scratchPool.Put(s)
	p, err := c.chunk.next(s, &c.levels)
	if err != nil {
		return err
	}
	switch {
	case p.dictionary:
		c.dictionary, err = c.decode(c.dictionary, p, s)
	case p.encoding == format.RLEDictionary || p.encoding == plainDictionary:
		c.page, err = lookUp(c.page, c.dictionary, p, s)
	default:
		c.page, err = c.decode(c.page, p, s)
	}
	if !p.dictionary {
		c.values, c.entry = c.page, 0
	}
	switch {
	case errors.Is(err, encoding.ErrNotSupported):
		return c.column.unsupported(fmt.Sprintf("the encoding %v for %v", p.encoding, c.column.physical))
	case err != nil:
		return c.chunk.damaged(err.Error())
	}
	return nil
}
