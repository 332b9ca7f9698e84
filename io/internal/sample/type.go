// Package sample describes how a file stores one number, and decodes it.
package sample

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"bfkit/internal/sys/fault"
)

// Kind is the letter that NumPy and SigMF both use for a class of numbers.
type Kind byte

// The kinds.
const (
	Int   Kind = 'i'
	Uint  Kind = 'u'
	Float Kind = 'f'
)

// Type is the encoding of one real number, or of one I/Q pair.
type Type struct {
	Kind      Kind
	Size      int // bytes in a real number, or in each half of a pair
	BigEndian bool
	Complex   bool
	PCM       bool // an integer's full range stands for [-1, 1)
}

// Width returns the number of bytes in one value.
func (t Type) Width() int {
	if t.Complex {
		return 2 * t.Size
	}
	return t.Size
}

// Single reports whether float32 holds every value exactly.
func (t Type) Single() bool { return t.Size <= 3 || t.Kind == Float && t.Size == 4 }

// String returns words such as "complex64" or "big-endian int16 I/Q".
func (t Type) String() string {
	name := map[Kind]string{Int: "int", Uint: "uint", Float: "float"}[t.Kind] + strconv.Itoa(8*t.Size)
	switch {
	case t.Complex && t.Kind == Float && t.Size > 2:
		name = "complex" + strconv.Itoa(16*t.Size)
	case t.Complex:
		name += " I/Q"
	}
	if t.BigEndian && t.Size > 1 {
		return "big-endian " + name
	}
	return name
}

var sigmfName = regexp.MustCompile(`^([rc])(f32|f64|[iu](?:8|16|32))(_le|_be)?$`)

// ParseSigMF returns the type with a SigMF name such as "ci16_le".
func ParseSigMF(name string) (Type, error) {
	m := sigmfName.FindStringSubmatch(strings.ToLower(name))
	if m == nil {
		return Type{}, fault.WithHint(fmt.Errorf("%.40q is not a SigMF datatype", name),
			"a datatype is c (I/Q) or r (real); then f32, f64, i32, i16, i8, u32, u16 or u8; then _le or _be above 8 bits: ci16_le, rf32_le, cu8")
	}
	bits, _ := strconv.Atoi(m[2][1:]) // the pattern admits only digits
	if bits > 8 && m[3] == "" {
		return Type{}, fault.WithHint(fmt.Errorf("the datatype %q gives no byte order", name),
			"write %s_le, as most recorders store it, or %[1]s_be", name)
	}
	return Type{Kind: Kind(m[2][0]), Size: bits / 8, BigEndian: m[3] == "_be", Complex: m[1] == "c"}, nil
}
