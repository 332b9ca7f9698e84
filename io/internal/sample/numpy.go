package sample

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/sbinet/npyio/npy"

	"bfkit/internal/sys/fault"
)

// ParseNumPy returns the type with a NumPy type string such as "<c16". For
// anything but numbers, the error says what the array holds instead.
func ParseNumPy(descr string) (Type, error) {
	code := strings.TrimLeft(descr, "<>=|")
	t := Type{Kind: Float, Size: 2, BigEndian: strings.HasPrefix(descr, ">")}
	if code == "f2" || code == "float16" { // npyio has no half precision
		return t, nil
	}
	goType := npy.TypeFrom(code)
	if goType == nil {
		return Type{}, notNumbers(code)
	}
	t.Size = int(goType.Size())
	switch zero := reflect.Zero(goType); {
	case zero.CanInt():
		t.Kind = Int
	case zero.CanUint():
		t.Kind = Uint
	case zero.CanComplex():
		t.Complex, t.Size = true, t.Size/2
	case !zero.CanFloat():
		return Type{}, notNumbers(code)
	}
	return t, nil
}

func notNumbers(code string) error {
	begins := func(letters string) bool { return code != "" && strings.Contains(letters, code[:1]) }
	what := fmt.Sprintf("an array of the unknown type %.24q", code)
	switch {
	case begins("O") || code == "object":
		what = "an object array (pickled Python objects), which is never loaded"
	case begins("b?"):
		what = "a bool array, not numbers"
	case begins("USa"):
		what = "text, not numbers"
	case begins("Mm"):
		what = "dates or durations, not numbers"
	case code == "f12" || code == "f16" || code == "c24" || code == "c32":
		what = "long doubles, whose layout depends on the machine that wrote them"
	}
	return fault.WithHint(errors.New("holds "+what),
		"save the samples as one numeric array: numpy.save(name, numpy.asarray(x, dtype=complex))")
}
