// Package output writes files that appear whole or not at all.
package output

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
)

// File is an output in the making. A regular file takes its name at Commit;
// standard output, devices and named pipes are written directly.
type File struct {
	name      string // for messages
	file      *os.File
	target    string // the path to take at Commit; "" when written directly
	temporary string // the file's present name; "" while it has none
}

// IsStandard reports whether path stands for standard input or output.
func IsStandard(path string) bool { return path == "" || path == "-" }

// Create starts the output at path. Defer Discard, and call Commit on success.
func Create(path string) (*File, error) {
	if IsStandard(path) {
		return &File{name: "standard output", file: os.Stdout}, nil
	}
	f := &File{name: path}
	old, err := os.Stat(path)
	switch {
	case err == nil && os.SameFile(old, stat(os.Stdout)) && isDescriptor(path):
		f.file = os.Stdout
	case err == nil && !old.Mode().IsRegular():
		f.file, err = os.OpenFile(path, os.O_WRONLY, 0)
	case err == nil && readOnly(path, old):
		return nil, fault.WithHint(fmt.Errorf("cannot write %s: the file is read-only", path),
			"give the output another name; to replace the file, remove it or make it writable first")
	default:
		f.target = followLinks(path)
		if err = f.openTemporary(); err == nil && old != nil {
			_ = f.file.Chmod(old.Mode().Perm()) // some file systems have no modes
		}
	}
	if err != nil {
		return nil, f.explain(err)
	}
	return f, nil
}

// readOnly reports whether the file is kept from being written, which a rename
// would not notice. Its mode counts even for root, whom the system lets write.
func readOnly(path string, info fs.FileInfo) bool {
	if info.Mode().Perm()&0o222 == 0 {
		return true
	}
	probe, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		probe.Close()
	}
	return errors.Is(err, fs.ErrPermission)
}

// followLinks returns the path that a chain of symbolic links ends in, whether
// or not a file is there, so that the links outlive the rename.
func followLinks(path string) string {
	for range 40 {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			folder, _ := filepath.Split(path)
			next = folder + next
		}
		path = next
	}
	return path
}

// IsTerminal reports whether the output is a terminal, which must not be sent binary data.
func (f *File) IsTerminal() bool { return f.target == "" && console.IsTerminal(f.file) }

// Writer returns the writer for the file's content. It is also an io.WriterAt
// if the file is a regular one.
func (f *File) Writer() io.Writer {
	if f.target == "" {
		return stream{f}
	}
	return seekable{stream{f}}
}

type stream struct{ *File }

func (s stream) Write(p []byte) (int, error) {
	n, err := s.file.Write(p)
	return n, s.explain(err)
}

type seekable struct{ stream }

func (s seekable) WriteAt(p []byte, offset int64) (int, error) {
	n, err := s.file.WriteAt(p, offset)
	return n, s.explain(err)
}

// Commit syncs the file and gives it its name, replacing any older one.
func (f *File) Commit() error {
	if f.target == "" {
		return nil
	}
	if err := f.file.Sync(); err != nil {
		return f.explain(err)
	}
	return f.explain(f.publish())
}

// Discard releases the file. Unless it was committed, nothing of it remains.
func (f *File) Discard() {
	if f.file != os.Stdout {
		f.file.Close()
	}
	f.removeTemporary()
}

// Write makes the file at path from what fill writes.
func Write(path string, fill func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := fill(f.Writer()); err != nil {
		return err
	}
	return f.Commit()
}

// explain names the output, never its temporary file, and adds a remedy.
func (f *File) explain(err error) error {
	if err == nil {
		return nil
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		err = errno
	}
	err = fmt.Errorf("cannot write %s: %w", f.name, err)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fault.WithHint(err, "create the folder %s first", filepath.Dir(f.name))
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG):
		return fault.WithHint(err, "free some space, or write somewhere else")
	}
	return fault.WithHint(err, "give -o a file name in a folder that you may write to")
}
