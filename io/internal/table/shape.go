package table

import (
	"fmt"
	"strconv"
	"strings"

	"bfkit/internal/sys/fault"
)

// maxRow bounds the numbers that one row of a column holds.
const maxRow = 1 << 22

// Shape holds the lengths of the lists in a row, outermost first. It is empty for a plain column.
type Shape []int

// Size returns how many numbers a row holds.
func (s Shape) Size() int {
	n := 1
	for _, length := range s {
		n *= length
	}
	return n
}

func (s Shape) String() string {
	lengths := make([]string, len(s))
	for i, length := range s {
		lengths[i] = strconv.Itoa(length)
	}
	return strings.Join(lengths, " × ")
}

// pattern returns the repetition level of each number of a row.
func (s Shape) pattern() []byte {
	levels := make([]byte, s.Size())
	for depth := len(s); depth >= 0; depth-- {
		for i, step := 0, s[depth:].Size(); i < len(levels); i += step {
			levels[i] = byte(depth)
		}
	}
	return levels
}

// Shape returns the shape of the first row whose list is neither null nor empty.
func (c *Column) Shape() (shape Shape, err error) {
	if c.Depth() == 0 {
		return nil, nil
	}
	defer recoverTo(&err)
	m := measurer{index: make([]int, c.Depth()), element: c.lists[0]}
	var s scratch
	for group := 0; group < len(c.file.footer.RowGroups) && m.shape == nil; group++ {
		k, err := c.chunk(group)
		for err == nil && k.entries > 0 && !m.complete {
			var l levels
			if _, err = k.next(&s, &l); err == nil {
				m.add(l)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	if m.shape == nil {
		return nil, fault.WithHint(fmt.Errorf("column %q holds only empty or null lists", c.Name), "pick other columns with --columns")
	}
	for depth := range m.shape {
		if m.shape[:depth+1].Size() > maxRow {
			return nil, fault.WithHint(fmt.Errorf("column %q has lists of %v numbers, and the limit is %d", c.Name, m.shape, maxRow),
				"write one row for each snapshot")
		}
	}
	return m.shape, nil
}

// measurer finds the shape of the first row that has an element.
type measurer struct {
	element  byte // the definition level of an element of the outermost list
	index    []int
	shape    Shape
	complete bool
}

func (m *measurer) add(l levels) {
	for i, depth := range l.repetition {
		switch {
		case m.shape == nil && l.definition[i] < m.element:
			continue
		case m.shape == nil:
			m.shape = make(Shape, len(m.index))
		case depth == 0:
			m.complete = true
			return
		default:
			m.index[depth-1]++
			clear(m.index[depth:])
		}
		for axis, index := range m.index {
			m.shape[axis] = max(m.shape[axis], index+1)
		}
	}
}

func (c *Column) ragged(row int, shape Shape) error {
	return fault.WithHint(fmt.Errorf("column %q has ragged lists: row %d does not hold the %v values of the first list", c.Name, row, shape),
		"every row needs one value for each sensor: pad or drop the rows that differ")
}
