package recording

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
)

// file is an input of a capture.
type file struct {
	path     string
	in       *input.File // nil if it is still to be opened
	owned    bool        // in is not the caller's, and is to be closed here
	variable string      // overrules Options.Var
}

func (f *file) open() (err error) {
	if f.in == nil {
		f.in, err = input.Open(f.path)
		f.owned = err == nil
	}
	return err
}

func (f *file) close() error {
	if !f.owned {
		return nil
	}
	in := f.in
	f.in, f.owned = nil, false
	return in.Close()
}

type fileList struct {
	all   []file
	notes []string
}

// listFiles returns the files in the order in which they are joined. For a SigMF
// collection they are its recordings, and it sets o.Join.
func listFiles(in *input.File, o *Options) (l fileList, err error) {
	if len(o.More) > 0 && o.Join == "" {
		return l, fault.WithHint(fault.Usagef("%s are several files", Name(in.Name, o.More)), JoinRemedy)
	}
	if len(o.More) == 0 {
		if l.all, err = collectionFiles(in, o.Var); l.all != nil || err != nil {
			o.Join = cmp.Or(o.Join, Sensors)
			return l, err
		}
	}
	l.all = []file{{path: in.Name, in: in}}
	for _, path := range o.More {
		l.all = append(l.all, file{path: path})
	}
	if l.all = withoutSigMFTwins(l.all); len(l.all) > 1 {
		l.sortByNumber()
		err = checkDistinct(l.all)
	}
	return l, err
}

// sortByNumber puts names that differ only by one number in the order of that number.
func (l *fileList) sortByNumber() {
	first := l.all[0].path
	prefix, suffix := len(first), len(first)
	for _, f := range l.all {
		for !strings.HasPrefix(f.path, first[:prefix]) {
			prefix--
		}
		for !strings.HasSuffix(f.path, first[len(first)-suffix:]) {
			suffix--
		}
	}
	const digits = "0123456789"
	before, behind := strings.TrimRight(first[:prefix], digits), strings.TrimLeft(first[len(first)-suffix:], digits)
	number := func(f file) string { return strings.TrimSuffix(strings.TrimPrefix(f.path, before), behind) }
	if slices.ContainsFunc(l.all, func(f file) bool { return number(f) == "" || strings.Trim(number(f), digits) != "" }) {
		return
	}
	byNumber := func(f, g file) int {
		a, b := strings.TrimLeft(number(f), "0"), strings.TrimLeft(number(g), "0")
		return cmp.Or(len(a)-len(b), strings.Compare(a, b))
	}
	if !slices.IsSortedFunc(l.all, byNumber) {
		slices.SortStableFunc(l.all, byNumber)
		l.notes = append(l.notes, "the files are joined in the order of their numbers, not as given: "+abridge(l.all, func(f file) string { return f.path }))
	}
}

// abridge lists the first few items, and the last.
func abridge[T any](items []T, name func(T) string) string {
	var names []string
	for i, item := range items {
		if i < 3 || i == len(items)-1 || len(items) <= 5 {
			names = append(names, name(item))
		} else if i == 3 {
			names = append(names, "…")
		}
	}
	return strings.Join(names, ", ")
}

func checkDistinct(files []file) error {
	type mark struct{ size, time int64 }
	seen := map[mark][]os.FileInfo{}
	for _, f := range files {
		info, err := os.Stat(f.path)
		if err != nil {
			continue // opening it says why
		}
		m := mark{info.Size(), info.ModTime().UnixNano()}
		if slices.ContainsFunc(seen[m], func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
			return fault.WithHint(fault.Usagef("%s is given twice", f.path), "name each file once; --channels and --rows can repeat what it holds")
		}
		seen[m] = append(seen[m], info)
	}
	return nil
}

// open opens every file. Those that follow one another are closed again until their turn.
func (l fileList) open(o Options) (pieces []piece, err error) {
	if raw, err := l.openRaw(o); raw != nil || err != nil {
		return raw, err
	}
	// A caller that needs two passes has seen to it that its own file allows them.
	rereadable := slices.ContainsFunc(l.all, func(f file) bool { return f.in != nil && f.in.Seekable() })
	for _, f := range l.all {
		options := o.Options
		options.Var = cmp.Or(f.variable, options.Var)
		s := &fileStream{file: f, options: options, end: toEnd, spool: rereadable}
		if err := s.open(); err != nil {
			return nil, errors.Join(err, closeAll(pieces))
		}
		p := piece{name: cmp.Or(f.variable, f.path), Info: s.reader.Info, stream: s}
		switch p.Rate = cmp.Or(o.Rate, p.Rate); {
		case len(l.all) == 1 && f.in != nil:
			p.stream = s.reader
		case o.Join == Time && s.reopens():
			err = s.Close()
		}
		if pieces = append(pieces, p); err != nil {
			return nil, errors.Join(err, closeAll(pieces))
		}
	}
	return pieces, nil
}
