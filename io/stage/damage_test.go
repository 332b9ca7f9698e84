package stage

import (
	"slices"
	"testing"
)

func TestNoFlippedBitChangesATable(t *testing.T) {
	cell := cellOf(2, 2)
	file := plainFile(t, Parquet, plainMeta, cell)
	for bit := 0; bit < 8*len(file); bit += 3 {
		file[bit/8] ^= 1 << (bit % 8)
		if r, cells, err := readAll(file, "vectors", "sources"); err == nil && (r.Meta != plainMeta || len(cells) != 1 || !slices.EqualFunc(cells[0], cell, sameBits)) {
			t.Errorf("bit %d of byte %d gives %s and %v", bit%8, bit/8, r.Meta, cells)
		}
		file[bit/8] ^= 1 << (bit % 8)
	}
}
