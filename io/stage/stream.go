package stage

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"math"
	"slices"
	"time"

	"bfkit/internal/sys/spool"
	"bfkit/io/input"
	"bfkit/io/internal/sample"
	"bfkit/io/npy"
)

// A streamed file is an npz whose meta comes first, then its shared arrays, and
// last its one large member. So it can be written to a pipe, and read from one,
// with no scratch space. This extra field of its first zip header says so.
const streamMark = "bf\x00\x00"

// StreamWriter writes a streamed file, whose large member is complex.
type StreamWriter struct {
	out     *bufio.Writer
	archive *zip.Writer
	body    io.Writer
	early   spool.Buffer // what was written before Begin
	written int          // elements
	total   int
}

// NewStreamWriter returns a writer to w, which it does not close.
func NewStreamWriter(w io.Writer) *StreamWriter {
	s := &StreamWriter{out: bufio.NewWriterSize(w, 64<<10)}
	s.body = &s.early
	return s
}

// Begin writes all but the elements of the member called name, whose shape has
// the leading axes. It is called once, as soon as that is known.
func (s *StreamWriter) Begin(meta string, shared []Array, name string, shape []int) error {
	s.archive, s.total = zip.NewWriter(s.out), count(shape)
	create := func(name string, extra string, header []byte) (err error) {
		earliest := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)
		if s.body, err = s.archive.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store, Modified: earliest, Extra: []byte(extra)}); err == nil {
			_, err = s.body.Write(header)
		}
		return err
	}
	if err := create(metaName, streamMark, npy.Text(meta)); err != nil {
		return err
	}
	for _, a := range shared {
		if err := create(a.Name, "", npy.Header{Descr: a.elementType().descr(), Shape: a.Shape}.Bytes()); err != nil {
			return err
		}
		if err := encode(s.body, a); err != nil {
			return err
		}
	}
	if err := create(name, "", npy.Header{Descr: Complex.descr(), Shape: shape}.Bytes()); err != nil {
		return err
	}
	defer s.Discard()
	_, err := io.Copy(s.body, s.early.Reader())
	return err
}

// Write adds elements of the large member. Before Begin, they wait in scratch space.
func (s *StreamWriter) Write(values []complex128) error {
	s.written += len(values)
	_, err := s.body.Write(sample.Encode(nil, sample.Halves128(values), Complex.stored()))
	return err
}

// Close ends the file.
func (s *StreamWriter) Close() error {
	if s.archive == nil || s.written != s.total {
		return fmt.Errorf("stage: %d elements were written for a member of %d", s.written, s.total)
	}
	if err := s.archive.Close(); err != nil {
		return err
	}
	return s.out.Flush()
}

// Discard frees the scratch space.
func (s *StreamWriter) Discard() { s.early.Close() }

// localHeader is the size of the fixed part of a zip entry's header.
const localHeader = 30

// isStreamed reports whether in is a pipe that brings a streamed file.
func isStreamed(in *input.File) bool {
	const first = metaName + ".npy" + streamMark
	head := in.Peek(localHeader + len(first))
	return !in.Seekable() && bytes.HasPrefix(head, []byte("PK\x03\x04")) && string(head[min(len(head), localHeader):]) == first
}

// loadStream reads a streamed file up to the elements of its large member. Damage
// in those is reported when they are read.
func (r *Reader) loadStream(in io.Reader) error {
	e, err := nextEntry(in)
	if err != nil {
		return damaged(err)
	}
	meta, err := npy.ReadText(e, e.header)
	if err != nil {
		return damaged(err)
	}
	if err := r.setMeta(meta); errors.Is(err, ErrNotStage) { // too late to try it as a capture
		return damaged(errors.New("its meta cannot be read"))
	} else if err != nil {
		return err
	}
	for shared := true; shared; {
		if e, err = nextEntry(in); err != nil {
			return damaged(err)
		}
		entry, s := e, source{dtype: e.dtype}
		s.open = func() (io.Reader, error) { return entry, nil }
		if shared = slices.Contains(r.shared, e.name); shared {
			held := r.newScratch()
			if _, err := io.Copy(held, e); err != nil {
				return err
			}
			s.open = func() (io.Reader, error) { return held.Reader(), nil }
		}
		if err := r.add(Member{Name: e.name, Type: widened(e.dtype), Shape: e.header.Shape}, s); err != nil {
			return damaged(err)
		}
	}
	e.last = true
	return nil
}

