package riff

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"
)

func splitAll(t *testing.T, r io.Reader) (files [][]byte) {
	for s, more := NewSplitter(r), true; more; {
		file, err := io.ReadAll(s)
		if err == nil {
			more, err = s.Next()
		}
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	return files
}

func TestSplitterCutsBeforeEachHeader(t *testing.T) {
	want := [][]byte{[]byte("RIFF....WAVE" + strings.Repeat("WAVE", 16380)), []byte("RF64....WAVE"), []byte("RIFF....WAVEx RIFF")}
	all := slices.Concat(want...)
	for _, r := range []io.Reader{bytes.NewReader(all), iotest.OneByteReader(bytes.NewReader(all))} {
		if got := splitAll(t, r); !slices.EqualFunc(got, want, bytes.Equal) {
			t.Errorf("%d files: %.20q", len(got), got)
		}
	}
}

func broadcast() []byte {
	bext := make([]byte, 602)
	copy(bext[320:], "2024-05-01")
	binary.LittleEndian.PutUint64(bext[338:], 48000*3600+12)
	return slices.Concat([]byte("RIFF....WAVEJUNK\x01\x00\x00\x00..bext\x5a\x02\x00\x00"), bext)
}

func TestStart(t *testing.T) {
	if got := Start(broadcast(), 48000); !got.Equal(time.Date(2024, 5, 1, 1, 0, 0, 250e3, time.UTC)) {
		t.Errorf("start %v", got)
	}
}

func FuzzSplitterAndStart(f *testing.F) {
	f.Add(slices.Concat(broadcast(), broadcast()))
	f.Fuzz(func(t *testing.T, b []byte) {
		Start(b, 8000)
		if !bytes.Equal(slices.Concat(splitAll(t, bytes.NewReader(b))...), b) {
			t.Error("bytes are lost")
		}
	})
}
