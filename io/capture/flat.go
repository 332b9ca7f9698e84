package capture

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/spool"
	"bfkit/io/internal/sample"
	"bfkit/io/npy"
	"bfkit/io/wav"
)

// flatWriter writes the formats that are a header and then C-order floats.
type flatWriter struct {
	out    io.Writer
	format Format
	layout Layout
	typ    sample.Type

	body    io.Writer   // where rows go
	archive *zip.Writer // for npz
	patch   io.Writer   // overwrites a header that was written too early
	spooled spool.Buffer
	scratch []byte
}

func newFlatWriter(out io.Writer, f Format, l Layout) (*flatWriter, error) {
	w := &flatWriter{out: out, format: f, layout: l, typ: floatType(l.Single || f == WAV, !l.Real)}
	if l.Rows >= 0 {
		return w, w.begin(l.Rows)
	}
	if w.patch = patcher(out); w.patch != nil && f != NPZ { // whose checksum covers the header
		return w, w.begin(0)
	}
	w.body = &w.spooled
	_, err := w.header(0)
	return w, err
}

// patcher returns a writer to where out stands now, or nil if out cannot go back.
// An *os.File always has the methods, even on a pipe or when it only appends.
func patcher(out io.Writer) io.Writer {
	at, ok := out.(io.WriterAt)
	if !ok {
		return nil
	}
	var start int64
	var err error
	if seeker, ok := out.(io.Seeker); ok {
		start, err = seeker.Seek(0, io.SeekCurrent)
	}
	if err == nil {
		_, err = at.WriteAt(nil, start)
	}
	if err != nil {
		return nil
	}
	return io.NewOffsetWriter(at, start)
}

func (w *flatWriter) header(rows int) ([]byte, error) {
	if w.format == WAV {
		b, err := wav.Header(w.layout.Rate, w.layout.Columns, int64(rows))
		return b, fault.WithHint(err, "give the sample rate with --rate, or write .npy")
	}
	h := npy.Header{Descr: fmt.Sprintf("<f%d", w.typ.Size), Shape: []int{rows, w.layout.Columns}}
	if w.typ.Complex {
		h.Descr = fmt.Sprintf("<c%d", w.typ.Width())
	}
	if w.layout.Vector {
		h.Shape = h.Shape[:1]
	}
	return h.Bytes(), nil
}

// begin writes all that precedes the rows.
func (w *flatWriter) begin(rows int) (err error) {
	w.body = w.out
	if w.format == NPZ {
		w.archive = zip.NewWriter(w.out)
		if w.body, err = w.member(cmp.Or(w.layout.Main, "capture")); err != nil {
			return err
		}
	}
	return w.writeHeader(w.body, rows)
}

func (w *flatWriter) writeHeader(to io.Writer, rows int) error {
	b, err := w.header(rows)
	if err == nil {
		_, err = to.Write(b)
	}
	return err
}

func (w *flatWriter) member(name string) (io.Writer, error) {
	zipEpoch := time.Date(1980, time.January, 1, 0, 0, 0, 0, time.UTC)
	return w.archive.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store, Modified: zipEpoch})
}

func writeFlat[F sample.Real](w *flatWriter, halves []F) error {
	const writeBatch = 64 << 10 // values
	if w.scratch == nil {
		w.scratch = make([]byte, 0, writeBatch*w.typ.Width())
	}
	for some := range slices.Chunk(halves, 2*writeBatch) {
		if _, err := w.body.Write(sample.Encode(w.scratch, some, w.typ)); err != nil {
			return err
		}
	}
	return nil
}

func (w *flatWriter) finish(rows int, meta string) error {
	if w.body == io.Writer(&w.spooled) {
		if err := w.begin(rows); err != nil {
			return err
		}
		if _, err := io.Copy(w.body, w.spooled.Reader()); err != nil {
			return err
		}
	} else if w.patch != nil {
		return w.writeHeader(w.patch, rows)
	}
	if w.archive == nil {
		return nil
	}
	if meta != "" {
		member, err := w.member(metaMember)
		if err != nil {
			return err
		}
		if _, err := member.Write(npy.Text(meta)); err != nil {
			return err
		}
	}
	return w.archive.Close()
}
