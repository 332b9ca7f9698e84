package wav

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	gowav "github.com/tphakala/go-wav"
)

const (
	// firstBody is where the body of the first chunk starts.
	firstBody = 20
	// The subformats of B-format differ from the plain ones after their first four bytes.
	ambisonicGUID = "\x21\x07\xd3\x11\x86\x44\xc8\xc1\xca\x00\x00\x00"
)

// headerTap hands the decoder its header a byte at a time, so that none of the
// samples vanish into its buffer, and notes the size fields as they pass.
type headerTap struct {
	*bufio.Reader
	done        bool
	count       int64
	first, last uint64 // eight bytes each, little-endian
	body        int64  // where that of the next chunk starts
	ambisonic   bool

	oddFrame  int64 // the bytes in a frame, if a streamed file may end in a pad byte
	delivered int64
}

func (t *headerTap) Read(p []byte) (int, error) {
	if t.oddFrame > 0 {
		return t.readPadded(p)
	}
	if t.done || len(p) == 0 {
		return t.Reader.Read(p)
	}
	if t.count == maxHeader {
		return 0, fmt.Errorf("the WAV file has no samples in its first %d bytes, which is the limit", maxHeader)
	}
	b, err := t.ReadByte()
	if err != nil {
		return 0, err
	}
	p[0], t.last = b, t.last>>8|uint64(b)<<56
	if t.count++; t.count == 8 {
		t.first = t.last
	}
	if t.count == t.body {
		size := int64(t.last >> 32)
		if t.body += size + size%2 + 8; uint32(t.last) == le.Uint32([]byte("fmt ")) {
			chunk, _ := t.Peek(int(min(size, 40))) // the decoder reports one that is cut short
			t.respell(chunk)
		}
	}
	return 1, nil
}

func (t *headerTap) riffSize() int64 { return int64(t.first >> 32) }

// dataSize returns the number of stored bytes of samples, or -1 if unknown.
func (t *headerTap) dataSize(info gowav.StreamInfo, fileSize int64) int64 {
	frame := int64(info.Channels) * int64(info.SourceBitDepth/8)
	size := int64(t.last >> 32)
	switch {
	case !info.DataSizeKnown && t.chunkFollows():
		return 0
	case !info.DataSizeKnown:
		return -1
	case info.Container.Sized64():
		return int64(info.TotalFrames) * frame
	}
	placeholder := slices.ContainsFunc(placeholders, func(p int64) bool { return size == p || size == p-p%frame })
	if placeholder && fileSize != t.riffSize()+8 {
		return -1
	}
	return size
}

// chunkFollows tells a recording with no samples from one that was streamed.
func (t *headerTap) chunkFollows() bool {
	next, _ := t.Peek(8) // a file that ends here has no chunk
	return len(next) == 8 && t.riffSize() >= t.count+int64(le.Uint32(next[4:])) &&
		slices.Contains([]string{"LIST", "id3 ", "ID3 ", "cue ", "JUNK", "iXML", "bext"}, string(next[:4]))
}

// respell rewrites, in the buffer, a format chunk that the decoder would refuse
// or misread as a plain one for the same bytes.
func (t *headerTap) respell(chunk []byte) {
	if len(chunk) < 16 {
		return
	}
	if len(chunk) >= 40 && le.Uint16(chunk) == tagExtensible && string(chunk[28:40]) == ambisonicGUID {
		t.ambisonic = true
		copy(chunk[28:], floatGUID[4:])
	}
	// Samples fill whole bytes from the top. Those of 17 to 24 bits may be given four.
	channels, frame, bits := int(le.Uint16(chunk[2:])), int(le.Uint16(chunk[12:])), int(le.Uint16(chunk[14:]))
	switch {
	case bits > 16 && bits <= 24 && frame == 4*channels:
		le.PutUint16(chunk[14:], 32)
	case bits > 8 && bits < 32 && frame == (bits+7)/8*channels:
		le.PutUint16(chunk[14:], uint16((bits+7)/8*8))
	}
}

// endsInPad reports whether the last of so many bytes only brings whole frames to an even length.
func endsInPad(bytes, frame int64) bool { return bytes%2 == 0 && bytes%frame == 1 }

// readPadded reads samples that run to the end of the file, but not its pad byte.
func (t *headerTap) readPadded(p []byte) (int, error) {
	n, err := t.Reader.Read(p)
	t.delivered += int64(n)
	if n > 0 && endsInPad(t.delivered, t.oddFrame) {
		if _, next := t.Peek(1); next == io.EOF || err == io.EOF {
			return n - 1, io.EOF
		}
	}
	return n, err
}
