// Package table reads and writes the columns of parquet files, and knows
// nothing of what they mean.
//
// Reading uses the footer decoder, codecs and encodings of parquet-go, but
// walks the pages here: its own page reader allocates whatever a damaged file
// claims, and running out of memory cannot be recovered from. Writing uses the
// page and chunk builders of xitongsys/parquet-go.
package table

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"bfkit/internal/sys/fault"
)

const (
	magic     = "PAR1"
	maxFooter = 512 << 20
)

// MetaKey is the key under which bfkit stores its meta.
const MetaKey = "meta"

// File is an open parquet file.
type File struct {
	Rows    int
	Columns []*Column // in the order of the file

	r      io.ReaderAt
	end    int64 // where the footer starts
	footer footer
}

// Open reads and checks the footer.
func Open(r io.ReaderAt, size int64) (f *File, err error) {
	defer recoverTo(&err)
	f = &File{r: r}
	if err := f.readFooter(size); err != nil {
		return nil, err
	}
	if f.Columns, err = columnsOf(f); err != nil {
		return nil, err
	}
	for _, group := range f.footer.RowGroups {
		if group.NumRows < 0 || group.NumRows > math.MaxInt>>24-int64(f.Rows) || len(group.Columns) != len(f.Columns) {
			return nil, damaged("a row group claims %d rows of %d columns", group.NumRows, len(group.Columns))
		}
		f.Rows += int(group.NumRows)
	}
	// Some writers leave the total at 0.
	if total := f.footer.NumRows; total != 0 && total != int64(f.Rows) {
		return nil, damaged("the footer claims %d rows, and its row groups %d", total, f.Rows)
	}
	return f, nil
}

func (f *File) readFooter(size int64) error {
	if size < 12 {
		return damaged("it has only %d bytes", size)
	}
	tail, err := f.readAt(nil, size-8, 8)
	if err != nil {
		return err
	}
	if string(tail[4:]) == "PARE" {
		return fault.WithHint(errors.New("the parquet file is encrypted"), "write it again without encryption")
	}
	if string(tail[4:]) != magic {
		return damaged("the footer is missing")
	}
	length := int64(binary.LittleEndian.Uint32(tail))
	if f.end = size - 8 - length; f.end < 4 || length > maxFooter {
		return damaged("the footer claims %d bytes, of %d", length, size)
	}
	b, err := f.readAt(nil, f.end, int(length))
	if err != nil {
		return err
	}
	if _, err := unmarshal(b, &f.footer); err != nil {
		return damaged("the footer cannot be parsed")
	}
	// A program that rewrites the table may pass the key on, but not the footer.
	if sum := f.Lookup(sumKey); sum != "" && f.footer.CreatedBy == creator && !sealed(b, sum) {
		return damaged("the footer has the wrong checksum")
	}
	return nil
}

// Lookup returns the key-value metadata under key, or "".
func (f *File) Lookup(key string) string {
	for _, pair := range f.footer.KeyValueMetadata {
		if pair.Key == key {
			return pair.Value
		}
	}
	return ""
}

// readAt returns n bytes from offset, in buffer if they fit.
func (f *File) readAt(buffer []byte, offset int64, n int) ([]byte, error) {
	buffer = resized(buffer, n)
	got, err := f.r.ReadAt(buffer, offset)
	switch {
	case got == n:
		return buffer, nil
	case err == io.EOF:
		return nil, damaged("it ends at byte %d", offset+int64(got))
	}
	return nil, err
}

// resized returns a slice of n elements, in the space of s if they fit.
func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// unmarshal decodes the start of b, and returns how many bytes that took.
func unmarshal[T footer | format.PageHeader](b []byte, v *T) (int, error) {
	r := boundedLists{new(thrift.CompactProtocol).NewReaderFromBytes(b), len(b)}
	err := thrift.NewDecoder(r).Decode(v)
	return r.BytesRead(), err
}

// boundedLists refuses a list that cannot fit in the input, before the decoder allocates it.
type boundedLists struct {
	thriftReader
	size int
}

// thriftReader lets the interface be embedded without hiding its method Reader.
type thriftReader = thrift.Reader

func (r boundedLists) ReadList() (thrift.List, error) {
	list, err := r.thriftReader.ReadList()
	if int(list.Size) > r.size-r.BytesRead() {
		return thrift.List{}, io.ErrUnexpectedEOF
	}
	return list, err
}

// Discard lets the decoder skip a field. Without it, it skips through a copy, and loses its place.
func (r boundedLists) Discard(n int) (int, error) {
	return r.thriftReader.(interface{ Discard(int) (int, error) }).Discard(n)
}

func damaged(format string, args ...any) error {
	return fault.WithHint(fmt.Errorf("the parquet file is cut short or damaged: "+format, args...),
		"copy or write the file again")
}

// recoverTo turns a panic on damaged input into an error. It must be deferred directly.
func recoverTo(err *error) {
	if recover() != nil {
		*err = damaged("its contents contradict each other")
	}
}
