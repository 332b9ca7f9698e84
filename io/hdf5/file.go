package hdf5

import (
	"bytes"
	"io"
	"math"
)

// undefined is the address of what was never stored, and the length of an axis
// that may grow without limit.
const undefined int64 = -1

// maxCached bounds, in bytes, the metadata that is kept to be read again.
const maxCached = 2 << 20

// file reads pieces of metadata.
type file struct {
	data                   *io.SectionReader // from the superblock on, where addresses count from
	offsetSize, lengthSize int
	root                   int64

	cache  map[extent]*block
	cached int64
}

type extent struct{ address, size int64 }

type block struct {
	bytes    []byte
	verified bool // its checksum holds
}

// holds reports whether e lies within the file.
func (f *file) holds(e extent) bool {
	return e.address >= 0 && e.size >= 0 && e.size <= f.data.Size()-e.address
}

func (f *file) block(address, size int64) (*block, error) {
	e := extent{address, size}
	if b := f.cache[e]; b != nil {
		return b, nil
	}
	if !f.holds(e) {
		return nil, errCut
	}
	if size > maxBlock {
		return nil, damaged("a piece of metadata claims %d bytes, over the limit of %d", size, maxBlock)
	}
	b := &block{bytes: make([]byte, size)}
	if err := readAt(f.data, b.bytes, address); err != nil {
		return nil, err
	}
	const overhead = 128 // of an entry in the cache
	if f.cache == nil || f.cached > maxCached {
		f.cache, f.cached = map[extent]*block{}, 0
	}
	f.cache[e], f.cached = b, f.cached+size+overhead
	return b, nil
}

// readAt fills p.
func readAt(r io.ReaderAt, p []byte, offset int64) error {
	n, err := r.ReadAt(p, offset)
	switch {
	case n == len(p):
		return nil
	case err == io.EOF:
		return errCut
	}
	return err
}

// read returns a decoder of size bytes.
func (f *file) read(address, size int64) (*decoder, error) {
	b, err := f.block(address, size)
	if err != nil {
		return nil, err
	}
	return f.decode(b.bytes), nil
}

// readMarked returns a decoder of the size bytes that follow a signature.
func (f *file) readMarked(what, mark string, address, size int64) (*decoder, error) {
	d, err := f.read(address, int64(len(mark))+size)
	if err == nil && string(d.bytes(len(mark))) != mark {
		return nil, damaged("%s is not at byte %d, where it should be", what, address)
	}
	return d, err
}

// readChecked is readMarked for a structure that a checksum follows.
func (f *file) readChecked(what, mark string, address, size int64) (*decoder, error) {
	b, err := f.block(address, int64(len(mark))+size+checksumSize)
	switch {
	case err != nil:
		return nil, err
	case size < 0 || !bytes.HasPrefix(b.bytes, []byte(mark)):
		return nil, damaged("%s is not at byte %d, where it should be", what, address)
	case !b.verified && !checksumHolds(b.bytes):
		return nil, damaged("%s at byte %d fails its checksum", what, address)
	}
	b.verified = true
	return f.decode(b.bytes[len(mark):][:size]), nil
}

// decoder takes little-endian fields off the front of a piece of metadata. Past
// the end it gives zeros, so that one check after the last field is enough.
type decoder struct {
	file  *file
	rest  []byte
	short bool
}

func (f *file) decode(b []byte) *decoder { return &decoder{file: f, rest: b} }

// check returns an error if more was taken than there was.
func (d *decoder) check(what string) error {
	if d.short {
		return damaged("%s is shorter than its fields", what)
	}
	return nil
}

func (d *decoder) bytes(n int) []byte {
	if n < 0 || n > len(d.rest) {
		d.rest, d.short = nil, true
		return nil
	}
	b := d.rest[:n:n]
	d.rest = d.rest[n:]
	return b
}

func (d *decoder) skip(n int) { d.bytes(n) }

// uint64 takes a field of n bytes.
func (d *decoder) uint64(n int) (v uint64) {
	for i, b := range d.bytes(n) {
		v |= uint64(b) << (8 * i)
	}
	return v
}

// uint takes a field of up to four bytes.
func (d *decoder) uint(n int) int { return int(min(d.uint64(n), math.MaxInt)) }

// size takes a field of n bytes. It saturates far above the size of any file, and
// far enough below the largest int64 that a few can be added.
func (d *decoder) size(n int) int64 { return int64(min(d.uint64(n), 1<<60)) }

// sizeOrUndefined is size for a field in which all ones mean undefined.
func (d *decoder) sizeOrUndefined(n int) int64 {
	if v := d.uint64(n); v != math.MaxUint64>>(64-8*n) {
		return int64(min(v, 1<<60))
	}
	return undefined
}

func (d *decoder) address() int64 { return d.sizeOrUndefined(d.file.offsetSize) }
func (d *decoder) length() int64  { return d.size(d.file.lengthSize) }

// name takes a string that ends in a zero, and is padded to a multiple of align.
func (d *decoder) name(align int) string {
	n := bytes.IndexByte(d.rest, 0)
	if n < 0 {
		n = len(d.rest)
	}
	return untilZero(d.bytes(roundUp(n+1, align)))
}

func untilZero(b []byte) string {
	b, _, _ = bytes.Cut(b, []byte{0})
	return string(b)
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// product multiplies sizes, and saturates just above maxBytes.
func product(first int64, others ...int64) int64 {
	for _, n := range others {
		if n != 0 && first > maxBytes/n {
			first = maxBytes + 1
		} else {
			first *= n
		}
	}
	return first
}
