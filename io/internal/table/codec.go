package table

import (
	"encoding/binary"
	"fmt"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"bfkit/internal/sys/fault"
)

// decompress expands src, which must give size bytes, into s.
func (k *chunk) decompress(s *scratch, src []byte, size int) ([]byte, error) {
	codec := k.meta.Codec
	if codec == format.Uncompressed {
		return src, nil
	}
	if size == 0 {
		return nil, nil // a page of nulls may hold no stream at all
	}
	s.plain = resized(s.plain, size)
	data, ok := s.plain, false
	switch codec {
	case format.Snappy, format.Gzip, format.Brotli, format.Zstd:
		if claimed, _ := binary.Uvarint(src); codec != format.Snappy || claimed == uint64(size) {
			var err error
			data, err = parquet.LookupCompressionCodec(codec).Decode(s.plain, src)
			ok = err == nil && len(data) == size
		}
	case format.Lz4Raw:
		// parquet-go's codec doubles its buffer for ever on a damaged block.
		ok = expandLZ4(data, src)
	case format.Lz4:
		// Spark frames the blocks as Hadoop does, and old versions of Arrow did not.
		ok = expandHadoopLZ4(data, src) || expandLZ4(data, src)
	default:
		return nil, k.column.unsupported("the compression " + codec.String())
	}
	if !ok {
		return nil, k.damaged("a page that cannot be decompressed")
	}
	return data, nil
}

// expandLZ4 reports whether the block src fills dst exactly.
func expandLZ4(dst, src []byte) bool {
	n, err := lz4.UncompressBlock(src, dst)
	return err == nil && n == len(dst)
}

// expandHadoopLZ4 is expandLZ4 for frames: each is its expanded size, and then
// blocks that follow their own sizes.
func expandHadoopLZ4(dst, src []byte) bool {
	for frame := 0; len(src) >= 8; {
		if frame == 0 {
			frame, src = int(binary.BigEndian.Uint32(src)), src[4:]
		}
		packed := int(binary.BigEndian.Uint32(src))
		if frame > len(dst) || packed > len(src)-4 {
			return false
		}
		n, err := lz4.UncompressBlock(src[4:4+packed], dst[:frame])
		if err != nil {
			return false
		}
		frame, dst, src = frame-n, dst[n:], src[4+packed:]
	}
	return len(dst) == 0
}

func (c *Column) unsupported(what string) error {
	return fault.WithHint(fmt.Errorf("column %q uses %s, which bfkit does not read", c.Name, what),
		"write the file again with default settings, as with DuckDB's COPY (FROM 'in.parquet') TO 'out.parquet'")
}
