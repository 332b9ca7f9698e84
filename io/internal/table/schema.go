package table

import (
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// maxDepth bounds the nesting of a schema.
const maxDepth = 32

// Kind is what a column holds, in words fit for a message.
type Kind string

// The kinds of column.
const (
	Float   Kind = "floats" // decimals too
	Integer Kind = "integers"
	Text    Kind = "text"
	Time    Kind = "times"
	Boolean Kind = "booleans"
	Map     Kind = "a map"
)

// Column is a leaf of the schema.
type Column struct {
	// Name is the path, joined by dots, without the levels that only spell a list.
	Name string
	Kind Kind
	// Single tells whether float32 holds every value exactly.
	Single bool
	// Bits is the width of an integer, and 0 for any other kind.
	Bits     int
	Unsigned bool

	file     *File
	index    int
	physical format.Type
	length   int    // of a fixed-length byte array
	defined  byte   // the definition level of a value that is not null
	lists    []byte // for each enclosing list, outermost first, the definition level of an element
	half     bool
	scale    int // of a decimal
}

// Numeric reports whether the column holds numbers.
func (c *Column) Numeric() bool { return c.Kind == Float || c.Kind == Integer }

// Depth returns how many lists enclose a value.
func (c *Column) Depth() int { return len(c.lists) }

// role is what a node's parent makes of it.
type role int

const (
	field       role = iota
	listBody         // the repeated child of a list
	listElement      // the only child of a list's body
)

// schemaWalk flattens a schema, which is stored depth first.
type schemaWalk struct {
	file    *File
	rest    []format.SchemaElement
	columns []*Column
}

// ancestry is what a node inherits.
type ancestry struct {
	path    []string
	lists   []byte
	defined byte
	depth   int
	inMap   bool
}

func columnsOf(f *File) ([]*Column, error) {
	if len(f.footer.Schema) == 0 {
		return nil, damaged("it has no schema")
	}
	w := schemaWalk{file: f, rest: f.footer.Schema[1:]}
	for range f.footer.Schema[0].NumChildren.V {
		if err := w.visit(ancestry{}, field); err != nil {
			return nil, err
		}
	}
	return w.columns, nil
}

func (w *schemaWalk) visit(a ancestry, as role) error {
	if a.depth++; len(w.rest) == 0 || a.depth > maxDepth {
		return damaged("the schema is incomplete, or nested more than %d deep", maxDepth)
	}
	e := &w.rest[0]
	w.rest = w.rest[1:]
	if as == field {
		a.path = append(slices.Clip(a.path), e.Name)
	}
	if e.RepetitionType.V != format.Required {
		a.defined++
	}
	if e.RepetitionType.V == format.Repeated {
		a.lists = append(slices.Clip(a.lists), a.defined)
	}
	if e.Type.Valid && e.NumChildren.V == 0 {
		w.columns = append(w.columns, w.leaf(e, a))
		return nil
	}
	children := field
	switch {
	case is[*format.ListType](e) || converted(e, deprecated.List):
		children = listBody
	case as == listBody && e.NumChildren.V == 1:
		children = listElement
	case is[*format.MapType](e) || converted(e, deprecated.Map, deprecated.MapKeyValue):
		a.inMap = true
	}
	for range e.NumChildren.V {
		if err := w.visit(a, children); err != nil {
			return err
		}
	}
	return nil
}

func (w *schemaWalk) leaf(e *format.SchemaElement, a ancestry) *Column {
	c := &Column{
		Name: strings.Join(a.path, "."), file: w.file, index: len(w.columns),
		physical: e.Type.V, length: int(e.TypeLength.V), defined: a.defined, lists: a.lists,
	}
	c.classify(e)
	if a.inMap {
		c.Kind = Map
	}
	return c
}

// classify reads the logical type of e, or the converted type that older writers give instead.
func (c *Column) classify(e *format.SchemaElement) {
	decimal, isDecimal := e.LogicalType.Value.(*format.DecimalType)
	integer, isInteger := e.LogicalType.Value.(*format.IntType)
	switch {
	case c.physical == format.Boolean:
		c.Kind = Boolean
	case c.physical == format.Int96, is[*format.TimestampType](e), is[*format.TimeType](e), is[*format.DateType](e),
		converted(e, deprecated.Date, deprecated.TimeMillis, deprecated.TimeMicros,
			deprecated.TimestampMillis, deprecated.TimestampMicros, deprecated.Interval):
		c.Kind = Time
	case isDecimal:
		c.Kind, c.scale = Float, int(decimal.Scale)
	case converted(e, deprecated.Decimal):
		c.Kind, c.scale = Float, int(e.Scale.V)
	case is[*format.Float16Type](e) && c.length == 2:
		c.Kind, c.half, c.Single = Float, true, true
	case c.physical == format.Float, c.physical == format.Double:
		c.Kind, c.Single = Float, c.physical == format.Float
	case c.physical == format.Int32, c.physical == format.Int64:
		c.Kind = Integer
		c.Unsigned = isInteger && !integer.IsSigned || converted(e, deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64)
		switch {
		case isInteger && integer.BitWidth <= 8, converted(e, deprecated.Int8, deprecated.Uint8):
			c.Bits = 8
		case isInteger && integer.BitWidth <= 16, converted(e, deprecated.Int16, deprecated.Uint16):
			c.Bits = 16
		case c.physical == format.Int32:
			c.Bits = 32
		default:
			c.Bits = 64
		}
		c.Single = c.Bits <= 16
	default:
		c.Kind = Text
	}
}

func is[T format.LogicalTypeValue](e *format.SchemaElement) bool {
	_, ok := e.LogicalType.Value.(T)
	return ok
}

func converted(e *format.SchemaElement, types ...deprecated.ConvertedType) bool {
	return e.ConvertedType.Valid && slices.Contains(types, e.ConvertedType.V)
}
