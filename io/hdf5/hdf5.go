// Package hdf5 reads the numeric arrays and the attributes of HDF5 files, and so
// of NetCDF-4 files and of MATLAB's version 7.3.
//
// It follows the HDF Group's "HDF5 File Format Specification", version 3.0:
// superblocks 0 to 3; groups with symbol tables or links; compact, contiguous and
// chunked layouts, with every chunk index; and the filters deflate, shuffle,
// Fletcher-32 and LZF. Any other feature gives an error that names it and wraps
// errors.ErrUnsupported. Every checksum on the way to a value is verified.
//
// The objects of one file must not be used by several goroutines at once.
package hdf5

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

const signature = "\x89HDF\r\n\x1a\n"

// Limits on what a file may claim.
const (
	maxAxes    = 32
	maxBytes   = 1 << 56  // in a dataset
	maxBlock   = 16 << 20 // bytes in one piece of metadata
	maxMembers = 1 << 17  // links or attributes of one object, and objects in a walk
	maxDepth   = 64       // of groups, soft links and trees
)

// Sniff reports whether head begins an HDF5 file.
func Sniff(head []byte) bool {
	_, found := findSuperblock(bytes.NewReader(head), int64(len(head)))
	return found
}

// findSuperblock looks for the signature, which may follow a user block of 512
// bytes, or twice that, and so on.
func findSuperblock(r io.ReaderAt, size int64) (at int64, found bool) {
	var mark [len(signature)]byte
	for ; at < size; at = max(512, 2*at) {
		if n, _ := r.ReadAt(mark[:], at); string(mark[:n]) == signature {
			return at, true
		}
	}
	return 0, false
}

// Open returns the root group of a file.
func Open(r *io.SectionReader) (*Object, error) {
	base, found := findSuperblock(r, r.Size())
	if !found {
		return nil, errors.New("not an HDF5 file")
	}
	f := &file{data: io.NewSectionReader(r, base, r.Size()-base)}
	if err := f.readSuperblock(); err != nil {
		return nil, err
	}
	return f.object(f.root)
}

func (f *file) readSuperblock() error {
	const longest = 128
	d, err := f.read(0, min(longest, f.data.Size()))
	if err != nil {
		return err
	}
	whole := d.rest
	d.skip(len(signature))
	version := d.uint(1)
	if version > 3 {
		return unsupported("version %d of the superblock", version)
	}
	if version < 2 {
		d.skip(4) // the versions of other structures
	}
	f.offsetSize, f.lengthSize = d.uint(1), d.uint(1)
	if d.short {
		return errCut
	}
	for _, size := range []int{f.offsetSize, f.lengthSize} {
		if size != 2 && size != 4 && size != 8 {
			return unsupported("addresses or lengths of %d bytes", size)
		}
	}
	d.skip([]int{9, 13, 1, 1}[version]) // flags, and the ranks of B-trees
	base, _, end := d.address(), d.address(), d.address()
	driver := undefined
	if version < 2 {
		driver, _ = d.address(), d.length()
	}
	if f.root = d.address(); version >= 2 {
		d.skip(checksumSize)
	}
	switch {
	case d.short:
		return errCut
	case version >= 2 && !checksumHolds(whole[:len(whole)-len(d.rest)]):
		return damaged("the superblock fails its checksum")
	case driver != undefined:
		return unsupported("a driver that splits it into several files")
	case end-base > f.data.Size():
		return fmt.Errorf("the HDF5 file is cut short: %d of its %d bytes are missing", end-base-f.data.Size(), end)
	}
	return nil
}

var errCut = errors.New("the HDF5 file is cut short or damaged: it points past its own end")

func damaged(format string, args ...any) error {
	return fmt.Errorf("the HDF5 file is damaged: "+format, args...)
}

// unsupportedError names a feature of the format that is not read.
type unsupportedError string

func (e unsupportedError) Error() string { return "uses " + string(e) + ", which is not read" }
func (e unsupportedError) Unwrap() error { return errors.ErrUnsupported }

func unsupported(format string, args ...any) error {
	return unsupportedError(fmt.Sprintf(format, args...))
}
