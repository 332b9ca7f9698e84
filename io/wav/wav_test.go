package wav

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"testing"
)

func TestHeaderReadsBack(t *testing.T) {
	for _, channels := range []int{1, 2, 3, 4096} {
		empty, _ := Header(48000, channels, 0)
		for _, size := range []int64{1 << 20, 1<<32 - 1<<15, 1 << 32, 1 << 40} {
			frames := size / int64(4*channels)
			b, err := Header(48000, channels, frames)
			if err != nil {
				t.Fatal(err)
			}
			r, err := NewReader(bytes.NewReader(b), -1)
			if err != nil {
				t.Fatal(err)
			}
			if r.Size != frames*int64(4*channels) || r.Channels != channels || r.Rate != 48000 || !r.Float || r.Bits != 32 || r.Offset != int64(len(empty)) {
				t.Errorf("%d frames of %d channels read back as %+v", frames, channels, r)
			}
			if wide := string(b[:4]) == "RF64"; wide != (size >= 1<<32) || !wide && r.End != int64(le.Uint32(b[4:]))+8 {
				t.Errorf("%d bytes are written as %q", size, b[:8])
			}
		}
	}
}

func TestHeaderRefuses(t *testing.T) {
	for _, rate := range []float64{0, 44100.5, 1e10} {
		if _, err := Header(rate, 1, 1); err == nil {
			t.Errorf("a rate of %g is accepted", rate)
		}
	}
	if _, err := Header(8000, 1<<14, 1); err == nil {
		t.Error("a frame of 65536 bytes is accepted")
	}
}

func TestEmptyRecordingIsNotItsTrailer(t *testing.T) {
	b, _ := Header(8000, 1, 0)
	b = append(b, "LIST\x04\x00\x00\x00INFO"...)
	le.PutUint32(b[4:], uint32(len(b)-8))
	if r, err := NewReader(bytes.NewReader(b), -1); err != nil || r.Size != 0 {
		t.Errorf("%+v, error %v", r, err)
	}
}

func FuzzNewReader(f *testing.F) {
	for _, frames := range []int64{0, 2, 1 << 40} {
		b, _ := Header(8000, 3, frames)
		f.Add(append(b, make([]byte, 24)...))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		r, err := NewReader(bytes.NewReader(b), int64(len(b)))
		if err != nil {
			return
		}
		samples, err := io.ReadAll(r)
		if err != nil || r.Channels < 1 || r.Bits < 8 || r.Offset >= 0 && !bytes.HasPrefix(b[r.Offset:], samples) {
			t.Errorf("%+v gives %q, error %v", r, samples, err)
		}
	})
}

func Example() {
	header, err := Header(16000, 4, 10)
	if err != nil {
		log.Fatal(err)
	}
	file := append(header, make([]byte, 10*4*4)...)

	r, err := NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Channels, "channels at", r.Rate, "Hz in", r.Size, "bytes")
	// Output: 4 channels at 16000 Hz in 160 bytes
}
