package table

import (
	"cmp"
	"context"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"github.com/apache/thrift/lib/go/thrift"
	"github.com/xitongsys/parquet-go/common"
	"github.com/xitongsys/parquet-go/layout"
	"github.com/xitongsys/parquet-go/parquet"

	"bfkit/internal/sys/parallel"
)

// pageBytes is small because a reader holds a page of every column.
const pageBytes = 64 << 10

// Storage is how a Writer stores a column.
type Storage int

// The storages.
const (
	Double         Storage = iota
	NullableDouble         // NaN is written as null
	Float32
	Int64
	String
)

var physicalTypes = [...]parquet.Type{
	Double: parquet.Type_DOUBLE, NullableDouble: parquet.Type_DOUBLE, Float32: parquet.Type_FLOAT,
	Int64: parquet.Type_INT64, String: parquet.Type_BYTE_ARRAY,
}

// Field is a column to be written, and its values in the next row group.
type Field struct {
	Name    string
	Storage Storage
	Numbers []float64 // unless Storage is String
	Strings []string
}

// Pair is an entry of the key-value metadata.
type Pair struct{ Key, Value string }

// Writer writes a flat table with snappy compression and checksums, a row group at a time.
//
// It uses the library's pages and chunks but not its file writer, which renames
// columns, ignores some write errors, and adds page indexes with wrong sizes.
type Writer struct {
	// Fields holds the rows that Flush writes. Callers append to their values.
	Fields []Field

	w      io.Writer
	offset int64
	footer parquet.FileMetaData
}

// NewWriter starts a file with the given columns, in that order.
func NewWriter(w io.Writer, fields []Field) (*Writer, error) {
	t := &Writer{Fields: fields, w: w}
	t.footer = parquet.FileMetaData{
		Version:   1,
		CreatedBy: new(creator),
		Schema:    []*parquet.SchemaElement{{Name: "schema", NumChildren: new(int32(len(fields)))}},
	}
	for _, f := range fields {
		e := &parquet.SchemaElement{
			Name: f.Name, Type: new(physicalTypes[f.Storage]), RepetitionType: new(parquet.FieldRepetitionType_REQUIRED),
		}
		switch f.Storage {
		case NullableDouble:
			e.RepetitionType = new(parquet.FieldRepetitionType_OPTIONAL)
		case String:
			e.ConvertedType = new(parquet.ConvertedType_UTF8)
		}
		t.footer.Schema = append(t.footer.Schema, e)
	}
	return t, t.write([]byte(magic))
}

// Pending returns how many rows wait in Fields.
func (t *Writer) Pending() int { return len(t.Fields[0].Numbers) + len(t.Fields[0].Strings) }

// Flush writes the pending rows as a row group, and empties Fields.
func (t *Writer) Flush() error {
	rows := t.Pending()
	if rows == 0 {
		return nil
	}
	chunks := make([]*layout.Chunk, len(t.Fields))
	errs := make([]error, len(chunks))
	parallel.For(len(chunks), func(i int) {
		f := &t.Fields[i]
		chunks[i], errs[i] = f.encode(t.footer.Schema[i+1], rows)
		f.Numbers, f.Strings = f.Numbers[:0], f.Strings[:0]
	})
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	group := &parquet.RowGroup{NumRows: int64(rows)}
	for _, chunk := range chunks {
		header := chunk.ChunkHeader
		header.FileOffset, header.MetaData.DataPageOffset, header.MetaData.Statistics = t.offset, t.offset, nil
		group.Columns = append(group.Columns, header)
		group.TotalByteSize += header.MetaData.TotalUncompressedSize
		for _, page := range chunk.Pages {
			if err := t.write(page.RawData); err != nil {
				return err
			}
		}
	}
	t.footer.RowGroups = append(t.footer.RowGroups, group)
	t.footer.NumRows += group.NumRows
	return nil
}

// encode returns the pages of f. They have no statistics, since the library's
// count NaN as a bound and miss a leading null, and readers skip data by them.
func (f *Field) encode(e *parquet.SchemaElement, rows int) (*layout.Chunk, error) {
	column := &layout.Table{
		Schema: e, Path: []string{f.Name}, RepetitionType: *e.RepetitionType, Info: &common.Tag{OmitStats: true},
		Values: make([]any, rows), DefinitionLevels: make([]int32, rows), RepetitionLevels: make([]int32, rows),
	}
	for i := range rows {
		switch f.Storage {
		case Double:
			column.Values[i] = f.Numbers[i]
		case NullableDouble:
			column.MaxDefinitionLevel = 1
			if !math.IsNaN(f.Numbers[i]) {
				column.Values[i], column.DefinitionLevels[i] = f.Numbers[i], 1
			}
		case Float32:
			column.Values[i] = float32(f.Numbers[i])
		case Int64:
			column.Values[i] = int64(f.Numbers[i])
		case String:
			column.Values[i] = f.Strings[i]
		}
	}
	pages, _ := layout.TableToDataPages(column, pageBytes, parquet.CompressionCodec_SNAPPY)
	for _, page := range pages {
		page.DataTable = nil // frees the boxed values
		body := page.RawData[len(page.RawData)-int(page.Header.CompressedPageSize):]
		page.Header.Crc = new(int32(crc32.ChecksumIEEE(body)))
		header, err := marshal(page.Header)
		if err != nil {
			return nil, err
		}
		page.RawData = append(header, body...)
	}
	return layout.PagesToChunk(pages), nil
}

func marshal(v thrift.TStruct) ([]byte, error) {
	serializer := thrift.NewTSerializer()
	serializer.Protocol = thrift.NewTCompactProtocolConf(serializer.Transport, nil)
	return serializer.Write(context.Background(), v)
}

// Close writes the pending rows and the footer, with those pairs that have a
// value. It does not close the underlying writer.
func (t *Writer) Close(metadata ...Pair) error {
	if err := t.Flush(); err != nil {
		return err
	}
	for _, pair := range append(slices.Clip(metadata), Pair{sumKey, blankSum}) {
		if pair.Value != "" {
			t.footer.KeyValueMetadata = append(t.footer.KeyValueMetadata, &parquet.KeyValue{Key: pair.Key, Value: &pair.Value})
		}
	}
	footer, err := marshal(&t.footer)
	if err != nil {
		return err
	}
	seal(footer)
	footer = binary.LittleEndian.AppendUint32(footer, uint32(len(footer)))
	return t.write(append(footer, magic...))
}

func (t *Writer) write(b []byte) error {
	n, err := t.w.Write(b)
	t.offset += int64(n)
	return err
}
