package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"bfkit/internal/command"
	"bfkit/internal/evaluation/present"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/output"
	"bfkit/io/text"
)

// reportFormats are those of a report. With -o -, the first takes the table's place down a pipe.
var reportFormats = []string{"json", "html", "csv", "parquet"}

// listed returns the files, and after them those that --list names.
func (e *evaluateFlags) listed(files []string) ([]string, error) {
	if e.list == "" {
		return files, nil
	}
	list := os.Stdin
	if e.list != "-" {
		var err error
		if list, err = os.Open(e.list); err != nil {
			return nil, err
		}
		defer list.Close()
	}
	names, err := text.ReadList(list)
	if err != nil {
		return nil, fmt.Errorf("--list %s: %w", e.list, err)
	}
	for _, name := range names {
		// Spreadsheets and file managers put quotes, spaces and separators around a name,
		// and Windows may save it in its own code page.
		if _, err := os.Stat(name); err != nil {
			if name = strings.Trim(name, " \t\",;"); !utf8.ValidString(name) {
				name, _ = charmap.Windows1252.NewDecoder().String(name) // every byte decodes
			}
		}
		if name != "" {
			files = append(files, name)
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("--list %s names no file", e.list)
	}
	return files, nil
}

// publish does the work, and writes every output. The table comes last, so that
// a reader who closes the pipe early costs no file.
func (e *evaluateFlags) publish(inputs []string, layout func(*results.Results) *present.Document, work func() (*results.Results, error)) error {
	var targets []target
	table := true
	for _, path := range e.outputs {
		standard := output.IsStandard(path) || path == "/dev/stdout"
		if !standard || !console.IsTerminal(os.Stdout) {
			targets, table = append(targets, target{path, reportFormats}), table && !standard
		}
	}
	if info, err := os.Stat(e.figures); err == nil && !info.IsDir() {
		return fmt.Errorf("--figures %s is a file, not a folder", e.figures)
	}
	var document *present.Document
	err := writeAll(targets, inputs, func(outputs []command.Output) error {
		found, err := work()
		if err != nil {
			return err
		}
		document = layout(found)
		writers := map[string]func(io.Writer) error{"json": found.WriteJSON, "html": document.WriteHTML, "csv": found.WriteCSV, "parquet": found.WriteParquet}
		for _, o := range outputs {
			if err := writers[o.Format](o.Writer); err != nil {
				return err
			}
		}
		return e.writeFigures(document.Plots, inputs)
	})
	if err != nil || !table {
		return err
	}
	return document.WriteText(os.Stdout)
}

func (e *evaluateFlags) writeFigures(plots []present.Plot, inputs []string) error {
	if e.figures == "" {
		return nil
	}
	if err := os.MkdirAll(e.figures, 0o777); err != nil {
		return err
	}
	for _, plot := range plots {
		name, formats := filepath.Join(e.figures, plot.Name), []string{"svg", "png"}
		err := writeAll([]target{{name + ".svg", formats}, {name + ".png", formats}}, inputs, func(outputs []command.Output) error {
			return cmp.Or(plot.SVG(outputs[0].Writer), plot.PNG(outputs[1].Writer))
		})
		if err != nil {
			return err
		}
	}
	return nil
}
