package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"
)

//go:embed page.html
var page string

// WriteHTML writes the whole report as one page, which runs no script and loads nothing.
func (r *Report) WriteHTML(w io.Writer) error {
	t, err := template.New("page").Funcs(template.FuncMap{"numeric": numeric, "image": image, "valid": valid}).Parse(page)
	if err != nil {
		return err
	}
	return t.Execute(w, r)
}

// image returns f as a data URL. As an image, and not inline, no SVG can reach the page.
func image(f Figure) (template.URL, error) {
	var svg bytes.Buffer
	err := f.SVG(&svg)
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes())), err
}

// valid mends names that are not UTF-8, as file names need not be.
func valid(s string) string { return strings.ToValidUTF8(s, "\uFFFD") }
