package mat

import (
	"bytes"
	"fmt"
	"slices"
)

var errTooDeep = fmt.Errorf("the structs and cells in the MAT file nest deeper than the limit of %d", maxDepth)

// elements lists the contents of v, a cell array or an array of structs, which are in rest.
func (l *lister) elements(s *scanner, rest element, v *Variable, depth int) error {
	if v.length() > maxVariables {
		return fmt.Errorf("it has more elements than the limit of %d", maxVariables)
	}
	if v.Class == "struct" {
		return l.fields(s, rest, v.length(), func(i int64) string { return fmt.Sprintf("%s(%d)", v.Name, i+1) }, depth)
	}
	for i := range v.length() {
		if err := l.next(s, &rest, fmt.Sprintf("%s{%d}", v.Name, i+1), depth); err != nil {
			return err
		}
	}
	return nil
}

// fields lists the fields of so many structs, the i-th of which is called name(i).
func (l *lister) fields(s *scanner, rest element, structs int64, name func(i int64) string, depth int) error {
	width, err := s.takeInts(&rest, "the length of field names", 1)
	if err != nil {
		return err
	}
	_, names, err := s.take(&rest, "a list of field names", maxVariables*64)
	if err != nil || len(names) == 0 {
		return err
	}
	if width[0] < 1 || width[0] > maxName+1 {
		return damaged("field names claim to be %d bytes long", width[0])
	}
	for i := range structs {
		for padded := range slices.Chunk(names, width[0]) {
			field, _, _ := bytes.Cut(padded, []byte{0})
			if err := l.next(s, &rest, name(i)+"."+string(field), depth); err != nil {
				return err
			}
		}
	}
	return nil
}

// next lists the first array in rest, and moves rest past it.
func (l *lister) next(s *scanner, rest *element, name string, depth int) error {
	if depth == maxDepth {
		return errTooDeep
	}
	e, err := s.element(rest.start, rest.end)
	if err != nil {
		return err
	}
	rest.start = e.next
	return l.matrix(s, e, name, depth+1)
}
