package table

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math/bits"
	"sync"

	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"
)

const (
	maxPageBytes   = 1 << 30
	maxPageEntries = 1 << 28
	maxPageHeader  = 4 << 20
)

// scratch is the space in which a page is unpacked. Columns share it, so that
// a column holds only its decoded page.
type scratch struct {
	stored, plain, bytes []byte
	int32s               []int32
	int64s               []int64
	float32s             []float32
	float64s             []float64
}

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

// chunk walks the pages that a column has in one row group.
type chunk struct {
	column      *Column
	meta        *chunkMeta
	offset, end int64
	entries     int64 // in the pages that are still unread
}

// levels holds the entries of a data page. An entry is a value, a null, or a
// list with no elements. A slice is empty where the column needs no such levels.
type levels struct {
	entries    int
	repetition []byte
	definition []byte
}

// page is a page whose values are decompressed, but not decoded.
type page struct {
	dictionary bool
	encoding   format.Encoding
	count      int // of values, without nulls
	data       []byte
}

func (c *Column) chunk(group int) (chunk, error) {
	g := &c.file.footer.RowGroups[group]
	if g.NumRows == 0 {
		return chunk{}, nil
	}
	meta := &g.Columns[c.index].MetaData
	start := meta.DataPageOffset
	if 0 < meta.DictionaryPageOffset && meta.DictionaryPageOffset < start {
		start = meta.DictionaryPageOffset
	}
	switch {
	case g.Columns[c.index].FilePath != "" || start < 4 || meta.TotalCompressedSize < 0 || meta.TotalCompressedSize > c.file.end-start:
		return chunk{}, damaged("column %q lies outside the file", c.Name)
	case meta.Type != c.physical:
		return chunk{}, damaged("column %q has two types", c.Name)
	case meta.NumValues < g.NumRows || c.Depth() == 0 && meta.NumValues != g.NumRows:
		return chunk{}, damaged("column %q has %d values for %d rows", c.Name, meta.NumValues, g.NumRows)
	}
	return chunk{c, meta, start, start + meta.TotalCompressedSize, meta.NumValues}, nil
}

func (k *chunk) damaged(what string) error {
	return damaged("column %q has %s", k.column.Name, what)
}

// next reads a page into s, and the levels of a data page into l.
func (k *chunk) next(s *scratch, l *levels) (page, error) {
	h, body, err := k.stored(s)
	if err != nil {
		return page{}, err
	}
	size := int(h.UncompressedPageSize)
	switch {
	case h.Type == format.DictionaryPage && h.DictionaryPageHeader.Valid:
		data, err := k.decompress(s, body, size)
		return page{true, format.Plain, int(h.DictionaryPageHeader.V.NumValues), data}, err
	case h.Type == format.DataPage && h.DataPageHeader.Valid:
		return k.dataV1(s, l, &h.DataPageHeader.V, body, size)
	case h.Type == format.DataPageV2 && h.DataPageHeaderV2.Valid:
		return k.dataV2(s, l, &h.DataPageHeaderV2.V, body, size)
	}
	return page{}, k.damaged("a page of an unknown type")
}

// stored returns the header of the next page, and its body as the file has it.
func (k *chunk) stored(s *scratch) (h format.PageHeader, body []byte, err error) {
	// The length of a header is known only when it has been parsed.
	for window := int64(256); ; window *= 16 {
		if s.stored, err = k.column.file.readAt(s.stored, k.offset, int(min(window, k.end-k.offset))); err != nil {
			return h, nil, err
		}
		h = format.PageHeader{}
		if n, err := unmarshal(s.stored, &h); err == nil {
			k.offset += int64(n)
			break
		}
		if window >= min(maxPageHeader, k.end-k.offset) {
			return h, nil, k.damaged("a page header that cannot be parsed")
		}
	}
	// Writers differ on what the chunk's total counts, so it bounds only large pages.
	limit := min(max(k.meta.TotalUncompressedSize, 1<<20), maxPageBytes)
	packed, size := int64(h.CompressedPageSize), int64(h.UncompressedPageSize)
	if packed < 0 || packed > k.end-k.offset || size < 0 || size > limit {
		return h, nil, k.damaged("a page that claims more than its column holds, or over 1 GiB")
	}
	if s.stored, err = k.column.file.readAt(s.stored, k.offset, int(packed)); err != nil {
		return h, nil, err
	}
	k.offset += packed
	if h.CRC != 0 && uint32(h.CRC) != crc32.ChecksumIEEE(s.stored) {
		return h, nil, k.damaged("a page with the wrong checksum")
	}
	return h, s.stored, nil
}

