// Package flac reads FLAC as a stream of stored samples.
//
// Frames are decoded by github.com/tphakala/go-flac, which verifies the checksum of
// each, and the MD5 sum of the whole. This package says what went wrong in the
// user's terms, and widens samples so that each fills its bytes.
package flac

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"

	goflac "github.com/tphakala/go-flac"
	"github.com/tphakala/go-flac/pcm"

	"bfkit/internal/sys/fault"
)

// Reader reads interleaved, little-endian, signed integers.
type Reader struct {
	Rate, Channels int
	Bits           int // that are recorded of a sample
	Width          int // the bytes of a sample, whose highest Bits bits are used

	// Frames is the number of samples in each channel, or -1 for a file that was
	// encoded through a pipe, and so does not say.
	Frames int64

	decoder       *pcm.Decoder
	block, unread []byte
}

// Sniff reports whether head begins a FLAC file, perhaps after an ID3 tag.
func Sniff(head []byte) bool {
	return bytes.HasPrefix(head[min(tagSize(head), len(head)):], []byte("fLaC"))
}

// tagSize returns the length of the ID3 tag that head begins with, or 0.
func tagSize(head []byte) (size int) {
	const header = 10
	if len(head) < header || string(head[:3]) != "ID3" {
		return 0
	}
	for _, b := range head[6:header] {
		size = size<<7 | int(b&0x7f)
	}
	return header + size
}

// NewReader reads the header of a file.
func NewReader(file io.Reader) (*Reader, error) {
	decoder, err := pcm.NewDecoder(struct{ io.Reader }{file}) // it need not seek
	if err != nil {
		return nil, explain(err)
	}
	info := decoder.Info()
	r := &Reader{
		Rate: info.SampleRate, Channels: info.Channels, Bits: info.BitDepth, Width: (info.BitDepth + 7) / 8,
		Frames: int64(info.TotalSamples), decoder: decoder,
	}
	if r.Frames == 0 {
		r.Frames = -1
	}
	return r, nil
}

// Read implements io.Reader.
func (r *Reader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		if r.block == nil {
			r.block = make([]byte, r.Width<<14)
		}
		n, err := r.decoder.Read(r.block) // whole samples, since they all fit
		if err == io.EOF {
			return 0, err
		} else if err != nil {
			return 0, explain(err)
		}
		r.unread = r.block[:n]
		r.widen(r.unread)
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// widen shifts each sample up to the top of its bytes.
func (r *Reader) widen(samples []byte) {
	shift := 8*r.Width - r.Bits
	for i := 0; shift > 0 && i+r.Width <= len(samples); i += r.Width {
		for k := i + r.Width - 1; k > i; k-- {
			samples[k] = samples[k]<<shift | samples[k-1]>>(8-shift)
		}
		samples[i] <<= shift
	}
}

func explain(err error) error {
	if _, system := errors.AsType[*fs.PathError](err); system {
		return err
	}
	switch {
	case errors.Is(err, goflac.ErrTruncatedStream), errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("the FLAC file is cut short")
	case errors.Is(err, goflac.ErrCRCMismatch):
		err = errors.New("the FLAC file is damaged: a frame fails its checksum")
	case errors.Is(err, goflac.ErrMD5Mismatch):
		err = errors.New("the FLAC file is cut short or damaged: its samples fail their MD5 checksum")
	default:
		err = fmt.Errorf("the FLAC file is damaged: %w", err)
	}
	return fault.WithHint(err, "copy it again; `flac --decode --decode-through-errors` recovers what is left")
}
