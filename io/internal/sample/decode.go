package sample

import (
	"encoding/binary"
	"math"
	"slices"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Real is the type of half a complex number.
type Real interface{ float32 | float64 }

// Halves64 returns z's memory as real and imaginary parts in turn.
func Halves64(z []complex64) []float32 { return cast[float32](z) }

// Halves128 returns z's memory as real and imaginary parts in turn.
func Halves128(z []complex128) []float64 { return cast[float64](z) }

// Memory returns x's memory if values of type t are laid out just as F is, so
// that they can be read or written in place. Otherwise it returns nil.
func Memory[F Real](x []F, t Type) []byte {
	if t.Kind != Float || t.BigEndian != cpu.IsBigEndian || uintptr(t.Size) != unsafe.Sizeof(F(0)) {
		return nil
	}
	return cast[byte](x)
}

func cast[To, From byte | int16 | float32 | float64 | complex64 | complex128](s []From) []To {
	n := uintptr(len(s)) * unsafe.Sizeof(From(0)) / unsafe.Sizeof(To(0))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), n)
}

// Decode stores the i-th real number of src in dst[i·step]. An I/Q pair counts
// as two numbers. A big-endian src is overwritten.
func Decode[F Real](dst []F, step int, src []byte, t Type) {
	if t.BigEndian {
		for number := range slices.Chunk(src, t.Size) {
			slices.Reverse(number)
		}
	}
	if unsafe.Sizeof(F(0)) == 8 && decodeVectors(cast[float64](dst), step, src, t) {
		return
	}
	switch t.Kind {
	case Float:
		decodeFloats(dst, step, src, t.Size)
	case Int:
		decodeInts(dst, step, src, t.Size)
	case Uint:
		decodeUints(dst, step, src, t.Size)
	}
	if t.PCM {
		scalePCM(dst, step, len(src)/t.Size, t)
	}
}

var le = binary.LittleEndian

func decodeFloats[F Real](dst []F, step int, src []byte, size int) {
	switch size {
	case 2:
		for i := range len(src) / 2 {
			dst[i*step] = F(Half(le.Uint16(src[2*i:])))
		}
	case 4:
		for i := range len(src) / 4 {
			dst[i*step] = F(math.Float32frombits(le.Uint32(src[4*i : 4*i+4])))
		}
	case 8:
		for i := range len(src) / 8 {
			dst[i*step] = F(math.Float64frombits(le.Uint64(src[8*i : 8*i+8])))
		}
	}
}

// Half converts an IEEE 754 binary16 number.
func Half(bits uint16) float32 {
	sign, rest := uint32(bits&0x8000)<<16, uint32(bits&0x7fff)<<13
	if bits&0x7c00 == 0x7c00 { // infinity or NaN
		return math.Float32frombits(sign | 0x7f800000 | rest)
	}
	// The product moves the exponent's bias from 15 to 127, subnormals included.
	return math.Float32frombits(sign|rest) * 0x1p112
}

func decodeInts[F Real](dst []F, step int, src []byte, size int) {
	switch size {
	case 1:
		for i, b := range src {
			dst[i*step] = F(int8(b))
		}
	case 2:
		for i := range len(src) / 2 {
			dst[i*step] = F(int16(le.Uint16(src[2*i : 2*i+2])))
		}
	case 3:
		for i := range len(src) / 3 {
			dst[i*step] = F(int32(le.Uint16(src[3*i:])) | int32(int8(src[3*i+2]))<<16)
		}
	case 4:
		for i := range len(src) / 4 {
			dst[i*step] = F(int32(le.Uint32(src[4*i:])))
		}
	case 8:
		for i := range len(src) / 8 {
			dst[i*step] = F(int64(le.Uint64(src[8*i:])))
		}
	}
}

func decodeUints[F Real](dst []F, step int, src []byte, size int) {
	switch size {
	case 1:
		for i, b := range src {
			dst[i*step] = F(b)
		}
	case 2:
		for i := range len(src) / 2 {
			dst[i*step] = F(le.Uint16(src[2*i:]))
		}
	case 4:
		for i := range len(src) / 4 {
			dst[i*step] = F(le.Uint32(src[4*i:]))
		}
	case 8:
		for i := range len(src) / 8 {
			dst[i*step] = F(le.Uint64(src[8*i:]))
		}
	}
}

// scalePCM maps the full range of n decoded integers to [-1, 1).
func scalePCM[F Real](x []F, step, n int, t Type) {
	scale, middle := F(math.Ldexp(1, 1-8*t.Size)), F(0)
	if t.Kind == Uint {
		middle = 1 / scale
	}
	for i := range n {
		x[i*step] = (x[i*step] - middle) * scale
	}
}

// Encode returns complex numbers, given as their halves, as little-endian floats
// of type t. The result is halves' own memory if that will do, and otherwise
// overwrites scratch.
func Encode[F Real](scratch []byte, halves []F, t Type) []byte {
	step := 2
	if t.Complex {
		if memory := Memory(halves, t); memory != nil {
			return memory
		}
		step = 1
	}
	if unsafe.Sizeof(F(0)) == 8 && t.Size == 4 && !cpu.IsBigEndian {
		return encodeSingles(scratch, cast[float64](halves), t.Complex)
	}
	b := scratch[:0]
	for i := 0; i < len(halves); i += step {
		if t.Size == 4 {
			b = le.AppendUint32(b, math.Float32bits(float32(halves[i])))
		} else {
			b = le.AppendUint64(b, math.Float64bits(float64(halves[i])))
		}
	}
	return b
}
