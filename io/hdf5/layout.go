package hdf5

import (
	"bytes"
	"cmp"
	"io"
	"slices"
)

// The classes of layout.
const (
	compact = iota
	contiguous
	chunked
	virtual
)

// Values is the elements of a dataset as bytes in C order, however they are stored.
type Values struct {
	*io.SectionReader
	cache *chunkCache // nil unless they are in chunks
}

// Close ends any reading ahead, and frees scratch space.
func (v *Values) Close() error {
	if v.cache == nil {
		return nil
	}
	return v.cache.close()
}

// Open returns the values of a dataset of numbers. They can be read in any order,
// but each chunk is decoded only once, and ahead of need, if reading advances
// along the given axis.
func (s *Dataset) Open(along int) (*Values, error) {
	if s.Fields == nil {
		return nil, unsupported("a datatype of %s", s.Holds)
	}
	if along < 0 || along >= len(s.space.shape) {
		along = 0
	}
	return s.open(along)
}

func (s *Dataset) open(along int) (*Values, error) {
	if s.object.has(msgExternalFiles) {
		return nil, unsupported("external storage in other files")
	}
	l, layoutErr := s.layout()
	fill, fillErr := s.fillValue()
	if err := cmp.Or(layoutErr, fillErr); err != nil {
		return nil, err
	}
	f, size := s.object.file, s.size()
	var source io.ReaderAt
	switch {
	case l.class == chunked && size > 0:
		c, err := newChunkCache(s, l, along)
		if err != nil {
			return nil, err
		}
		return &Values{io.NewSectionReader(newChunkReader(c, fill), 0, size), c}, nil
	case l.class == compact:
		source, l.size = bytes.NewReader(l.data), int64(len(l.data))
	case l.address == undefined || size == 0:
		source, l.size = repeated(fill), size
	case !f.holds(extent{l.address, size}):
		return nil, errCut
	default:
		source = io.NewSectionReader(f.data, l.address, size)
	}
	if l.size < size {
		return nil, damaged("the shape %v needs %d bytes, but %d are stored", s.Shape, size, l.size)
	}
	return &Values{SectionReader: io.NewSectionReader(source, 0, size)}, nil
}

// repeated is an endless run of one element, or of zeros if it is empty.
type repeated []byte

func (r repeated) ReadAt(p []byte, offset int64) (int, error) {
	clear(p)
	for i := 0; len(r) > 0 && i < len(p); {
		i += copy(p[i:], r[(offset+int64(i))%int64(len(r)):])
	}
	return len(p), nil
}

// layout says where the elements are.
type layout struct {
	class  int
	data   []byte // if compact
	extent        // of contiguous data or a single chunk; or the address of an index

	chunk      []int64 // the shape of a chunk
	index      int
	mask       int  // the filters that a single chunk skips
	plainEdges bool // chunks that overhang the dataset are not filtered
}

func (s *Dataset) layout() (l layout, err error) {
	d, err := s.object.message(msgLayout)
	if err != nil {
		return l, err
	}
	l.size = s.size()
	switch version := d.uint(1); version {
	case 1, 2:
		l.parseOld(d)
	case 3, 4, 5:
		l.parse(d, version)
	default:
		return l, unsupported("version %d of the layout message", version)
	}
	switch {
	case l.class == virtual:
		return l, unsupported("a virtual layout, made of other datasets")
	case l.class > virtual:
		return l, damaged("a layout has the unknown class %d", l.class)
	case l.class != chunked || d.short:
		return l, d.check("a layout")
	}
	// An element's bytes are stored as one more axis.
	rank := len(s.space.shape)
	if rank == 0 || len(l.chunk) != rank+1 || l.chunk[rank] != s.typ.size || slices.Contains(l.chunk, 0) || product(1, l.chunk...) > maxBytes {
		return l, damaged("chunks of %v do not suit the shape %v and elements of %d bytes", l.chunk, s.space.shape, s.typ.size)
	}
	l.chunk = l.chunk[:rank]
	return l, nil
}

func (l *layout) parseOld(d *decoder) {
	axes := d.uint(1)
	l.class = d.uint(1)
	if d.skip(5); l.class != compact {
		l.address = d.address()
	}
	if l.parseChunk(d, axes, 4); l.class == compact {
		l.data = d.bytes(d.uint(4))
	}
}

func (l *layout) parse(d *decoder, version int) {
	switch l.class = d.uint(1); {
	case l.class == compact:
		l.data = d.bytes(d.uint(2))
	case l.class == contiguous:
		l.address, l.size = d.address(), d.length()
	case l.class == chunked && version == 3:
		axes := d.uint(1)
		l.address = d.address()
		l.parseChunk(d, axes, 4)
	case l.class == chunked:
		const plainEdges, filteredSingle = 1, 2
		flags := d.uint(1)
		l.parseChunk(d, d.uint(1), d.uint(1))
		l.index, l.plainEdges, l.size = d.uint(1), flags&plainEdges != 0, product(1, l.chunk...)
		if l.index == indexSingle && flags&filteredSingle != 0 {
			l.size, l.mask = d.length(), d.uint(4)
		}
		// The index's own header repeats these parameters.
		d.skip(map[int]int{indexFixedArray: 1, indexExtensibleArray: 5, indexTree: 6}[l.index])
		l.address = d.address()
	}
}

func (l *layout) parseChunk(d *decoder, axes, width int) {
	for range axes {
		l.chunk = append(l.chunk, d.size(width))
	}
}
