package hdf5

import "slices"

// The kinds of chunk index.
const (
	indexOldTree = iota
	indexSingle
	indexImplicit
	indexFixedArray
	indexExtensibleArray
	indexTree
)

// storedChunk is where a chunk is, and a bit for each filter that it skips.
type storedChunk struct {
	extent
	mask int
}

var unwritten = storedChunk{extent: extent{address: undefined}}

// chunkIndex finds a chunk by its place, which counts chunks along each axis.
// Indexes are searched in the file, so memory does not grow with their size.
type chunkIndex interface {
	find(place []int64) (storedChunk, error)
}

func newChunkIndex(s *Dataset, l layout, filtered bool) (index chunkIndex, err error) {
	f := s.object.file
	entries := entryFormat{filtered: filtered, chunkSize: product(s.typ.size, l.chunk...)}
	list := listIndex{limit: chunkCounts(s.space.limit, l.chunk)}
	switch {
	case l.address == undefined:
		list.entry = func(int64) (storedChunk, error) { return unwritten, nil }
		return list, nil
	case l.index == indexOldTree:
		return &oldTreeIndex{file: f, root: l.address, chunk: l.chunk}, nil
	case l.index == indexTree:
		t, err := f.tree(l.address)
		return treeIndex{t, entries}, err
	case l.index == indexSingle:
		list.entry = func(i int64) (storedChunk, error) {
			if i > 0 {
				return unwritten, damaged("a dataset is larger than its single chunk")
			}
			return storedChunk{l.extent, l.mask}, nil
		}
	case l.index == indexImplicit:
		list.entry = func(i int64) (storedChunk, error) {
			return storedChunk{extent: extent{l.address + product(i, entries.chunkSize), entries.chunkSize}}, nil
		}
	case l.index == indexFixedArray:
		list.entry, err = f.fixedArray(l.address, entries)
	case l.index == indexExtensibleArray:
		list.slowest = max(slices.Index(list.limit, undefined), 0)
		list.entry, err = f.extensibleArray(l.address, entries)
	default:
		return nil, unsupported("a chunk index of type %d", l.index)
	}
	for k, n := range list.limit {
		if n == undefined && k != list.slowest {
			return nil, damaged("a dataset has more unlimited axes than its chunk index allows")
		}
	}
	return list, err
}

// chunkCounts returns the number of chunks that cover each axis.
func chunkCounts(shape, chunk []int64) []int64 {
	counts := slices.Clone(shape)
	for k, n := range shape {
		if n != undefined {
			counts[k] = (n + chunk[k] - 1) / chunk[k]
		}
	}
	return counts
}

// listIndex numbers the chunks of the largest shape that a dataset may grow to: in
// C order, but with any unlimited axis the slowest.
type listIndex struct {
	limit   []int64
	slowest int
	entry   func(i int64) (storedChunk, error)
}

func (x listIndex) find(place []int64) (storedChunk, error) {
	i := place[x.slowest]
	for k, at := range place {
		if k != x.slowest {
			i = product(i, max(x.limit[k], 1)) + at
		}
	}
	return x.entry(i)
}

// entryFormat is how an index records a chunk: its address and, if the dataset has
// filters, its size and filter mask.
type entryFormat struct {
	filtered  bool
	chunkSize int64
}

// parse reads an entry of the given size.
func (e entryFormat) parse(d *decoder, size int) (storedChunk, error) {
	c := storedChunk{extent: extent{d.address(), e.chunkSize}}
	if e.filtered {
		c.size, c.mask = d.size(size-d.file.offsetSize-4), d.uint(4)
	} else if size != d.file.offsetSize {
		return c, damaged("a chunk index is for filtered chunks, but the dataset has no filters")
	}
	return c, d.check("an entry of a chunk index")
}
