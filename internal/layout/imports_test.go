// Package layout_test holds the module's packages to the layers of docs/architecture.md.
package layout_test

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "bfkit/"

// layers runs from the top down. A package may import those of lower rows, and those
// under its own entry. An entry that ends in /... takes in the packages below it.
var layers = [][]string{
	{"cmd/...", "bench/...", "scripts/...", "internal/layout"},
	{"internal/command", "internal/evaluation/..."},
	{"internal/cells"},
	{"internal/options"},
	{"internal/frontend", "internal/meta", "internal/sidefile"},
	{"internal/frontend/recording"},
	{"io/...", "report", "beam", "internal/calibrate", "internal/detect", "internal/scan", "internal/sim"},
	{"internal/frontend/cube"},
	{"internal/frontend/fft", "internal/scene/...", "internal/frontend/stft", "internal/frontend/resample", "internal/chart"},
	{"array", "scatter", "spiked", "baselines"},
	{"internal/linalg/..."},
	{"internal/sys/...", "internal/units"},
}

// numerical packages know nothing of files or flags. Of this module they import only
// each other, and they import nothing of filesAndFlags.
var numerical = []string{
	"array", "beam", "scatter", "spiked", "baselines", "internal/scene/...", "internal/calibrate", "internal/detect", "internal/sim",
	"internal/frontend/stft", "internal/frontend/resample", "internal/frontend/cube", "internal/frontend/fft",
	"internal/linalg/...", "internal/units", "internal/sys/parallel",
}

var filesAndFlags = []string{
	"os/...", "io/fs", "io/ioutil", "path/...", "syscall", "archive/...", "encoding/csv", "encoding/json",
	"flag", "log/...", "github.com/...",
}

// exceptions are the imports that numerical packages have in spite of that.
var exceptions = map[string][]string{
	"internal/linalg/kernel":     {"os"},        // BFKIT_KERNEL picks the kernel
	"internal/linalg/kernel/gen": {"os", "log"}, // the program that writes the assembly
	"internal/frontend/fft":      {"github.com/tphakala/simd/..."},
	"internal/frontend/stft":     {"github.com/tphakala/simd/..."},
}

// entryOf returns the first entry that takes in a package, or "".
func entryOf(entries []string, pkg string) string {
	for _, entry := range entries {
		if root, tree := strings.CutSuffix(entry, "/..."); pkg == root || tree && strings.HasPrefix(pkg, root+"/") {
			return entry
		}
	}
	return ""
}

// layerOf returns a package's row, or -1.
func layerOf(pkg string) int {
	return slices.IndexFunc(layers, func(row []string) bool { return entryOf(row, pkg) != "" })
}

// objection says why a package of the table may not have an import, or returns "".
func objection(pkg, imported string) string {
	target, ours := strings.CutPrefix(imported, module)
	if entryOf(numerical, pkg) != "" && entryOf(exceptions[pkg], imported) == "" {
		if ours && entryOf(numerical, target) == "" || entryOf(filesAndFlags, imported) != "" {
			return "numerical packages know nothing of files or flags"
		}
	}
	from, to := layerOf(pkg), layerOf(target)
	if ours && to >= 0 && to <= from && entryOf(layers[from], pkg) != entryOf(layers[to], target) {
		return fmt.Sprintf("imports run down the layers, and this goes from row %d to row %d", from+1, to+1)
	}
	return ""
}

// The sources are read directly, so that the files of every platform count, and so that
// go test does not reuse a result after they change.
func TestImportsRunOneWay(t *testing.T) {
	root := os.DirFS("../..")
	if _, err := fs.Stat(root, "go.mod"); err != nil {
		t.Fatal(err)
	}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case path.Ext(name) != ".go":
			return nil
		}
		pkg := path.Dir(name)
		if layerOf(pkg) < 0 {
			t.Errorf("%s: its package has no place in the table of layers", name)
			return nil
		}
		if strings.HasSuffix(name, "_test.go") {
			return nil
		}
		source, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
			if why := objection(pkg, imported); why != "" {
				t.Errorf("%s imports %s: %s", name, imported, why)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestWrongImportsAreRefused(t *testing.T) {
	for _, c := range [][2]string{
		{"internal/cells", "bfkit/internal/command"},
		{"scatter", "bfkit/spiked"},
		{"beam", "bfkit/internal/sys/fault"},
		{"array", "os"},
		{"internal/scene", "github.com/urfave/cli/v2"},
	} {
		if objection(c[0], c[1]) == "" {
			t.Errorf("%s may import %s", c[0], c[1])
		}
	}
}
