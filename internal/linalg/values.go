package linalg

import (
	"math"
	"slices"
)

// Complex is a sample in either precision.
type Complex interface{ complex64 | complex128 }

// Convert returns src in another precision, using dst if it has the room.
func Convert[To, From Complex](dst []To, src []From) []To {
	dst = slices.Grow(dst[:0], len(src))[:len(src)]
	for i, v := range src {
		dst[i] = To(v)
	}
	return dst
}

// NotFinite reports whether v is NaN or infinite. It relies on 0·∞ and 0·NaN being
// NaN, which takes one branch in place of four.
func NotFinite(v complex128) bool { return math.IsNaN(0*real(v) + 0*imag(v)) }

// NotZero reports whether v ≠ 0.
func NotZero(v complex128) bool { return v != 0 }
