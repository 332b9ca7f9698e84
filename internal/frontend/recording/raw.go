package recording

import (
	"cmp"
	"errors"
	"slices"

	"bfkit/io/capture"
	"bfkit/io/input"
)

// allRaw reports whether there are several files, none of which describes itself.
func (l fileList) allRaw() bool {
	return len(l.all) > 1 && !slices.ContainsFunc(l.all, func(f file) bool { return !isRaw(f.path) })
}

func (l fileList) concatenate() (*input.File, error) {
	var paths []string
	for _, f := range l.all {
		paths = append(paths, f.path)
	}
	return input.Concatenate(Name(paths[0], paths[1:]), paths)
}

// openRaw returns raw files that follow one another as one piece, since a recorder
// that splits them by size may do so within a snapshot. For other files it returns nil.
func (l fileList) openRaw(o Options) ([]piece, error) {
	if o.Join != Time || o.DType == "" || !l.allRaw() {
		return nil, nil
	}
	in, err := l.concatenate()
	if err != nil {
		return nil, err
	}
	r, err := capture.Open(in, o.Options)
	if err != nil {
		return nil, errors.Join(err, in.Close())
	}
	p := piece{name: in.Name, Info: r.Info, stream: &fileStream{file: file{in: in, owned: true}, reader: r, end: toEnd}}
	p.Rate = cmp.Or(o.Rate, p.Rate)
	return []piece{p}, nil
}

// isRaw reports whether path is a file on disk that does not describe itself.
func isRaw(path string) bool {
	if !isRegular(path) {
		return false
	}
	in, err := input.Open(path)
	if err != nil {
		return false
	}
	defer in.Close()
	return capture.IsRaw(in)
}
