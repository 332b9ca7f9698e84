// Package spool holds bytes that must be read again: in memory while they are
// few, then in a temporary file that no exit, however abrupt, leaves behind.
package spool

import (
	"bytes"
	"io"
)

// inMemory is the most that a Buffer keeps out of its file.
const inMemory = 4 << 20

// Buffer is written in sequence and then read at any offset. The zero value
// is empty and ready for use.
type Buffer struct {
	file    File
	flushed int64  // bytes in file
	tail    []byte // the bytes after those
}

// Write appends p.
func (b *Buffer) Write(p []byte) (int, error) {
	if len(b.tail)+len(p) <= inMemory {
		if size := len(b.tail) + len(p); size > cap(b.tail) { // append would grow it in many small steps
			b.tail = append(make([]byte, 0, min(8*size, inMemory)), b.tail...)
		}
		b.tail = append(b.tail, p...)
		return len(p), nil
	}
	if err := b.flush(p); err != nil {
		return 0, err
	}
	return len(p), nil
}

// flush moves the tail, and then p, to the file.
func (b *Buffer) flush(p []byte) error {
	for _, part := range [][]byte{b.tail, p} {
		n, err := b.file.WriteAt(part, b.flushed)
		b.flushed += int64(n)
		if err != nil {
			return err
		}
	}
	b.tail = b.tail[:0]
	return nil
}

// Size returns the number of bytes written.
func (b *Buffer) Size() int64 { return b.flushed + int64(len(b.tail)) }

// ReadAt implements io.ReaderAt. Calls may overlap each other, but not Write.
func (b *Buffer) ReadAt(p []byte, offset int64) (int, error) {
	n := 0
	if offset < b.flushed {
		var err error
		n, err = b.file.ReadAt(p[:min(int64(len(p)), b.flushed-offset)], offset)
		if err != nil || n == len(p) {
			return n, err
		}
	}
	m, err := bytes.NewReader(b.tail).ReadAt(p[n:], offset+int64(n)-b.flushed)
	return n + m, err
}

// Reader returns a reader of all that has been written so far.
func (b *Buffer) Reader() *io.SectionReader { return io.NewSectionReader(b, 0, b.Size()) }

// Close frees the memory and the file, and leaves the Buffer empty.
func (b *Buffer) Close() error {
	b.flushed, b.tail = 0, nil
	return b.file.Close()
}
