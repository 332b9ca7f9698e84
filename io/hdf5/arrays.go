package hdf5

// entryBlocks reads the data blocks of a fixed or an extensible array of chunks.
// A block of more than pageLength entries keeps them in pages after it, each with
// its own checksum, and a bitmap says which pages have been written.
type entryBlocks struct {
	file       *file
	format     entryFormat
	entrySize  int64
	pageLength int64
}

const (
	arrayBlock = "a block of a chunk index"
	markSize   = 5 // a block's signature and version
)

func newEntryBlocks(f *file, format entryFormat, entrySize, pageBits int) entryBlocks {
	return entryBlocks{f, format, int64(entrySize), 1 << min(pageBits, 32)}
}

// pages returns the number of pages in a block, or 0 if it is not paged.
func (b entryBlocks) pages(length int64) int64 {
	if length <= b.pageLength {
		return 0
	}
	return (length + b.pageLength - 1) / b.pageLength
}

// entry parses entry i of those that start at a byte of d.
func (b entryBlocks) entry(d *decoder, start, i int64) (storedChunk, error) {
	d.skip(int(start + i*b.entrySize))
	return b.format.parse(d, int(b.entrySize))
}

// pagedEntry returns entry i of the length that are in pages from an address on.
func (b entryBlocks) pagedEntry(address, length, i int64) (storedChunk, error) {
	page := i / b.pageLength
	address += product(page, b.pageLength*b.entrySize+checksumSize)
	d, err := b.file.readChecked("a page of a chunk index", "", address, min(b.pageLength, length-page*b.pageLength)*b.entrySize)
	if err != nil {
		return unwritten, err
	}
	return b.entry(d, 0, i%b.pageLength)
}

func bitIsSet(bitmap []byte, i int64) bool { return bitmap[i/8]&(0x80>>(i%8)) != 0 }

// fixedArray returns the lookup in the index of a dataset with no unlimited axis.
func (f *file) fixedArray(address int64, format entryFormat) (func(int64) (storedChunk, error), error) {
	d, err := f.readChecked("a chunk index", "FAHD\x00", address, int64(3+f.lengthSize+f.offsetSize))
	if err != nil {
		return nil, err
	}
	d.skip(1)
	b := newEntryBlocks(f, format, d.uint(1), d.uint(1))
	length, block := d.length(), d.address()
	prefix, pages := int64(1+f.offsetSize), b.pages(length)
	size := prefix + (pages+7)/8
	if pages == 0 {
		size += length * b.entrySize
	}
	return func(i int64) (storedChunk, error) {
		if i >= length {
			return unwritten, damaged("a chunk index is shorter than its dataset")
		}
		if block == undefined {
			return unwritten, nil
		}
		switch d, err := f.readChecked(arrayBlock, "FADB\x00", block, size); {
		case err != nil:
			return unwritten, err
		case pages == 0:
			return b.entry(d, prefix, i)
		case !bitIsSet(d.rest[prefix:], i/b.pageLength):
			return unwritten, nil
		}
		return b.pagedEntry(block+markSize+size+checksumSize, length, i)
	}, nil
}

// extensibleArray is the index of a dataset with one unlimited axis. The first few
// entries are in its index block. The rest are in data blocks, in groups: group g
// has 2^⌊g/2⌋ blocks of 2^⌈g/2⌉·minLength entries. The index block points to the
// blocks of the first groups, and to a super block for each later group.
type extensibleArray struct {
	entryBlocks
	indexBlock           int64
	inline, minLength    int64
	directGroups, groups int
	offsetSize           int // of a block's place in the array
}

func (f *file) extensibleArray(address int64, format entryFormat) (func(int64) (storedChunk, error), error) {
	d, err := f.readChecked("a chunk index", "EAHD\x00", address, int64(7+6*f.lengthSize+f.offsetSize))
	if err != nil {
		return nil, err
	}
	d.skip(1)
	entrySize, lengthBits := d.uint(1), d.uint(1)
	a := extensibleArray{inline: d.size(1), minLength: d.size(1), directGroups: 2 * log2(d.size(1)), offsetSize: (lengthBits + 7) / 8}
	a.entryBlocks, a.groups = newEntryBlocks(f, format, entrySize, d.uint(1)), 1+lengthBits-log2(a.minLength)
	d.skip(6 * f.lengthSize) // statistics
	if a.indexBlock = d.address(); a.minLength == 0 || lengthBits > 64 || a.groups < a.directGroups {
		return nil, damaged("the chunk index at byte %d has impossible sizes", address)
	}
	return a.find, nil
}

// blocksBefore returns the number of data blocks in the groups before g.
func blocksBefore(g int) int64 { return 1<<(g/2) + 1<<((g+1)/2) - 2 }

func (a extensibleArray) find(i int64) (storedChunk, error) {
	if a.indexBlock == undefined {
		return unwritten, nil
	}
	f, width := a.file, int64(a.file.offsetSize)
	pointers, direct := 1+width+a.inline*a.entrySize, blocksBefore(a.directGroups)
	d, err := f.readChecked(arrayBlock, "EAIB\x00", a.indexBlock, pointers+(direct+int64(a.groups-a.directGroups))*width)
	if err != nil {
		return unwritten, err
	}
	if i < a.inline {
		return a.entry(d, 1+width, i)
	}
	g := log2((i-a.inline)/a.minLength + 1)
	if g >= a.groups {
		return unwritten, damaged("a chunk index is shorter than its dataset")
	}
	i -= a.inline + (1<<g-1)*a.minLength
	length := a.minLength << ((g + 1) / 2)
	block, i := i/length, i%length
	if g < a.directGroups {
		d.skip(int(pointers + (blocksBefore(g)+block)*width))
		return a.inDataBlock(d.address(), length, i)
	}
	d.skip(int(pointers + (direct+int64(g-a.directGroups))*width))
	super := d.address()
	if super == undefined {
		return unwritten, nil
	}
	blocks, pages := int64(1)<<(g/2), a.pages(length)
	bitmap := product(blocks, (pages+7)/8)
	if d, err = f.readChecked(arrayBlock, "EASB\x00", super, a.prefix()+bitmap+blocks*width); err != nil {
		return unwritten, err
	}
	if pages > 0 && !bitIsSet(d.rest[a.prefix():], block*pages+i/a.pageLength) {
		return unwritten, nil
	}
	d.skip(int(a.prefix() + bitmap + block*width))
	return a.inDataBlock(d.address(), length, i)
}

// prefix returns the bytes between the version and the content of a super or data block.
func (a extensibleArray) prefix() int64 { return int64(1 + a.file.offsetSize + a.offsetSize) }

func (a extensibleArray) inDataBlock(address, length, i int64) (storedChunk, error) {
	if address == undefined {
		return unwritten, nil
	}
	if a.pages(length) > 0 {
		return a.pagedEntry(address+markSize+a.prefix()+checksumSize, length, i)
	}
	d, err := a.file.readChecked(arrayBlock, "EADB\x00", address, a.prefix()+length*a.entrySize)
	if err != nil {
		return unwritten, err
	}
	return a.entry(d, a.prefix(), i)
}
