package console

import (
	"strconv"
	"strings"
)

// Few lists the first few indices.
func Few(indices []int) string {
	var words []string
	for _, i := range indices[:min(len(indices), 8)] {
		words = append(words, strconv.Itoa(i))
	}
	if len(indices) > len(words) {
		words = append(words, "…")
	}
	return strings.Join(words, ", ")
}
