package hdf5

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"bfkit/io/internal/zlib"
)

// The filters that are read.
const (
	filterDeflate  = 1
	filterShuffle  = 2
	filterFletcher = 3
	filterLZF      = 32000
)

// filter is a step through which a chunk passed on its way to the file.
type filter struct {
	id    int
	width int // of the elements that were shuffled
}

// filters returns the dataset's filters, in the order in which they were applied.
func (s *Dataset) filters() (filters []filter, err error) {
	d, err := s.object.message(msgFilters)
	if d == nil {
		return nil, err
	}
	version, count := d.uint(1), d.uint(1)
	if version == 1 {
		d.skip(6)
	}
	for range count {
		f, nameSize := filter{id: d.uint(2)}, 0
		if version == 1 || f.id >= 256 {
			nameSize = d.uint(2)
		}
		d.skip(2)
		values, name := d.uint(2), untilZero(d.bytes(nameSize))
		if version == 1 {
			values = roundUp(values, 2)
		}
		f.width = d.file.decode(d.bytes(4 * values)).uint(4)
		switch {
		case d.short:
			return nil, d.check("a list of filters")
		case !slices.Contains([]int{filterDeflate, filterShuffle, filterFletcher, filterLZF}, f.id):
			return nil, unsupported("the filter %s (number %d)", filterName(f.id, name), f.id)
		case slices.ContainsFunc(filters, func(other filter) bool { return other.id == f.id }):
			return nil, unsupported("the same filter twice")
		case f.id == filterShuffle && (f.width == 0 || int64(f.width) > s.typ.size):
			return nil, damaged("elements of %d bytes are shuffled as %d", s.typ.size, f.width)
		}
		filters = append(filters, f)
	}
	return filters, nil
}

func filterName(id int, stored string) string {
	known := map[int]string{
		4: "SZIP", 5: "N-bit", 6: "scale-offset", 305: "LZO", 307: "bzip2", 32001: "Blosc", 32004: "LZ4",
		32008: "bitshuffle", 32013: "ZFP", 32015: "Zstandard", 32026: "Blosc2",
	}
	return cmp.Or(known[id], fmt.Sprintf("%.40q", stored))
}

// chunkDecoder undoes filters as a chain of streams, so that a chunk need not fit
// in memory. It keeps its buffers from one chunk to the next.
type chunkDecoder struct {
	inflater *zlib.Reader
	lzf      lzfReader
	shuffled unshuffler
	copying  []byte
}

const streamBuffer = 64 << 10

// mostStored returns the most bytes that filters can make of a chunk.
func mostStored(size int64) int64 { return size + size/4 + 1024 }

// open returns the bytes of a chunk that should have the given size.
func (c *chunkDecoder) open(f *file, chunk storedChunk, filters []filter, size int64) (r io.Reader, err error) {
	r = io.NewSectionReader(f.data, chunk.address, chunk.size)
	for i, filter := range slices.Backward(filters) {
		if chunk.mask>>i&1 != 0 {
			continue
		}
		switch filter.id {
		case filterDeflate:
			r = c.inflate(r)
		case filterShuffle:
			r, err = &c.shuffled, c.shuffled.reset(r, filter.width, mostStored(size))
		case filterFletcher:
			r = &fletcherReader{source: bufio.NewReaderSize(r, int(min(size+checksumSize, streamBuffer)))}
		case filterLZF:
			r = c.lzf.reset(r)
		}
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}

func (c *chunkDecoder) inflate(source io.Reader) io.Reader {
	if c.inflater == nil {
		c.inflater = new(zlib.Reader)
	}
	c.inflater.Reset(source)
	// The source is read to its end, where any checksum around it is verified.
	return io.MultiReader(c.inflater, drain{source})
}

// drain is an empty reader that first reads all of its source.
type drain struct{ source io.Reader }

func (d drain) Read([]byte) (int, error) {
	_, err := io.Copy(io.Discard, d.source)
	return 0, cmp.Or(err, io.EOF)
}

var (
	errChunkLong     = errors.New("it holds more than its shape needs")
	errChunkShort    = errors.New("it holds less than its shape needs")
	errChunkChecksum = errors.New("it fails its Fletcher-32 checksum")
)

// fletcherReader delivers all of its source but the checksum at the end, and verifies that.
type fletcherReader struct {
	source *bufio.Reader
	sum    fletcher
}

func (r *fletcherReader) Read(p []byte) (int, error) {
	ahead, err := r.source.Peek(min(len(p)+checksumSize, r.source.Size()))
	if n := len(ahead) - checksumSize; n > 0 && (err == nil || err == io.EOF) {
		r.sum.add(ahead[:copy(p, ahead[:n])])
		return r.source.Discard(n)
	}
	if err == io.EOF && (len(ahead) < checksumSize || !r.sum.matches(ahead)) {
		err = errChunkChecksum
	}
	return 0, err
}
