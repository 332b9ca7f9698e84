package meta

import (
	"cmp"
	"fmt"
)

// Warning is something that the user was told. Later stages do not repeat it.
type Warning struct {
	Key   string `json:"key"`
	Text  string `json:"text"` // as it was in the first cell
	Hint  bool   `json:"hint,omitempty"`
	Cells int    `json:"cells,omitempty"` // how many it holds for, where there are several
	Of    int    `json:"of,omitempty"`    // out of how many, if those are not the file's own
}

// Describe returns the warning for a file of so many cells.
func (w Warning) Describe(cells int) string {
	if w.Cells == 0 {
		return w.Text
	}
	return fmt.Sprintf("%d of %d cells: %s", w.Cells, cmp.Or(w.Of, cells), w.Text)
}
