// Package input opens a file or a pipe so that its content can be recognised
// before it is read.
package input

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/spool"
)

// peekLimit is the most that Peek returns.
const peekLimit = 64 << 10

// File is an input that can be read in sequence, or at any offset.
type File struct {
	// Name is the path, or "standard input". Messages use it.
	Name string

	stream  *bufio.Reader
	section *io.SectionReader // nil for a pipe that has not been spooled
	spooled spool.Buffer
	file    io.Closer // nil if it is not ours to close
}

// Open opens path. An empty path, or "-", is standard input.
func Open(path string) (*File, error) {
	if path == "" || path == "-" {
		return fromFile("standard input", os.Stdin)
	}
	f, err := os.Open(path)
	if err != nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
		return nil, fault.WithHint(fmt.Errorf("%s: %w", path, err), "check the name, and that you may read the file")
	}
	in, err := fromFile(path, f)
	if err != nil {
		f.Close()
		return nil, err
	}
	in.file = f
	return in, nil
}

func fromFile(name string, f *os.File) (*File, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if info.IsDir() {
		return nil, fault.WithHint(fmt.Errorf("%s: is a folder", name), "name a file in it")
	}
	if !info.Mode().IsRegular() {
		return FromReader(name, f), nil
	}
	start, err := f.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	section := io.NewSectionReader(f, start, info.Size()-start)
	in := FromReader(name, section)
	in.section = section
	return in, nil
}

// FromReader treats r as a pipe called name.
func FromReader(name string, r io.Reader) *File {
	return &File{Name: name, stream: bufio.NewReaderSize(r, peekLimit)}
}

// Peek returns the next n bytes without consuming them: fewer if the input
// ends first, and 64 KiB at most.
func (f *File) Peek(n int) []byte {
	head, _ := f.stream.Peek(min(n, peekLimit)) // the next Read meets the same error
	return head
}

// Read implements io.Reader.
func (f *File) Read(p []byte) (int, error) { return f.stream.Read(p) }

// Seekable reports whether Section costs nothing.
func (f *File) Seekable() bool { return f.section != nil }

// Section returns a new random-access view of the whole input. A pipe is first
// copied to scratch space, so nothing may have been read from it.
func (f *File) Section() (*io.SectionReader, error) {
	if f.section == nil {
		if _, err := io.Copy(&f.spooled, f.stream); err != nil {
			return nil, err
		}
		f.section = f.spooled.Reader()
		f.stream.Reset(f.section)
	}
	return io.NewSectionReader(f.section, 0, f.section.Size()), nil
}

// Close closes the file and frees any scratch space. It leaves standard input open.
func (f *File) Close() error {
	err := f.spooled.Close()
	if f.file != nil {
		err = errors.Join(err, f.file.Close())
	}
	return err
}
