// Package text reads captures, sensor positions, calibrations and complex vectors
// from text, as people type it or spreadsheets export it.
//
// The encoding is UTF-8, UTF-16, UTF-32 or a legacy code page. Values are
// separated by commas, semicolons, tabs, bars or spaces, and may be quoted or
// have decimal commas. Titles, a header and a row of units may stand above the
// data; blank rows and comments (#, % or //) may stand anywhere. What could be
// read in two ways is an error or a warning, and a row of data that cannot be
// read is an error.
//
// Errors count lines from 1, as editors do. A capture is streamed; any other file
// may have up to 32 MiB.
package text
