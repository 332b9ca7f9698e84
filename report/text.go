package report

import (
	"io"
	"strings"
	"unicode/utf8"

	"bfkit/internal/sys/console"
)

// lineLength is where paragraphs wrap. Tables never do.
const lineLength = 100

// WriteText writes the conclusion, and then the sections that are not Detail,
// with their tables aligned.
func (r *Report) WriteText(w io.Writer) error {
	blocks := []string{console.Printable(r.Title), fill(r.Conclusion)}
	for _, s := range r.Sections {
		if !s.Detail {
			title := console.Printable(s.Title)
			heading := title + "\n" + strings.Repeat("-", utf8.RuneCountInString(title))
			blocks = append(blocks, strings.TrimSpace(heading+"\n"+fill(s.Text)), align(s.Table), fill(s.Notes))
		}
	}
	var text strings.Builder
	for _, block := range blocks {
		if block != "" {
			text.WriteString("\n" + block + "\n")
		}
	}
	_, err := io.WriteString(w, strings.TrimPrefix(text.String(), "\n"))
	return err
}

// fill starts each paragraph on a new line, and indents those that run on.
func fill(paragraphs []string) string {
	var lines []string
	for _, p := range paragraphs {
		lines = append(lines, console.Wrap(console.Printable(p), lineLength, 0, 2))
	}
	return strings.Join(lines, "\n")
}

// align pads the cells by hand, since text/tabwriter sets all columns one way.
func align(table [][]string) string {
	right := numeric(table)
	widths := make([]int, len(right))
	for _, row := range table {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(console.Printable(cell)))
		}
	}
	lines := make([]string, len(table))
	for j, row := range table {
		cells := make([]string, len(row))
		for i, cell := range row {
			cell = console.Printable(cell)
			pad := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell))
			if cells[i] = cell + pad; right[i] {
				cells[i] = pad + cell
			}
		}
		lines[j] = strings.TrimRight(strings.Join(cells, "  "), " ")
	}
	return strings.Join(lines, "\n")
}

// numeric reports for each column but the first, which names the rows, whether
// its cells hold only numbers, ranges and dashes.
func numeric(table [][]string) []bool {
	var is []bool
	for j, row := range table {
		for i, cell := range row {
			if i == len(is) {
				is = append(is, i > 0)
			}
			is[i] = is[i] && (j == 0 || strings.Trim(cell, "0123456789.e+-–±% ") == "")
		}
	}
	return is
}
