package stage

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/table"
)

// The table has one row for each element, padding included: member by member,
// and in row-major order within each. An index that a member lacks is 0.
const (
	membersKey = "members"
	groupRows  = 1 << 17

	// maxExact is the greatest integer up to which a double holds them all.
	maxExact = 1 << 53
)

// indexNames are the columns between member and re. Those after j appear only if a member needs them.
var indexNames = []string{"block", "bin", "i", "j", "k", "l"}

// columnNames returns the columns of a table of cells that have at most rank axes.
func columnNames(rank int) ([]string, error) {
	if 2+rank > len(indexNames) {
		return nil, fmt.Errorf("a parquet stage file cannot hold an array of %d axes", rank)
	}
	return slices.Concat([]string{"member"}, indexNames[:2+max(rank, 2)], []string{"re", "im"}), nil
}

// indexShape returns the range of each of n index columns, for a member with the given axes.
func indexShape(leading, cell []int, n int) []int {
	shape := slices.Repeat([]int{1}, n)
	copy(shape, leading)
	copy(shape[2:], cell)
	return shape
}

func writeParquet(w io.Writer, stacks []*stack, meta string) error {
	var members []Member
	rank := 0
	for _, s := range stacks {
		members, rank = append(members, s.member()), max(rank, len(s.shape))
	}
	listing, err := json.Marshal(members)
	if err != nil {
		return err
	}
	names, err := columnNames(rank)
	if err != nil {
		return err
	}
	fields := make([]table.Field, len(names))
	for i, name := range names {
		fields[i] = table.Field{Name: name, Storage: table.Int64}
	}
	fields[0].Storage, fields[len(fields)-2].Storage, fields[len(fields)-1].Storage = table.String, table.Double, table.Double
	t, err := table.NewWriter(w, fields)
	if err != nil {
		return err
	}
	for _, s := range stacks {
		shape := indexShape(s.leading, s.shape, len(names)-3)
		index := make([]int, len(shape))
		if err := s.each(func(a Array) error { return writeRows(t, a, index, shape) }); err != nil {
			return err
		}
	}
	return t.Close(table.Pair{Key: table.MetaKey, Value: meta}, table.Pair{Key: membersKey, Value: string(listing)})
}

