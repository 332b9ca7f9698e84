// Package riff finds in the bytes of WAV files what their decoder does not: where one
// ends and the next begins, and the start time of a Broadcast WAV.
package riff

import (
	"bufio"
	"bytes"
	"io"

	"bfkit/io/wav"
)

// magicSize is the length of a header's first chunk name, its size, and "WAVE".
const magicSize = 12

// Splitter reads WAV files that were run together, as by cat, one at a time. It cuts
// before each header, since a file that was streamed does not say where it ends.
type Splitter struct {
	source *bufio.Reader
	begun  bool // some of the current file has been read
	safe   int  // bytes ahead that are known to be in the current file
}

// NewSplitter returns a Splitter at the start of the first file.
func NewSplitter(r io.Reader) *Splitter { return &Splitter{source: bufio.NewReaderSize(r, 64<<10)} }

// Read implements io.Reader for the current file.
func (s *Splitter) Read(p []byte) (n int, err error) {
	if s.safe == 0 {
		if _, err = s.source.Peek(magicSize + 1); err != nil && err != io.EOF {
			return 0, err
		}
		ahead, _ := s.source.Peek(s.source.Buffered()) // they are there
		if s.safe = nextHeader(ahead, s.begun); s.safe < 0 && err == nil {
			s.safe = len(ahead) - magicSize + 1 // the rest may begin one
		} else if s.safe < 0 {
			s.safe = len(ahead)
		}
		if s.safe == 0 {
			return 0, io.EOF
		}
	}
	n, err = s.source.Read(p[:min(len(p), s.safe)])
	s.safe, s.begun = s.safe-n, s.begun || n > 0
	return n, err
}

// nextHeader returns where in b a header begins, or -1. One at 0 counts only if the
// current file has begun; otherwise it is that file's own.
func nextHeader(b []byte, begun bool) int {
	for from := magicSize - 4; from < len(b); from++ {
		i := bytes.Index(b[from:], []byte("WAVE"))
		if i < 0 {
			break
		}
		from += i
		if at := from - (magicSize - 4); (at > 0 || begun) && wav.Sniff(b[at:]) {
			return at
		}
	}
	return -1
}

// Next passes over the rest of the current file, and reports whether another follows.
func (s *Splitter) Next() (bool, error) {
	if _, err := io.Copy(io.Discard, s); err != nil {
		return false, err
	}
	s.begun = false
	return s.source.Buffered() > 0, nil
}