// dataV1 unpacks a page whose levels are compressed with its values.
func (k *chunk) dataV1(s *scratch, l *levels, h *format.DataPageHeader, body []byte, size int) (page, error) {
	data, err := k.decompress(s, body, size)
	if err != nil {
		return page{}, err
	}
	var runs [2][]byte
	encodings := [2]format.Encoding{h.RepetitionLevelEncoding, h.DefinitionLevelEncoding}
	for i, highest := range [2]int{k.column.Depth(), int(k.column.defined)} {
		if highest == 0 {
			continue
		}
		if encodings[i] != format.RLE {
			return page{}, k.column.unsupported("levels in the encoding " + encodings[i].String())
		}
		if len(data) < 4 || int(binary.LittleEndian.Uint32(data)) > len(data)-4 {
			return page{}, k.damaged("levels that overrun their page")
		}
		end := 4 + int(binary.LittleEndian.Uint32(data))
		runs[i], data = data[4:end], data[end:]
	}
	count, err := k.decodeLevels(l, int(h.NumValues), runs[0], runs[1])
	return page{false, h.Encoding, count, data}, err
}

// dataV2 unpacks a page whose levels stand before its compressed values.
func (k *chunk) dataV2(s *scratch, l *levels, h *format.DataPageHeaderV2, body []byte, size int) (page, error) {
	middle := int(h.RepetitionLevelsByteLength)
	end := middle + int(h.DefinitionLevelsByteLength)
	if middle < 0 || end < middle || end > min(len(body), size) {
		return page{}, k.damaged("levels that overrun their page")
	}
	count, err := k.decodeLevels(l, int(h.NumValues), body[:middle], body[middle:end])
	data := body[end:]
	if err == nil && (!h.IsCompressed.Valid || h.IsCompressed.V) {
		data, err = k.decompress(s, data, size-end)
	}
	return page{false, h.Encoding, count, data}, err
}

// decodeLevels fills l, and returns how many of its entries are values.
func (k *chunk) decodeLevels(l *levels, entries int, repetition, definition []byte) (int, error) {
	if entries < 0 || int64(entries) > min(k.entries, maxPageEntries) {
		return 0, k.damaged("a page that claims more values than its column")
	}
	k.entries -= int64(entries)
	l.entries = entries
	var repeated, defined bool
	l.repetition, repeated = decodeRuns(l.repetition, repetition, entries, byte(k.column.Depth()))
	l.definition, defined = decodeRuns(l.definition, definition, entries, k.column.defined)
	if !repeated || !defined {
		return 0, k.damaged("levels that cannot be decoded")
	}
	if k.column.defined == 0 {
		return entries, nil
	}
	return bytes.Count(l.definition, []byte{k.column.defined}), nil
}

// decodeRuns decodes n levels, of which the highest possible is given.
func decodeRuns(dst, src []byte, n int, highest byte) ([]byte, bool) {
	if highest == 0 {
		return nil, true
	}
	width := bits.Len8(highest)
	src, ok := trimRuns(src, width, n)
	if !ok {
		return nil, false
	}
	dst, err := (&rle.Encoding{BitWidth: width}).DecodeLevels(dst[:0], src)
	if err != nil || len(dst) < n {
		return nil, false
	}
	return dst[:n], true
}

// trimRuns returns the runs of src that hold n values of width bits, and
// reports whether it has them. The decoder itself expands whatever a run claims.
func trimRuns(src []byte, width, n int) ([]byte, bool) {
	const padding = 1 << 12 // writers round the last run up
	end := 0
	for n > 0 {
		head, length := binary.Uvarint(src[end:])
		if length <= 0 || head>>1 > uint64(n+padding) {
			return nil, false
		}
		count, size := int(head>>1), (width+7)/8
		if head&1 == 1 || count == 0 {
			count, size = 8*count, count*width
		}
		if n, end = n-count, end+length+size; end > len(src) {
			return nil, false
		}
	}
	return src[:end], true
}