// writeRows writes the elements of a, and advances index past them.
func writeRows(t *table.Writer, a Array, index, shape []int) error {
	add := func(column int, v float64) { t.Fields[column].Numbers = append(t.Fields[column].Numbers, v) }
	for i := range a.length() {
		var v complex128
		switch {
		case a.Complex != nil:
			v = a.Complex[i]
		case a.Real != nil:
			v = complex(a.Real[i], 0)
		case a.Int[i] < -maxExact || a.Int[i] > maxExact:
			return fault.WithHint(fmt.Errorf("%s holds %d, which a double cannot", a.Name, a.Int[i]), "write an .npz file")
		default:
			v = complex(float64(a.Int[i]), 0)
		}
		t.Fields[0].Strings = append(t.Fields[0].Strings, a.Name)
		for axis, position := range index {
			add(1+axis, float64(position))
		}
		add(1+len(index), real(v))
		add(2+len(index), imag(v))
		advance(index, shape)
		if t.Pending() == groupRows {
			if err := t.Flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

// loadParquet checks every row, and copies each member to scratch space.
func (r *Reader) loadParquet(section *io.SectionReader) error {
	f, err := table.Open(section, section.Size())
	if err != nil {
		return err
	}
	least, _ := columnNames(0)
	_, lacking := findColumns(f, least)
	err = r.setMeta(f.Lookup(table.MetaKey))
	switch listed := f.Lookup(membersKey) != ""; {
	case errors.Is(err, ErrNotStage) && lacking == nil:
		return rewritten(errors.New("has the columns of a stage file, but has lost its metadata"))
	case err != nil:
		return err
	case !listed && lacking != nil: // a table of results
		return ErrNotStage
	}
	rank, err := r.listMembers(f)
	if err != nil {
		return rewritten(err)
	}
	rows, err := r.newRowReader(f, rank)
	if err != nil {
		return rewritten(err)
	}
	for i, m := range r.Members {
		scratch := r.newScratch()
		if err := rows.copyMember(scratch, i, m, r.leading(m)); err != nil {
			return err
		}
		r.sources[i].open = func() (io.Reader, error) { return scratch.Reader(), nil }
	}
	return nil
}

func rewritten(err error) error {
	return fault.WithHint(err, "a stage's table cannot be read back once it is filtered, sorted or stripped: give the file as bfkit wrote it")
}

// listMembers fills r.Members, and returns the most axes that a cell's array has.
func (r *Reader) listMembers(f *table.File) (rank int, err error) {
	var members []Member
	if err := json.Unmarshal([]byte(f.Lookup(membersKey)), &members); err != nil {
		return 0, errors.New("its metadata has no list of members")
	}
	total := 0
	for _, m := range members {
		if !slices.Contains([]Type{Complex, Real, Int}, m.Type) {
			return 0, fmt.Errorf("member %q has the unknown type %q", m.Name, m.Type)
		}
		if err := r.add(m, source{dtype: m.Type.stored()}); err != nil {
			return 0, err
		}
		rank, total = max(rank, len(m.Shape)-len(r.leading(m))), min(total+count(m.Shape), math.MaxInt/2)
	}
	if total != f.Rows {
		return 0, fmt.Errorf("has %d rows, but its members have %d elements", f.Rows, total)
	}
	return rank, nil
}

// findColumns returns the plain columns called names: text, and then numbers.
func findColumns(f *table.File, names []string) ([]*table.Column, error) {
	columns := make([]*table.Column, len(names))
	for i, name := range names {
		k := slices.IndexFunc(f.Columns, func(c *table.Column) bool {
			return c.Name == name && c.Depth() == 0 && (i == 0 && c.Kind == table.Text || i > 0 && c.Numeric())
		})
		if k < 0 {
			return nil, fmt.Errorf("column %q is missing, or of another type", name)
		}
		columns[i] = f.Columns[k]
	}
	return columns, nil
}

// rowReader reads the columns of a stage's table in step.
type rowReader struct {
	cursors []*table.Cursor[float64]
	values  [][batch]float64
	row     int
}

func (r *Reader) newRowReader(f *table.File, rank int) (*rowReader, error) {
	names, err := columnNames(rank)
	if err != nil {
		return nil, err
	}
	columns, err := findColumns(f, names)
	if err != nil {
		return nil, err
	}
	rows := &rowReader{values: make([][batch]float64, len(columns))}
	for _, c := range columns {
		rows.cursors = append(rows.cursors, table.NewCursor[float64](c, nil))
	}
	for _, m := range r.Members {
		rows.cursors[0].Labels = append(rows.cursors[0].Labels, m.Name)
	}
	return rows, nil
}

// copyMember encodes the next rows to w. They must be those of m, which is member number label.
func (t *rowReader) copyMember(w io.Writer, label int, m Member, leading []int) error {
	shape := indexShape(leading, m.Shape[len(leading):], len(t.cursors)-3)
	index := make([]int, len(shape))
	for left := count(m.Shape); left > 0; left -= batch {
		a := newArray(m.Name, m.Type, []int{min(left, batch)})
		for k, cursor := range t.cursors {
			if err := cursor.Read(t.values[k][:a.length()]); err != nil {
				return err
			}
		}
		for i := range a.length() {
			if !t.holds(i, label, index) || !a.set(i, t.values[len(index)+1][i], t.values[len(index)+2][i]) {
				return rewritten(fmt.Errorf("row %d is not element %v of the %s member %q", t.row, index, m.Type, m.Name))
			}
			advance(index, shape)
			t.row++
		}
		if err := encode(w, a); err != nil {
			return err
		}
	}
	return nil
}

// holds reports whether row i of the batch has the given member and index.
func (t *rowReader) holds(i, label int, index []int) bool {
	for axis, position := range index {
		if t.values[1+axis][i] != float64(position) {
			return false
		}
	}
	return t.values[0][i] == float64(label)
}

// set stores element i, and reports whether the type of a can hold it.
func (a Array) set(i int, re, im float64) bool {
	switch {
	case a.Complex != nil:
		a.Complex[i] = complex(re, im)
		return true
	case a.Real != nil:
		a.Real[i] = re
		return im == 0
	}
	a.Int[i] = int64(re)
	return im == 0 && re == math.Trunc(re) && math.Abs(re) <= maxExact
}
