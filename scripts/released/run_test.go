package released

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
	"time"
)

// stdout is the name of standard output among the files of an outcome.
const stdout = "stdout"

// files holds the content of files by their names.
type files map[string][]byte

// outcome is all that a command line did.
type outcome struct {
	Status int
	Stderr string
	Files  files // those that it wrote or changed
}

// program is a binary that command lines find as bfkit.
type program struct {
	folder string
	digest [sha256.Size]byte
}

func install(t *testing.T, binary string) program {
	if !filepath.IsAbs(binary) {
		t.Fatalf("-old and -new each need an absolute path, not %q", binary)
	}
	content, err := os.ReadFile(binary)
	check(t, err)
	p := program{t.TempDir(), sha256.Sum256(content)}
	check(t, os.Symlink(binary, filepath.Join(p.folder, "bfkit")))
	return p
}

var fileName = regexp.MustCompile(`[\w.-]+`)

// namedIn returns the files that a command mentions.
func (f files) namedIn(command string) files {
	named := files{}
	for _, word := range fileName.FindAllString(command, -1) {
		if content, found := f[word]; found {
			named[word] = content
		}
	}
	return named
}

// run runs a command line in a new folder, with copies of the inputs that it names.
func (p program) run(t *testing.T, command string, inputs files) outcome {
	folder, given := t.TempDir(), inputs.namedIn(command)
	for name, content := range given {
		check(t, os.WriteFile(filepath.Join(folder, name), content, 0o666))
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var out, messages bytes.Buffer
	shell := exec.CommandContext(ctx, "bash", "-e", "-o", "pipefail", "-c", command)
	shell.Dir, shell.Stdout, shell.Stderr, shell.WaitDelay = folder, &out, &messages, time.Minute
	shell.Env = []string{"PATH=" + p.folder + string(os.PathListSeparator) + os.Getenv("PATH"), "LC_ALL=C"}
	for _, name := range []string{"BFKIT_KERNEL", "GOCOVERDIR", "TMPDIR"} {
		if value := os.Getenv(name); value != "" {
			shell.Env = append(shell.Env, name+"="+value)
		}
	}
	err := shell.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited || ctx.Err() != nil {
		t.Fatalf("%s: %v", command, errors.Join(err, ctx.Err()))
	}

	o := outcome{shell.ProcessState.ExitCode(), messages.String(), files{}}
	if out.Len() > 0 {
		o.Files[stdout] = out.Bytes()
	}
	left := os.DirFS(folder)
	check(t, fs.WalkDir(left, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		content, err := fs.ReadFile(left, name)
		if before, was := given[name]; !was || !bytes.Equal(before, content) {
			o.Files[name] = content
		}
		return err
	}))
	return o
}

// runCached is run, with outcomes kept in a folder under a hash of all that decides them.
func (p program) runCached(t *testing.T, command string, inputs files, folder string) (o outcome) {
	if folder == "" {
		return p.run(t, command, inputs)
	}
	key, given := sha256.New(), inputs.namedIn(command)
	fmt.Fprintf(key, "%x %q %q", p.digest, os.Getenv("BFKIT_KERNEL"), command)
	for _, name := range slices.Sorted(maps.Keys(given)) {
		fmt.Fprintf(key, " %x", sha256.Sum256(given[name]))
	}
	path := filepath.Join(folder, fmt.Sprintf("%x.json", key.Sum(nil)))
	if kept, err := os.ReadFile(path); err == nil && json.Unmarshal(kept, &o) == nil {
		return o
	}
	o = p.run(t, command, inputs)
	encoded, err := json.Marshal(o)
	check(t, errors.Join(err, os.MkdirAll(folder, 0o777), os.WriteFile(path, encoded, 0o666)))
	return o
}
