// Package wav reads multichannel WAV as a stream of stored samples, and writes
// the header of a WAV file of 32-bit floats.
//
// Headers and the G.711 laws are decoded by github.com/tphakala/go-wav, which
// ends a cut file quietly. This package says how long the data should be and
// where it starts, so that the caller can tell.
package wav

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	gowav "github.com/tphakala/go-wav"
	"github.com/tphakala/go-wav/pcm"

	"bfkit/internal/sys/fault"
)

// maxHeader is the most bytes that may come before the samples.
const maxHeader = 16 << 20

// placeholders are the data sizes that SoX, arecord and GStreamer put in a
// header when they write to a pipe. SoX rounds its own down to whole frames.
var placeholders = []int64{0x7ffff000, 0x7fffffff, 0x80000000, 0x7fff0000}

// Reader reads interleaved little-endian samples. Integers of 8 bits are
// unsigned, and wider ones signed. Those of 12 or 20 bits are the top bits of
// 16 or 24. A-law and µ-law arrive as 16-bit integers.
type Reader struct {
	Rate, Channels int
	Bits           int // in a sample as Read delivers it
	Float          bool

	// Ambisonic is set for B-format (.amb), whose channels are no sensors but
	// spherical harmonics at one point.
	Ambisonic bool

	// Size is the number of bytes that Read should deliver, or -1 for a file that
	// was streamed, whose samples run to its end.
	Size int64

	// Offset is where in the file those bytes start, or -1 if they are stored in
	// another form.
	Offset int64

	// End is where the header says that the file ends, or -1 if it does not say.
	End int64

	samples io.Reader
}

// Sniff reports whether head begins a RIFF, RF64 or BW64 WAVE file.
func Sniff(head []byte) bool { return gowav.Sniff(head) }

// NewReader reads the header of a file of fileSize bytes, which is -1 if unknown.
func NewReader(file io.Reader, fileSize int64) (*Reader, error) {
	source := &headerTap{Reader: bufio.NewReader(file), body: firstBody}
	decoder, err := pcm.NewDecoder(source)
	if err != nil {
		return nil, explain(err)
	}
	source.done = true
	info := decoder.Info()
	r := &Reader{
		Rate: info.SampleRate, Channels: info.Channels, Bits: info.BitDepth, Float: info.Format == gowav.SampleFormatFloat,
		Size: source.dataSize(info, fileSize), Offset: source.count, End: -1, samples: source, Ambisonic: source.ambisonic,
	}
	if r.Size >= 0 && !info.Container.Sized64() {
		r.End = max(source.riffSize()+8, r.Offset+r.Size)
	}
	if frame := int64(info.Channels * info.SourceBitDepth / 8); r.Size < 0 && frame > 1 && frame%2 == 1 {
		if source.oddFrame = frame; fileSize >= 0 && endsInPad(fileSize-r.Offset, frame) {
			r.Size = fileSize - r.Offset - 1
		}
	}
	if info.SourceFormat.Companded() {
		r.samples, r.Offset, r.Size = decoder, -1, max(2*r.Size, -1)
	}
	if r.Size >= 0 {
		r.samples = io.LimitReader(r.samples, r.Size)
	}
	return r, nil
}

// Read implements io.Reader.
func (r *Reader) Read(p []byte) (int, error) { return r.samples.Read(p) }

func explain(err error) error {
	switch {
	case errors.Is(err, gowav.ErrUnsupported):
		return fault.WithHint(fmt.Errorf("this WAV encoding is not read: %w", err),
			"convert it first: sox in.wav -e floating-point -b 32 out.wav")
	case errors.Is(err, gowav.ErrCorruptStream):
		return fault.WithHint(fmt.Errorf("the WAV header is cut short or damaged: %w", err), "copy or record it again")
	}
	return err
}
