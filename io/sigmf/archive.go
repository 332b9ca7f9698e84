package sigmf

import (
	"archive/tar"
	"fmt"
	"io"
	"path"
	"strings"
)

const maxEntries = 10000

// Recording is one pair of files in an archive.
type Recording struct {
	Name       string // the path that they share, without an extension
	Meta, Data *io.SectionReader
}

// Recordings lists the recordings in a .sigmf archive, which is a tar file.
func Recordings(archive *io.SectionReader) ([]Recording, error) {
	names, files, err := listFiles(archive)
	if err != nil {
		return nil, err
	}
	var recordings []Recording
	for _, name := range names {
		base, ok := strings.CutSuffix(name, MetaExt)
		if !ok || strings.HasPrefix(path.Base(name), "._") { // macOS adds such twins
			continue
		}
		if files[base+DataExt] == nil {
			return nil, fmt.Errorf("the archive holds %q but no plain file %q", name, base+DataExt)
		}
		recordings = append(recordings, Recording{Name: base, Meta: files[name], Data: files[base+DataExt]})
	}
	return recordings, nil
}

// listFiles returns the files that are stored in one piece.
func listFiles(archive *io.SectionReader) (names []string, files map[string]*io.SectionReader, err error) {
	position := io.NewSectionReader(archive, 0, archive.Size())
	entries := tar.NewReader(position)
	files = make(map[string]*io.SectionReader)
	for range maxEntries + 1 {
		h, err := entries.Next()
		if err == io.EOF {
			return names, files, nil
		}
		if err != nil {
			return nil, nil, fmt.Errorf("the tar archive is cut short or damaged: %w", err)
		}
		if h.Typeflag != tar.TypeReg || h.PAXRecords["GNU.sparse.size"]+h.PAXRecords["GNU.sparse.realsize"] != "" {
			continue
		}
		start, err := position.Seek(0, io.SeekCurrent)
		if err != nil {
			return nil, nil, err
		}
		name := path.Clean(h.Name)
		if files[name] == nil {
			names = append(names, name)
		}
		files[name] = io.NewSectionReader(archive, start, h.Size)
	}
	return nil, nil, fmt.Errorf("the archive has more entries than the limit of %d", maxEntries)
}
