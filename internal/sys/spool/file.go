package spool

import (
	"fmt"
	"io"
	"os"
	"sync"

	"bfkit/internal/sys/fault"
)

// File is scratch space that is written and read at any offset, by any number of
// goroutines. The zero value is ready for use, and costs nothing until it is written.
type File struct {
	mutex sync.Mutex
	file  *os.File
	named bool // the system would not remove the file while it was open
}

func (f *File) open() (_ *os.File, err error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.file == nil {
		if f.file, err = os.CreateTemp("", "bfkit-*"); err == nil {
			f.named = os.Remove(f.file.Name()) != nil
		}
	}
	return f.file, err
}

// WriteAt implements io.WriterAt.
func (f *File) WriteAt(p []byte, offset int64) (n int, err error) {
	file, err := f.open()
	if err == nil {
		n, err = file.WriteAt(p, offset)
	}
	if err != nil {
		return n, fault.WithHint(fmt.Errorf("cannot keep scratch data: %w", err),
			"free some space in %s, or set TMPDIR to a folder that has some", os.TempDir())
	}
	return n, nil
}

// ReadAt implements io.ReaderAt.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	f.mutex.Lock()
	file := f.file
	f.mutex.Unlock()
	if file == nil {
		return 0, io.EOF
	}
	return file.ReadAt(p, offset)
}

// Close frees the space, and leaves the File empty.
func (f *File) Close() error {
	file := f.file
	if f.file = nil; file == nil {
		return nil
	}
	err := file.Close()
	if f.named {
		return os.Remove(file.Name())
	}
	return err
}
