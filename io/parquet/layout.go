package parquet

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/table"
)

// maxSensors bounds a row. It is generous, since a caller may take rows for sensors.
const maxSensors = 1 << 22

// layout tells where a file keeps each sensor.
type layout struct {
	columns  []*table.Column
	shapes   []table.Shape // of each column
	sensors  []sensor
	warnings []string
}

// sensor has its number for row j at j·stride + offset in each of its columns.
type sensor struct {
	name   string
	re, im part
	stride int
}

type part struct {
	column int // in layout.columns, or −1 for the imaginary part of a real sensor
	offset int
}

func findLayout(f *table.File, entries []string) (layout, error) {
	var l layout
	err := l.find(f, entries)
	if err != nil && fault.Hint(err) == "" {
		var described []string
		for _, c := range f.Columns {
			described = append(described, describe(c))
		}
		err = fault.WithHint(fmt.Errorf("%w; the columns are %s", err, abridge(described)),
			"name the sensors' columns with --columns, in order, as in --columns a,b,c or --columns 'ch*'")
	}
	return l, err
}

func (l *layout) find(f *table.File, entries []string) error {
	var groups, leftOut []group
	var err error
	if len(entries) > 0 {
		groups, err = pick(f, entries)
	} else {
		groups, leftOut, err = guess(f)
	}
	if err != nil {
		return err
	}
	if len(leftOut) > 0 {
		var names []string
		for _, g := range leftOut {
			names = append(names, strconv.Quote(g.name))
		}
		l.warnings = append(l.warnings, fmt.Sprintf("left out %s as no sensor's data; --columns picks the columns", abridge(names)))
	}
	// A list of names is the user's own order. A pattern follows the file's.
	if len(entries) == 0 || len(entries) == 1 && !columnRange().MatchString(entries[0]) {
		l.warnings = append(l.warnings, checkOrder(groups)...)
	}
	for _, g := range groups {
		if err := l.add(g, len(groups) > 1); err != nil {
			return err
		}
	}
	isReal := func(s sensor) bool { return s.im.column < 0 }
	if i := slices.IndexFunc(l.sensors, isReal); i >= 0 && slices.ContainsFunc(l.sensors, func(s sensor) bool { return !isReal(s) }) {
		return fmt.Errorf("column %q has no partner, and the others are complex", l.columns[l.sensors[i].re.column].Name)
	}
	if len(entries) == 0 && len(groups) > 1 && len(l.sensors) > len(groups) {
		return errors.New("the layout is ambiguous: several columns hold lists")
	}
	return nil
}

// add appends the sensors of g, which is one of several groups or stands alone.
func (l *layout) add(g group, several bool) error {
	first := len(l.columns)
	for _, c := range g.columns() {
		shape, err := c.Shape()
		if err != nil {
			return err
		}
		l.columns, l.shapes = append(l.columns, c), append(l.shapes, shape)
	}
	shape := l.shapes[first]
	re, im, step := part{first, 0}, part{-1, 0}, 1
	switch {
	case g.im != nil && !slices.Equal(shape, l.shapes[first+1]):
		return fmt.Errorf("the halves %q and %q hold %d and %d values a row", g.re.Name, g.im.Name, shape.Size(), l.shapes[first+1].Size())
	case len(shape) > 2, len(shape) == 2 && (g.im != nil || shape[1] != 2):
		return fmt.Errorf("column %q holds nested lists of %v, which are no list of [re, im] pairs", g.re.Name, shape)
	case len(l.sensors)+shape.Size() > maxSensors:
		return fmt.Errorf("a row holds more than %d values", maxSensors)
	case g.im != nil:
		im.column = first + 1
	case len(shape) == 2:
		im, step = part{first, 1}, 2
	case len(shape) == 1 && interleaved(g.name, shape[0], several):
		im, step = part{first, 1}, 2
		if first == 0 {
			l.warnings = append(l.warnings, fmt.Sprintf("took the lists of %q for real and imaginary parts in turn", g.name))
		}
	}
	for i := range shape.Size() / step {
		name := g.name
		if shape.Size() > step {
			name = fmt.Sprintf("%s[%d]", name, i)
		}
		l.sensors = append(l.sensors, sensor{name, re, im, shape.Size()})
		re.offset, im.offset = re.offset+step, im.offset+step
	}
	return nil
}

// interleaved reports whether a flat list holds re, im, re, im: it is called
// iq, or it is a numbered column of two values.
func interleaved(name string, length int, several bool) bool {
	return length%2 == 0 && slices.Contains(strings.Fields(wordsOf(name)), "iq") ||
		length == 2 && several && digits().MatchString(name)
}

// describe quotes the name of c, and says what it holds unless that is floats.
func describe(c *table.Column) string {
	switch {
	case c.Depth() > 0 && c.Kind != table.Map:
		return fmt.Sprintf("%q (lists of %s)", c.Name, c.Kind)
	case c.Kind != table.Float:
		return fmt.Sprintf("%q (%s)", c.Name, c.Kind)
	}
	return strconv.Quote(c.Name)
}

// abridge joins items, leaving out the middle of a long list.
func abridge(items []string) string {
	const head, tail = 20, 6
	if skipped := len(items) - head - tail; skipped > 1 {
		items = slices.Concat(items[:head], []string{fmt.Sprintf("… %d more …", skipped)}, items[len(items)-tail:])
	}
	return strings.Join(items, ", ")
}
