package sample

import (
	"slices"

	"golang.org/x/sys/cpu"

	"bfkit/internal/linalg/kernel"
)

// decodeVectors is Decode for little-endian numbers of the types that recorders mostly
// write. It reports whether src is of one.
func decodeVectors(dst []float64, step int, src []byte, t Type) bool {
	count, short, scale := len(src)/t.Size, t.Kind == Int && t.Size == 2, 1.0
	if t.PCM {
		scale = 0x1p-15
	}
	switch {
	case cpu.IsBigEndian:
		return false
	case step == 1 && t.Kind == Float && t.Size == 4 && !t.PCM:
		kernel.Widen(count, dst, cast[float32](src))
	case step == 1 && short:
		kernel.Shorts(count, dst, cast[int16](src), scale)
	case step == 2 && short && len(dst) >= 2*count:
		kernel.RealShorts(count, cast[complex128](dst), cast[int16](src), scale)
	default:
		return false
	}
	return true
}

// encodeSingles is Encode from double precision to single.
func encodeSingles(scratch []byte, halves []float64, whole bool) []byte {
	if whole {
		b := slices.Grow(scratch[:0], 4*len(halves))[:4*len(halves)]
		kernel.Round(len(halves), cast[float32](b), halves)
		return b
	}
	b := slices.Grow(scratch[:0], 2*len(halves))[:2*len(halves)]
	kernel.RoundReal(len(halves)/2, cast[float32](b), cast[complex128](halves))
	return b
}
