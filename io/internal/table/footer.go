package table

import (
	"bytes"
	"fmt"
	"hash/crc32"

	"github.com/parquet-go/parquet-go/format"
)

// footer is the part of parquet's FileMetaData that is read. The library's own
// type demands a value for every key, which the format does not.
type footer struct {
	Schema           []format.SchemaElement `thrift:"2,required"`
	NumRows          int64                  `thrift:"3,required"`
	RowGroups        []rowGroup             `thrift:"4,required"`
	KeyValueMetadata []keyValue             `thrift:"5,optional"`
	CreatedBy        string                 `thrift:"6,optional"`
}

type keyValue struct {
	Key   string `thrift:"1,required"`
	Value string `thrift:"2,optional"`
}

type rowGroup struct {
	Columns []columnChunk `thrift:"1,required"`
	NumRows int64         `thrift:"3,required"`
}

type columnChunk struct {
	FilePath string    `thrift:"1,optional"`
	MetaData chunkMeta `thrift:"3,optional"`
}

type chunkMeta struct {
	Type                  format.Type             `thrift:"1,required"`
	Codec                 format.CompressionCodec `thrift:"4,required"`
	NumValues             int64                   `thrift:"5,required"`
	TotalUncompressedSize int64                   `thrift:"6,required"`
	TotalCompressedSize   int64                   `thrift:"7,required"`
	DataPageOffset        int64                   `thrift:"9,required"`
	DictionaryPageOffset  int64                   `thrift:"11,optional"`
}

// Parquet has checksums only for pages, and the footer holds the meta and the
// columns' names. So the last key is the footer's CRC-32, taken with blankSum in its place.
const (
	creator  = "bfkit"
	sumKey   = "footer_crc32"
	blankSum = `"00000000"` // JSON, as every value that bfkit stores is
)

func sumOf(footer []byte) string { return fmt.Sprintf(`"%08x"`, crc32.ChecksumIEEE(footer)) }

// seal writes the checksum over the blank in an encoded footer.
func seal(footer []byte) {
	copy(footer[bytes.LastIndex(footer, []byte(blankSum)):], sumOf(footer))
}

// sealed reports whether an encoded footer has the checksum that it gives.
func sealed(footer []byte, sum string) bool {
	at := bytes.LastIndex(footer, []byte(sumKey))
	blanked := append(footer[:at:at], bytes.Replace(footer[at:], []byte(sum), []byte(blankSum), 1)...)
	return sum == sumOf(blanked)
}
