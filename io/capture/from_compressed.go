package capture

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
)

// compression is a format that wraps any other.
type compression struct {
	name       string
	extensions []string
	unpack     func(io.Reader) (io.ReadCloser, error)
}

func openGzip(in *input.File, o Options) (*array, error) {
	unpack := func(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }
	return compression{formatGzip, []string{".gz", ".gzip"}, unpack}.open(in, o)
}

func openZstd(in *input.File, o Options) (*array, error) {
	const maxWindow = 128 << 20 // as in the zstd command
	unpack := func(r io.Reader) (io.ReadCloser, error) {
		z, err := zstd.NewReader(r, zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderConcurrency(1))
		if err != nil {
			return nil, err
		}
		return z.IOReadCloser(), nil
	}
	return compression{formatZstd, []string{".zst", ".zstd"}, unpack}.open(in, o)
}

// isZstd also knows the skippable frame with which pzstd begins.
func isZstd(head []byte) bool {
	const magic, skippable = "\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18\x04\x00\x00\x00"
	text := string(head[:min(len(head), 16)])
	return strings.HasPrefix(text, magic) || strings.HasPrefix(text, skippable) && strings.HasSuffix(text, magic)
}

// open reads what is inside as it would a pipe: a format that can stream does, and
// any other is first unpacked into scratch space.
func (c compression) open(in *input.File, o Options) (*array, error) {
	a, err := c.openInside(in, o)
	if err != nil {
		return nil, err
	}
	a.summed, a.wrapper = true, c.name
	if len(a.planes) > 0 && a.planes[0].once {
		a.planes[0].decodeAgain(in, func(file *input.File) (io.Reader, error) {
			again, err := c.openInside(file, o)
			if err != nil {
				return nil, err
			}
			a.closers = append(a.closers, again.closers...)
			return again.planes[0].stream()
		})
	}
	return a, nil
}

func (c compression) openInside(in *input.File, o Options) (a *array, err error) {
	contents := &unpacked{format: c.name}
	if contents.ReadCloser, err = c.unpack(in); err != nil {
		return nil, contents.explain(err)
	}
	name := in.Name
	if ext := filepath.Ext(name); slices.Contains(c.extensions, ext) {
		name = strings.TrimSuffix(name, ext) // so that SigMF data finds its metadata
	}
	inside := input.FromReader(name, contents)
	if format, _ := recognise(name, inside.Peek(headSize)); format.has(wraps) {
		err = fault.WithHint(errors.New("is compressed twice"), "unpack it once on the way in: %s -dc FILE | bfkit …", c.name)
	} else {
		a, err = openArray(inside, o)
	}
	if err = cmp.Or(contents.failure, err); err != nil {
		if a != nil {
			err = errors.Join(err, a.close())
		}
		return nil, errors.Join(err, inside.Close(), contents.Close())
	}
	a.closers = append(a.closers, inside, contents)
	return a, nil
}

// unpacked reads decompressed bytes. It reports a damaged or truncated stream as
// such, so that it is not mistaken for the end of the file inside.
type unpacked struct {
	io.ReadCloser
	format  string
	failure error
}

func (u *unpacked) Read(p []byte) (n int, err error) {
	if u.failure == nil {
		if n, err = u.ReadCloser.Read(p); err != nil && err != io.EOF {
			u.failure = u.explain(err)
		}
	}
	return n, cmp.Or(u.failure, err)
}

// Close has nothing to report: Read has returned any error.
func (u *unpacked) Close() error {
	_ = u.ReadCloser.Close()
	return nil
}

func (u *unpacked) explain(err error) error {
	_, system := errors.AsType[*fs.PathError](err)
	switch {
	case system:
		return err
	case errors.Is(err, io.ErrUnexpectedEOF), err == io.EOF:
		return damaged(fmt.Errorf("the %s data is cut short", u.format))
	case errors.Is(err, gzip.ErrChecksum), errors.Is(err, zstd.ErrCRCMismatch):
		return damaged(fmt.Errorf("the %s data is damaged: it fails its checksum", u.format))
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fault.WithHint(errors.New("the zstd data needs a window of over 128 MiB"), "unpack it on the way in: zstd -dc --long=31 FILE | bfkit …")
	}
	return damaged(fmt.Errorf("the %s data is damaged: %w", u.format, err))
}
