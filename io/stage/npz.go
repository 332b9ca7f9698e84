package stage

import (
	"archive/zip"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"bfkit/io/internal/sample"
	"bfkit/io/npy"
)

const metaName = "meta"

func writeNPY(w io.Writer, s *stack) error {
	m := s.member()
	if _, err := w.Write(npy.Header{Descr: m.Type.descr(), Shape: m.Shape}.Bytes()); err != nil {
		return err
	}
	return s.encode(w)
}

func writeNPZ(w io.Writer, stacks []*stack, meta string) error {
	archive := zip.NewWriter(w)
	create := func(name string) (io.Writer, error) {
		earliest := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)
		return archive.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store, Modified: earliest})
	}
	for _, s := range stacks {
		entry, err := create(s.name)
		if err != nil {
			return err
		}
		if err := writeNPY(entry, s); err != nil {
			return err
		}
	}
	entry, err := create(metaName)
	if err != nil {
		return err
	}
	if _, err := entry.Write(npy.Text(meta)); err != nil {
		return err
	}
	return archive.Close()
}

// readText returns the one string that f holds.
func readText(f *zip.File) (string, error) {
	header, payload, err := openEntry(f)
	if err != nil {
		return "", err
	}
	return npy.ReadText(payload, header)
}

// openEntry returns the npy header of f, and a reader of what follows it. An
// entry holds no resource, so it need not be closed.
func openEntry(f *zip.File) (npy.Header, io.Reader, error) {
	r, err := f.Open()
	if err != nil {
		return npy.Header{}, nil, err
	}
	header, err := npy.ReadHeader(r)
	return header, r, err
}

func (r *Reader) loadNPZ(file *io.SectionReader) error {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return damagedCopy(fmt.Errorf("the npz archive is cut short or damaged (%w)", err))
	}
	i := slices.IndexFunc(archive.File, func(f *zip.File) bool { return f.Name == metaName+".npy" })
	if i < 0 {
		return ErrNotStage
	}
	if err := verify(archive.File[i]); err != nil {
		return damagedCopy(fmt.Errorf("member %q is damaged: %w", metaName, err))
	}
	meta, err := readText(archive.File[i])
	if err != nil {
		return ErrNotStage // a sound entry that is not text is somebody else's
	}
	if err := r.setMeta(meta); err != nil {
		return err
	}
	for _, f := range archive.File {
		if name, ok := strings.CutSuffix(f.Name, ".npy"); ok && name != metaName {
			if err := r.addEntry(name, f); err != nil {
				return damaged(err)
			}
		}
	}
	return nil
}

// verify checks the length and the CRC of f.
func verify(f *zip.File) error {
	r, err := f.Open()
	if err == nil {
		_, err = io.Copy(io.Discard, r)
	}
	return err
}

// addEntry checks f, and lists it if it holds numbers.
func (r *Reader) addEntry(name string, f *zip.File) error {
	header, payload, err := openEntry(f)
	if err != nil {
		return fmt.Errorf("member %q: %w", name, err)
	}
	d, err := sample.ParseNumPy(header.Descr)
	if err != nil {
		return nil
	}
	// Reading to the end checks the CRC, and proves the shape before it is allocated.
	size, err := io.Copy(io.Discard, payload)
	if err != nil {
		return fmt.Errorf("member %q is damaged: %w", name, err)
	}
	if size != int64(count(header.Shape)*d.Width()) {
		return fmt.Errorf("member %q claims shape %v of %s, but holds %d bytes", name, header.Shape, header.Descr, size)
	}
	m := Member{Name: name, Type: widened(d), Shape: header.Shape}
	return r.add(m, source{dtype: d, open: func() (io.Reader, error) {
		_, payload, err := openEntry(f)
		if err != nil || !header.Fortran {
			return payload, err
		}
		return r.rowMajor(payload, m, d.Width())
	}})
}
