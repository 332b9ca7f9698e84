package hdf5

import (
	"cmp"
	"slices"
)

// heap is a fractal heap. Its space is a table of blocks, width to a row. The first
// two rows have blocks of one size, which then doubles from row to row. A block
// over maxDirect is itself such a table.
type heap struct {
	file                   *file
	checksums              bool // direct blocks have them
	offsetSize, lengthSize int  // in an object's identifier
	hugeTree               int64

	width, firstSize, maxDirect int64
	root                        int64
	rows                        int // of the root; 0 if it is a direct block
}

func (f *file) heap(address int64) (*heap, error) {
	const what, mark = "a fractal heap", "FRHP\x00"
	d, err := f.readMarked(what, mark, address, 4)
	if err != nil {
		return nil, err
	}
	if d.skip(2); d.uint(2) != 0 {
		return nil, unsupported("a compressed heap of links")
	}
	if d, err = f.readChecked(what, mark, address, int64(17+12*f.lengthSize+3*f.offsetSize)); err != nil {
		return nil, err
	}
	d.skip(4)
	h := &heap{file: f, checksums: d.uint(1)&2 != 0}
	largestObject, _ := d.size(4), d.length()
	h.hugeTree = d.address()
	d.skip(9*f.lengthSize + f.offsetSize) // statistics and free space
	h.width, h.firstSize, h.maxDirect = d.size(2), d.length(), d.length()
	h.offsetSize = (d.uint(2) + 7) / 8
	h.lengthSize = min((log2(h.maxDirect)+7)/8, bytesFor(largestObject))
	d.skip(2)
	h.root, h.rows = d.address(), d.uint(2)
	if h.width == 0 || h.firstSize == 0 || h.firstSize > maxBlock || h.offsetSize > 8 || h.rows > 64 {
		return nil, damaged("the fractal heap at byte %d has impossible sizes", address)
	}
	return h, nil
}

var errNotInHeap = damaged("an object is missing from its fractal heap")

// object returns the bytes that an identifier stands for.
func (h *heap) object(id []byte) ([]byte, error) {
	const managed, huge, tiny = 0, 1, 2
	d := h.file.decode(id)
	switch first := d.uint(1); first >> 4 {
	case managed:
		return h.managed(d.size(h.offsetSize), d.size(h.lengthSize))
	case huge:
		return h.huge(d)
	case tiny:
		return d.bytes(first&15 + 1), d.check("a tiny object")
	}
	return nil, errNotInHeap
}

// huge returns an object that is stored by itself. If the identifier has no room
// for its address and length, it is a key to them.
func (h *heap) huge(id *decoder) ([]byte, error) {
	f, record := h.file, id
	if len(id.rest) < f.offsetSize+f.lengthSize {
		t, err := f.tree(h.hugeTree)
		if err != nil {
			return nil, err
		}
		key := id.size(min(len(id.rest), 8))
		record, err = t.search(func(d *decoder) int {
			d.skip(f.offsetSize + f.lengthSize)
			return cmp.Compare(d.length(), key)
		})
		if record == nil {
			return nil, cmp.Or(err, errNotInHeap)
		}
	}
	d, err := f.read(record.address(), record.length())
	if err != nil {
		return nil, err
	}
	return d.rest, nil
}

func (h *heap) managed(offset, length int64) ([]byte, error) {
	f := h.file
	address, size := h.root, h.firstSize
	for rows := h.rows; rows > 0; {
		prefix := f.offsetSize + h.offsetSize
		d, err := f.readChecked("a block of a fractal heap", "FHIB\x00", address, int64(prefix)+int64(rows*f.offsetSize)*h.width)
		if err != nil {
			return nil, err
		}
		row := 0
		for size = h.firstSize; offset/h.width >= size; row++ {
			if offset -= h.width * size; row > 0 {
				size *= 2
			}
		}
		if row >= rows {
			return nil, errNotInHeap
		}
		d.skip(prefix + (row*int(h.width)+int(offset/size))*f.offsetSize)
		address, offset, rows = d.address(), offset%size, 0
		if size > h.maxDirect {
			rows = row - log2(h.width) // fewer than before, so this ends
		}
	}
	b, err := h.directBlock(address, size)
	if err != nil || offset+length > size {
		return nil, cmp.Or(err, errNotInHeap)
	}
	return b[offset:][:length], nil
}

// directBlock reads a block of objects. Its checksum lies within it, and counts as zero.
func (h *heap) directBlock(address, size int64) ([]byte, error) {
	const mark = "FHDB\x00"
	b, err := h.file.block(address, size)
	if err != nil {
		return nil, err
	}
	at := len(mark) + h.file.offsetSize + h.offsetSize
	if len(b.bytes) < at+checksumSize || string(b.bytes[:len(mark)]) != mark {
		return nil, errNotInHeap
	}
	if h.checksums && !b.verified {
		blank := slices.Clone(b.bytes)
		clear(blank[at:][:checksumSize])
		if b.verified = lookup3(blank) == le.Uint32(b.bytes[at:]); !b.verified {
			return nil, damaged("a block of a fractal heap at byte %d fails its checksum", address)
		}
	}
	return b.bytes, nil
}
