package flac

import (
	"bytes"
	"io"
	"testing"

	"github.com/tphakala/go-flac/pcm"
)

// FuzzReader checks that a file which is read to its end gives whole frames, as many as it says.
func FuzzReader(f *testing.F) {
	for _, bits := range []int{8, 12, 24} {
		samples := make([]byte, 120*((bits+7)/8))
		for i := range 120 {
			samples[i*((bits+7)/8)] = byte(7 * i % 101)
		}
		var file bytes.Buffer
		if err := pcm.EncodeInterleaved(&file, pcm.Config{SampleRate: 8000, BitDepth: bits, Channels: 2, CompressionLevel: 5}, samples); err != nil {
			f.Fatal(err)
		}
		f.Add(file.Bytes())
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		const most = 1 << 20 // a few bytes may stand for a long silence
		r, err := NewReader(bytes.NewReader(file))
		if err != nil {
			return
		}
		n, err := io.CopyN(io.Discard, r, most)
		if frame := int64(r.Channels * r.Width); err == io.EOF && (n%frame != 0 || r.Frames >= 0 && n != r.Frames*frame) {
			t.Errorf("%d bytes from %d frames of %d", n, r.Frames, frame)
		}
	})
}
