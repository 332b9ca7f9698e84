package released

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"image/png"
	"io"
	"strings"
	"unicode/utf8"

	"bfkit/io/capture"
	"bfkit/io/input"
	"bfkit/io/npy"
)

// member is one named part of an output, whatever its format.
type member struct {
	form   string // its type and shape
	values []complex128
	text   string
	scale  float64 // the least size to judge an error against
}

// members are named by paths, such as out.npz/meta/weights/method.
type members map[string]member

// readMembers takes a file apart. It goes by content, since standard output has no extension.
func readMembers(name string, content []byte) (members, error) {
	m, text, r := members{}, string(content), bytes.NewReader(content)
	var format string
	var err error
	switch starts := func(magic string) bool { return strings.HasPrefix(text, magic) }; {
	case starts("\x93NUMPY"):
		format, err = "npy", m.addNPY(name+"/array", r)
	case starts("PK"):
		format, err = "npz", m.addNPZ(name, r)
	case starts("PAR1"):
		format, err = "parquet", m.addParquet(name, r)
	case starts("RIFF"):
		format, err = "wav", m.addWAV(name, r)
	case starts("\x89PNG"):
		format = "png"
		_, err = png.Decode(r)
	case starts("{"):
		format, err = "json", m.addJSON(name, content)
	case strings.HasSuffix(name, ".csv"):
		format, err = "csv", m.addCSV(name, r)
	case starts("<?xml") || starts("<svg"):
		format, err = "svg", xml.Unmarshal(content, new(struct{}))
	case starts("<") && strings.HasSuffix(strings.TrimSpace(text), "</html>"):
		format = "html"
	case starts("bfkit") && strings.Contains(text, "\nUsage: "):
		format = "help"
		m.addHelp(name, text)
	case utf8.Valid(content) && len(content) > 0:
		format = "text"
	default:
		return nil, fmt.Errorf("its %d bytes are in no known format", len(content))
	}
	m[name] = member{form: format}
	return m, err
}

func (m members) addNPY(path string, r io.Reader) error {
	h, err := npy.ReadHeader(r)
	if err != nil {
		return err
	}
	if strings.HasSuffix(path, "/meta") {
		text, err := npy.ReadText(r, h)
		if err != nil {
			return err
		}
		return m.addJSON(path, json.RawMessage(text))
	}
	values, err := npy.ReadValues(r, h)
	m[path] = member{form: fmt.Sprintf("%s %v, Fortran order %t", h.Descr, h.Shape, h.Fortran), values: values}
	return err
}

func (m members) addNPZ(path string, r *bytes.Reader) error {
	archive, err := zip.NewReader(r, r.Size())
	if err != nil {
		return err
	}
	for _, f := range archive.File {
		array, err := f.Open()
		if err == nil {
			err = m.addNPY(path+"/"+strings.TrimSuffix(f.Name, ".npy"), array)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", f.Name, err)
		}
	}
	return nil
}

func (m members) addWAV(path string, r io.Reader) error {
	in := input.FromReader(path, r)
	defer in.Close()
	wav, err := capture.Open(in, capture.Options{})
	if err != nil {
		return err
	}
	defer wav.Close()
	values := make([]complex128, wav.Snapshots*wav.Sensors)
	_, err = wav.Read(values)
	m[path+"/array"] = member{form: fmt.Sprintf("[%d %d] at %g Hz, single %t", wav.Snapshots, wav.Sensors, wav.Rate, wav.Single), values: values}
	return err
}
