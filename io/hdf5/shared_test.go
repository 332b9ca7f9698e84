package hdf5

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestPublicFiles compares every numeric dataset of files from other projects with
// the hash of what h5py reads.
func TestPublicFiles(t *testing.T) {
	const folder = "../../../shared/formats/hdf5"
	table, err := os.ReadFile(filepath.Join(folder, "EXPECTED.tsv"))
	if err != nil {
		t.Skip("no public HDF5 files:", err)
	}
	equal, refused := 0, 0
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		name, want := cells[0]+":"+cells[1], cells[len(cells)-1]
		values, err := readNumbers(load(t, filepath.Join(folder, cells[0])), cells[1], 0)
		if errors.Is(err, errors.ErrUnsupported) && strings.Contains(err.Error(), "Blosc") {
			refused++
			continue
		}
		sum := sha256.New()
		if err == nil {
			err = binary.Write(sum, le, values)
		}
		if got := hex.EncodeToString(sum.Sum(nil))[:16]; err != nil || got != want {
			t.Errorf("%s: hash %s, want %s; error %v", name, got, want, err)
		} else {
			equal++
		}
	}
	t.Logf("%d datasets equal their hashes, and %d are refused by name", equal, refused)

	files, _ := filepath.Glob(folder + "/*/*.*") // the pattern is well formed
	for _, path := range files {
		if err := visitAll(load(t, path)); err != nil && !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("%s: %v", path, err)
		}
	}
}
