// Package report measures beams, and lays out what was found as aligned text or
// as one HTML file that works offline.
//
// Every string in a Report is text: none is read as markup or as a terminal
// control code.
package report

import "io"

// Report is a document that gives its conclusion first.
type Report struct {
	Title      string
	Conclusion []string // paragraphs
	Sections   []Section
}

// Section is a heading over paragraphs, figures and a table, any of which may be missing.
type Section struct {
	Title   string
	Text    []string
	Figures []Figure
	Table   [][]string // the first row names the columns; columns of numbers are set flush right
	Notes   []string   // small print under the table
	Detail  bool       // left out of the plain text, like the figures
}

// Figure is a drawing with its caption.
type Figure struct {
	Caption string
	SVG     func(io.Writer) error
}
