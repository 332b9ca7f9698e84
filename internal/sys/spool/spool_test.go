package spool

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"testing/iotest"
)

func TestBufferReadsBackAndLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	want := make([]byte, inMemory+300_000)
	rand.NewChaCha8([32]byte{}).Read(want)
	var b Buffer
	for part := range slices.Chunk(want, 100_003) {
		if _, err := b.Write(part); err != nil {
			t.Fatal(err)
		}
	}
	seam := make([]byte, 10)
	if _, err := b.ReadAt(seam, b.flushed-4); err != nil || len(b.tail) == 0 || !slices.Equal(seam, want[b.flushed-4:][:10]) {
		t.Errorf("across the end of the file: %v, %v", seam, err)
	}
	if err := b.Close(); err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
	b.Write(want[:500])
	if err := iotest.TestReader(b.Reader(), want[:500]); err != nil {
		t.Error(err)
	}
}
