package recording

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/sigmf"
)

// collectionFiles returns the recordings of a SigMF collection, in its order: a file
// beside them, or one in an archive with them. For any other input, and if variable
// picks one recording of an archive, it returns nil.
func collectionFiles(in *input.File, variable string) (files []file, err error) {
	var names []string
	archive := sigmf.IsArchive(in.Peek(1 << 10))
	switch {
	case archive && variable == "":
		whole, err := in.Section()
		if err != nil {
			return nil, err
		}
		if names, err = sigmf.ArchivedCollection(whole); err != nil {
			return nil, fmt.Errorf("%s: %w", in.Name, err)
		}
	case sigmf.IsCollection(in.Name, in.Peek(64<<10)):
		if !isRegular(in.Name) {
			return nil, fault.WithHint(fmt.Errorf("%s: is a SigMF collection, whose samples are in other files", in.Name), "name the file, or pipe a .sigmf archive")
		}
		if names, err = sigmf.ReadCollection(in); err != nil {
			return nil, fmt.Errorf("%s: %w", in.Name, err)
		}
	}
	for _, name := range names {
		if archive {
			files = append(files, file{path: in.Name, in: in, variable: name})
		} else {
			files = append(files, file{path: filepath.Join(filepath.Dir(in.Name), name+sigmf.MetaExt)})
		}
	}
	return files, nil
}

// withoutSigMFTwins leaves out a SigMF dataset whose metadata is in the list too, as
// it is after rx*.sigmf-*.
func withoutSigMFTwins(files []file) []file {
	listed := map[string]bool{}
	for _, f := range files {
		listed[f.path] = true
	}
	return slices.DeleteFunc(files, func(f file) bool {
		stem, isData := strings.CutSuffix(f.path, sigmf.DataExt)
		return isData && listed[stem+sigmf.MetaExt]
	})
}
