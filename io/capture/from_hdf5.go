package capture

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/hdf5"
	"bfkit/io/input"
	"bfkit/io/internal/sample"
)

func openHDF5(in *input.File, o Options) (*array, error) {
	a, err := openDataset(in, o.Var)
	return a, explainHDF5(err)
}

func hdf5Root(in *input.File) (*hdf5.Object, error) {
	file, err := in.Section()
	if err != nil {
		return nil, err
	}
	return hdf5.Open(file)
}

// explainHDF5 adds a remedy to an error that has none.
func explainHDF5(err error) error {
	switch {
	case err == nil, fault.Hint(err) != "":
		return err
	case errors.Is(err, errors.ErrUnsupported):
		return fault.WithHint(err, `convert it: python3 -c "import h5py, numpy; numpy.save('capture.npy', h5py.File('FILE')['NAME'][()])"; `+
			"h5py reads other filters after `import hdf5plugin`")
	}
	return damaged(err)
}

func openDataset(in *input.File, name string) (*array, error) {
	root, err := hdf5Root(in)
	if err != nil {
		return nil, err
	}
	m, larger, err := chooseDataset(root, strings.Trim(name, "/"))
	if err != nil {
		return nil, err
	}
	source := "dataset " + printable(m.Name)
	a, err := datasetArray(formatHDF5, m.Object, false)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	if a.source = source; larger != nil {
		a.warn("%s is taken as the capture, since the type of %s cannot be read; if that is meant, give --var %s", source, listCandidates(larger), shellWord(m.Name))
	}
	return a, a.adoptAttributes(root, m)
}

// datasetLayout returns the array of a dataset whose bytes are p.
func datasetLayout(format string, s *hdf5.Dataset, p *payload) (*array, error) {
	if s.Fields == nil {
		return nil, fault.WithHint(fmt.Errorf("holds %s, which are not read", s.Holds), "pick a dataset of numbers with --var; `bfkit info` lists them")
	}
	var planes []plane
	var names []string
	for _, f := range s.Fields {
		t, err := sample.ParseNumPy(f.Descr)
		if err != nil {
			return nil, err
		}
		planes, names = append(planes, plane{payload: p, typ: t, start: int64(f.Offset), pitch: int64(s.Size)}), append(names, f.Name)
	}
	switch len(planes) {
	case 1:
		a := newArray(format, s.Shape, planes[0].typ, p)
		a.planes = planes
		return a, nil
	case 2:
		a := newRecords(format, s.Shape, planes, names)
		if len(a.planes) == 1 && len(a.warnings) == 0 {
			a.typeName = a.planes[0].typ.String()
		}
		return a, nil
	}
	return nil, notIQ(names)
}

// datasetArray returns the array of a dataset, with its axes reversed if it was
// written in Fortran order. Its values are opened once the order of reading is known.
func datasetArray(format string, o *hdf5.Object, fortran bool) (*array, error) {
	s, err := o.Dataset()
	if err != nil {
		return nil, err
	}
	p := new(payload)
	a, err := datasetLayout(format, s, p)
	if err != nil {
		return nil, err
	}
	if a.fortran = fortran; fortran {
		a.shape = slices.Clone(a.shape)
		slices.Reverse(a.shape)
	}
	planes := a.planes
	a.explain, a.unpack = explainHDF5, func(v *view) ([]plane, error) {
		values, err := s.Open(v.slowestAxis(s.Shape))
		if err != nil {
			return nil, explainHDF5(fmt.Errorf("%s: %w", a.source, err))
		}
		*p, a.closers = *sectionPayload(values.SectionReader), append([]io.Closer{values}, a.closers...)
		return planes, nil
	}
	return a, nil
}

// slowestAxis returns the axis of a C-order shape along which the snapshots advance
// most slowly: the first that they move along at all.
func (v *view) slowestAxis(shape []int) int {
	if len(v.axes) == 0 {
		return 0
	}
	reach, stride := max(v.axes[0].stride, -v.axes[0].stride)*int64(v.axes[0].size-1), int64(1)
	for k, size := range slices.Backward(shape) {
		if stride *= int64(size); stride > reach {
			return k
		}
	}
	return 0
}
