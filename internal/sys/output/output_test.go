package output

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// only returns the content of the one file in folder.
func only(t *testing.T, folder string) string {
	t.Helper()
	entries, err := os.ReadDir(folder)
	if err != nil || len(entries) != 1 {
		t.Fatalf("the folder holds %v (%v)", entries, err)
	}
	content, err := os.ReadFile(filepath.Join(folder, entries[0].Name()))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestAFileIsReplacedWholeOrNotAtAll(t *testing.T) {
	folder := t.TempDir()
	path, failure := filepath.Join(folder, "out"), errors.New("failure")
	for _, step := range []struct {
		text, want string
		err        error
	}{{"first", "first", nil}, {"half", "first", failure}, {"second", "second", nil}} {
		err := Write(path, func(w io.Writer) error {
			io.WriteString(w, step.text)
			return step.err
		})
		if got := only(t, folder); err != step.err || got != step.want {
			t.Errorf("after writing %q: the file holds %q, and the error is %v", step.text, got, err)
		}
	}
}

func TestAReadOnlyFileIsKept(t *testing.T) {
	folder, link := t.TempDir(), filepath.Join(t.TempDir(), "link")
	path := filepath.Join(folder, "capture")
	if err := errors.Join(os.WriteFile(path, []byte("kept"), 0o444), os.Symlink(path, link)); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{path, link} {
		err := Write(name, func(io.Writer) error { return nil })
		if got := only(t, folder); err == nil || !strings.Contains(err.Error(), "read-only") || got != "kept" {
			t.Errorf("%s holds %q, and the error is %v", name, got, err)
		}
	}
}

// Systems without unnamed files take this path.
func TestANamedTemporaryFileIsRenamedOrRemoved(t *testing.T) {
	folder := t.TempDir()
	for _, text := range []string{"kept", "discarded"} {
		f := &File{target: filepath.Join(folder, "out")}
		if err := f.openNamed(); err != nil {
			t.Fatal(err)
		}
		io.WriteString(f.Writer(), text)
		if text == "kept" {
			if err := f.Commit(); err != nil {
				t.Fatal(err)
			}
		}
		f.Discard()
		if got := only(t, folder); got != "kept" {
			t.Errorf("the file holds %q", got)
		}
	}
}
