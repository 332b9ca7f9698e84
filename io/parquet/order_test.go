package parquet

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestTheWarnedOfOrderIsMendedAsItSays(t *testing.T) {
	for _, forms := range [][]string{{"%d"}, {"ch%d_re", "ch%d_im"}, {"I%d", "Q%d"}} {
		var names []string
		for i := range 12 {
			for _, form := range forms {
				names = append(names, fmt.Sprintf(form, i))
			}
		}
		sorted := slices.Sorted(slices.Values(names))
		file := flatFile(t, strings.Join(sorted, ","))
		r, _, err := readAll(file)
		if err != nil || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "{0..11}'") {
			t.Fatalf("%v: got %+v, %v", sorted, r, err)
		}
		r, x, err := readAll(file, strings.Split(r.Warnings[0], "'")[1])
		if err != nil || r.Warnings != nil || len(x) != 12 {
			t.Fatalf("%v: got %+v, %v", sorted, r, err)
		}
		for i, v := range x {
			if got := sorted[int(real(v))-1]; got != names[i*len(forms)] {
				t.Errorf("sensor %d is column %s", i, got)
			}
		}
	}
}
