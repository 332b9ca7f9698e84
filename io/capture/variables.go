package capture

import (
	"fmt"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
)

// Limits on the variables of a MAT file, with all that is inside them.
const (
	maxVariables = 10000
	maxNesting   = 16
)

var errTooManyVariables = fault.WithHint(
	fmt.Errorf("has over %d variables, cells and fields, or nests them over %d deep, which is the limit", maxVariables, maxNesting),
	"in MATLAB, put the samples in a plain matrix x, and save('capture.mat', 'x')")

// openVariable opens the MATLAB variable with a name, or the lone array. Cells and
// arrays of structs are looked into only if the name leads there, or if there is no
// array outside them.
func openVariable(all []candidate, name string) (*array, error) {
	name = strings.ReplaceAll(name, " ", "")
	outside := slices.ContainsFunc(all, func(c candidate) bool { return c.rank() > 0 && (name == "" || within(c.name, name)) })
	for depth := 0; ; depth++ {
		var next []candidate
		entered := false
		for _, c := range all {
			if c.inside == nil || outside || name != "" && !within(name, c.name) && !within(c.name, name) {
				next = append(next, c)
				continue
			}
			inside, err := c.inside()
			if err != nil {
				return nil, err
			}
			if next, entered = append(next, inside...), true; len(next) > maxVariables || depth == maxNesting {
				return nil, errTooManyVariables
			}
			if len(inside) == 0 {
				next = append(next, candidate{name: c.name, what: c.what, shape: c.shape})
			}
		}
		if all = next; !entered {
			break
		}
	}
	i, err := choose(all, name)
	if err != nil {
		return nil, err
	}
	if all[i].open == nil {
		return nil, fault.WithHint(fmt.Errorf("variable %q (%s) is not a full array of numbers", all[i].name, all[i].words()),
			"in MATLAB, put the samples in a plain matrix x, and save('capture.mat', 'x', '-v7')")
	}
	a, err := all[i].open()
	if err != nil {
		return nil, err
	}
	a.source = "variable " + printable(all[i].name)
	return a, nil
}

// within reports whether name is that of a variable, or of a field or a cell in it.
func within(name, variable string) bool {
	rest, found := strings.CutPrefix(name, variable)
	return found && (rest == "" || strings.Contains(".{(", rest[:1]))
}