// entry reads the elements of one npy member of a zip archive, as they come. With
// the last of them it checks the CRC.
type entry struct {
	name   string
	header npy.Header
	dtype  sample.Type
	last   bool // only the archive's directory follows

	in         io.Reader
	sum        hash.Hash32
	size, left int64 // in bytes: with the npy header, and still to come
}

func nextEntry(in io.Reader) (*entry, error) {
	head := make([]byte, localHeader)
	if _, err := io.ReadFull(in, head); err != nil || string(head[:4]) != "PK\x03\x04" {
		return nil, errors.New("the npz archive is cut short or damaged")
	}
	nameLength := int(binary.LittleEndian.Uint16(head[26:]))
	rest := make([]byte, nameLength+int(binary.LittleEndian.Uint16(head[28:])))
	if _, err := io.ReadFull(in, rest); err != nil {
		return nil, errors.New("the npz archive is cut short")
	}
	e := &entry{name: string(bytes.TrimSuffix(rest[:nameLength], []byte(".npy"))), in: in, sum: crc32.NewIEEE(), left: math.MaxInt64}
	var err error
	if e.header, err = npy.ReadHeader(e); err != nil {
		return nil, err
	}
	width := 0
	if _, notText := fmt.Sscanf(e.header.Descr, "<U%d", &width); notText == nil {
		width *= 4
	} else if e.dtype, err = sample.ParseNumPy(e.header.Descr); err == nil {
		width = e.dtype.Width()
	}
	if isText := e.dtype.Size == 0; err != nil || isText != (e.name == metaName) || width < 1 || width > 1<<30 || e.header.Fortran || count(e.header.Shape) < 0 {
		return nil, fmt.Errorf("member %q has a damaged header", e.name)
	}
	if e.left = int64(count(e.header.Shape)) * int64(width); e.left == 0 {
		return e, e.finish()
	}
	return e, nil
}

func (e *entry) Read(p []byte) (int, error) {
	if e.left <= 0 {
		return 0, io.EOF
	}
	n, err := e.in.Read(p[:min(int64(len(p)), e.left)])
	e.sum.Write(p[:n])
	e.size, e.left = e.size+int64(n), e.left-int64(n)
	switch {
	case e.left == 0:
		if err = e.finish(); err != nil {
			n = 0 // or io.ReadFull, having all that it asked for, would drop the error
		}
	case err == io.EOF:
		err = damaged(errors.New("the npz archive is cut short"))
	}
	return n, err
}

// finish reads the data descriptor: a signature, the CRC, and the size twice.
func (e *entry) finish() error {
	descriptor := make([]byte, 16, 24)
	if e.size >= math.MaxUint32 {
		descriptor = descriptor[:24]
	}
	if _, err := io.ReadFull(e.in, descriptor); err != nil || binary.LittleEndian.Uint32(descriptor[4:]) != e.sum.Sum32() {
		return damaged(fmt.Errorf("member %q is cut short or damaged", e.name))
	}
	if !e.last {
		return nil
	}
	_, err := io.Copy(io.Discard, e.in) // so that the writer does not meet a closed pipe
	return err
}

// Fill reads the next elements of a complex member into dst, whatever cells they
// span. It is for a large member that Next is not asked for.
func (r *Reader) Fill(name string, dst []complex128) (err error) {
	i := r.index(name)
	if i < 0 || r.Members[i].Type != Complex {
		return r.missing(name)
	}
	s := &r.sources[i]
	if s.stream == nil {
		s.stream, err = s.open()
	}
	if memory := sample.Memory(sample.Halves128(dst), s.dtype); err == nil && memory != nil {
		_, err = io.ReadFull(s.stream, memory)
	} else if err == nil {
		err = decode(Array{Complex: dst}, s.stream, s.dtype)
	}
	if err != nil {
		return fmt.Errorf("%s: member %q: %w", r.name, name, err)
	}
	return nil
}
