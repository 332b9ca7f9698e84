package hdf5

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
)

// load returns a file, unpacked if its name ends in .gz.
func load(t testing.TB, path string) []byte {
	t.Helper()
	b, err := os.ReadFile(path)
	if err == nil && strings.HasSuffix(path, ".gz") {
		var z io.Reader
		if z, err = gzip.NewReader(bytes.NewReader(b)); err == nil {
			b, err = io.ReadAll(z)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func lookUp(file []byte, path string) (*Object, error) {
	root, err := Open(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
	if err != nil {
		return nil, err
	}
	return root.Lookup(path)
}

func openValues(file []byte, path string, along int) (*Dataset, *Values, error) {
	o, err := lookUp(file, path)
	if err != nil {
		return nil, nil, err
	}
	s, err := o.Dataset()
	if err != nil {
		return nil, nil, err
	}
	values, err := s.Open(along)
	return s, values, err
}

// readNumbers returns every field of every element of a dataset.
func readNumbers(file []byte, path string, along int) (all []float64, err error) {
	s, values, err := openValues(file, path, along)
	if err != nil {
		return nil, err
	}
	defer values.Close()
	stored, err := io.ReadAll(values) // in pieces that do not respect elements
	if err != nil {
		return nil, err
	}
	for element := range slices.Chunk(stored, s.Size) {
		for _, f := range s.Fields {
			number, err := numbers(element[f.Offset:][:f.Descr[2]-'0'], f.Descr)
			if err != nil {
				return nil, err
			}
			all = append(all, number...)
		}
	}
	return all, nil
}

// visitAll reads the attributes of a file's datasets, and the start of their values.
func visitAll(file []byte) error {
	root, err := lookUp(file, "")
	if err != nil {
		return err
	}
	_, rootErr := root.Attributes()
	datasets, err := root.Datasets()
	errs := []error{rootErr, err}
	for _, m := range datasets {
		_, err := m.Attributes()
		errs = append(errs, err, visitValues(m.Object))
	}
	for _, err := range errs {
		if err != nil && !errors.Is(err, errors.ErrUnsupported) {
			return err
		}
	}
	return errors.Join(errs...)
}

func visitValues(o *Object) error {
	s, err := o.Dataset()
	if err != nil {
		return err
	}
	if s.typ.class == classReference {
		_, err := s.References()
		return err
	}
	values, err := s.Open(0)
	if err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, io.LimitReader(values, 16<<10))
	return errors.Join(err, values.Close())
}
