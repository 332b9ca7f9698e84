package output

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
)

// Format returns the extension of path, in lower case and without its dot, if
// that is one of formats. Standard output takes the first of formats, and so
// does a device or a named pipe that has no such extension.
func Format(path string, formats ...string) (string, error) {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if slices.Contains(formats, extension) {
		return extension, nil
	}
	if info, err := os.Stat(path); IsStandard(path) || isDescriptor(path) || err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return formats[0], nil
	}
	return "", fault.WithHint(fault.Usagef("cannot tell what to write from the name %s", path),
		"end the name in one of: .%s", strings.Join(formats, " ."))
}

// Guard returns an error if an output is one of the inputs, under any name, or
// if two outputs are the same. "-" is standard input or output; "" is skipped.
func Guard(outputs, inputs []string) error {
	for i, out := range outputs {
		if out == "" {
			continue
		}
		if slices.ContainsFunc(outputs[:i], func(other string) bool { return absolute(other) == absolute(out) }) {
			return fault.WithHint(fault.Usagef("%s is named as an output twice", out), "give each output its own name")
		}
		written := statPath(out, os.Stdout)
		if written == nil || !written.Mode().IsRegular() {
			continue
		}
		for _, in := range inputs {
			if in == "" || !os.SameFile(written, statPath(in, os.Stdin)) {
				continue
			}
			if IsStandard(in) {
				in = "on standard input"
			}
			return fault.WithHint(fault.Usagef("the output would overwrite the input %s", in), "give the output another name")
		}
	}
	return nil
}

// isDescriptor reports whether path names an open file of this process.
func isDescriptor(path string) bool {
	return path == "/dev/stdout" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

func absolute(path string) string {
	if whole, err := filepath.Abs(followLinks(path)); err == nil {
		return whole
	}
	return path
}

// statPath describes the file at path, or returns nil.
func statPath(path string, standard *os.File) fs.FileInfo {
	if IsStandard(path) {
		return stat(standard)
	}
	info, _ := os.Stat(path)
	return info
}

func stat(f *os.File) fs.FileInfo {
	info, _ := f.Stat()
	return info
}
