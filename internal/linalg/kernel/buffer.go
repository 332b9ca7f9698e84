package kernel

import (
	"math/bits"
	"sync"
	"unsafe"
)

// element is a type without pointers, which raw memory can hold.
type element interface {
	Complex | float64 | Group | Vectors
}

// Buffer is scratch memory that starts on a cache line.
//
// Buffers are recycled, since thousands of small problems a second would
// otherwise keep the garbage collector busy.
type Buffer[T element] struct {
	Data []T
	raw  *[]byte
}

const (
	cacheLine = 64
	hugePage  = 2 << 20
	// Larger buffers are left to the collector: a pool would hold on to them,
	// and their work dwarfs their allocation.
	pooledBits = 23
)

// pools[i] holds buffers of 2^i bytes.
var pools [pooledBits + 1]sync.Pool

// NewBuffer returns a buffer of n zeros.
func NewBuffer[T element](n int) Buffer[T] {
	b, fresh := borrow[T](n)
	if !fresh {
		clear(b.Data)
	}
	return b
}

// NewDirtyBuffer returns a buffer of n elements of any value.
func NewDirtyBuffer[T element](n int) Buffer[T] {
	b, _ := borrow[T](n)
	return b
}

func borrow[T element](n int) (b Buffer[T], fresh bool) {
	var zero T
	size := max(n, 1) * int(unsafe.Sizeof(zero))
	if class := bits.Len(uint(size - 1)); class <= pooledBits {
		size = 1 << class
		b.raw, _ = pools[class].Get().(*[]byte)
	}
	if fresh = b.raw == nil; fresh {
		b.raw = new(allocate(size))
	}
	b.Data = unsafe.Slice((*T)(unsafe.Pointer(&(*b.raw)[0])), n)
	return b, fresh
}

func allocate(size int) []byte {
	if size < hugePage {
		return aligned(size, cacheLine)
	}
	raw := aligned(size, hugePage)
	adviseHugePages(raw)
	return raw
}

func aligned(size, unit int) []byte {
	raw := make([]byte, size+unit)
	return raw[-uintptr(unsafe.Pointer(&raw[0]))%uintptr(unit):][:size]
}

// Release gives the memory up for reuse, and empties the buffer. To call it is optional.
func (b *Buffer[T]) Release() {
	if b.raw != nil && len(*b.raw) <= 1<<pooledBits {
		pools[bits.Len(uint(len(*b.raw)-1))].Put(b.raw)
	}
	*b = Buffer[T]{}
}
