package sigmf

import (
	"archive/tar"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"strings"
)

const (
	collectionExt = ".sigmf-collection"
	maxStreams    = 4096
)

// IsCollection reports whether a file with a name and a head lists recordings that belong together.
func IsCollection(name string, head []byte) bool {
	text := bytes.TrimLeft(head, "\ufeff \t\r\n")
	return strings.HasSuffix(name, collectionExt) || bytes.HasPrefix(text, []byte("{")) && bytes.Contains(text, []byte(`"core:streams"`))
}

// IsArchive reports whether head begins a tar file, as a SigMF archive is.
func IsArchive(head []byte) bool { return len(head) > 262 && string(head[257:262]) == "ustar" }

// stream is an entry of core:streams: an object, or before version 1.1 a name and a hash.
type stream struct{ name string }

func (s *stream) UnmarshalJSON(text []byte) error {
	var tuple []string
	if json.Unmarshal(text, &tuple) == nil && len(tuple) > 0 {
		s.name = tuple[0]
		return nil
	}
	var object struct{ Name string }
	err := json.Unmarshal(text, &object)
	s.name = object.Name
	return err
}

// ReadCollection returns the names of the recordings of a collection, in its order,
// without their extensions.
func ReadCollection(r io.Reader) (names []string, err error) {
	var doc struct {
		Collection struct {
			Streams []stream `json:"core:streams"`
		}
	}
	if err := json.NewDecoder(io.LimitReader(asUTF8(r), maxMeta)).Decode(&doc); err != nil {
		return nil, fmt.Errorf("the SigMF collection is cut short or damaged: %v", err)
	}
	streams := doc.Collection.Streams
	if len(streams) == 0 || len(streams) > maxStreams {
		return nil, fmt.Errorf("the SigMF collection lists %d recordings in core:streams, and 1 to %d are read", len(streams), maxStreams)
	}
	for _, s := range streams {
		if !filepath.IsLocal(s.name) {
			return nil, fmt.Errorf("the SigMF collection names the recording %.80q, which is not in its folder", s.name)
		}
		names = append(names, strings.TrimSuffix(s.name, MetaExt))
	}
	return names, nil
}

// ArchivedCollection is ReadCollection for the collection in an archive. It returns
// nil if there is none.
func ArchivedCollection(archive *io.SectionReader) (names []string, err error) {
	for files := tar.NewReader(archive); ; {
		h, err := files.Next()
		if err != nil {
			return names, nil // Recordings reports any damage
		}
		if !strings.HasSuffix(h.Name, collectionExt) || strings.HasPrefix(path.Base(h.Name), "._") {
			continue
		}
		if names != nil {
			return nil, errors.New("the SigMF archive has more than one collection")
		}
		if names, err = ReadCollection(files); err != nil {
			return nil, err
		}
	}
}
