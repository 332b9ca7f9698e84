package capture

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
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
		a.warn("%s is taken as the capture, since the type of %s cannot be read; name it with --var if that is meant", source, listCandidates(larger))
	}
	return a, a.adoptAttributes(root, m)
}

// chooseDataset returns the dataset at a path. If the path is a group's, or empty,
// it returns the lone matrix below it, or the only one with a sample rate of its own.
// larger lists the datasets passed over for their type that may hold more than it does.
func chooseDataset(root *hdf5.Object, name string) (m hdf5.Member, larger []candidate, err error) {
	group, err := root.Lookup(name)
	wanted := ""
	switch {
	case errors.Is(err, fs.ErrNotExist):
		group, name, wanted = root, "", name
	case err != nil:
		return m, nil, err
	case group.IsDataset():
		return hdf5.Member{Name: name, Object: group}, nil, nil
	}
	members, all, err := surveyDatasets(group, name)
	if err != nil {
		return m, nil, err
	}
	i, err := choose(all, wanted)
	if err != nil {
		sampled := func(c candidate) bool { return c.sampled && c.rank() == 2 }
		if i = slices.IndexFunc(all, sampled); wanted != "" || i < 0 || slices.ContainsFunc(all[i+1:], sampled) {
			return m, nil, err
		}
	}
	for _, c := range all {
		if !c.numeric && (c.what == unreadable || c.entries() > all[i].entries()) {
			larger = append(larger, c)
		}
	}
	return members[i], larger, nil
}

// surveyDatasets describes the datasets below a group, which is called prefix.
func surveyDatasets(group *hdf5.Object, prefix string) (members []hdf5.Member, all []candidate, err error) {
	found, err := group.Datasets()
	if err != nil {
		return nil, nil, err
	}
	for _, m := range found {
		m.Name = path.Join(prefix, m.Name)
		// An error that keeps a dataset from being read is reported if it is chosen.
		attributes, _ := m.Attributes()
		if strings.HasPrefix(attribute(attributes, "NAME").Text, "This is a netCDF dimension but not") {
			continue
		}
		c := describeDataset(m)
		c.sampled = len(rateAttributes(attributes)) > 0
		members, all = append(members, m), append(all, c)
	}
	return members, all, nil
}

// unreadable stands for the type of a dataset whose header cannot be read.
const unreadable = "unreadable"

func describeDataset(m hdf5.Member) candidate {
	s, err := m.Dataset()
	if err != nil {
		return candidate{name: m.Name, what: unreadable}
	}
	c := candidate{name: m.Name, shape: s.Shape, what: cmp.Or(s.Holds, "records")}
	if a, err := datasetLayout(formatHDF5, s, nil); err == nil {
		c.what, c.numeric = a.typeName, true
	}
	return c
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

// Datasets lists the datasets of an HDF5 file, or the variables of a MAT file of
// version 7.3, each as its name for Options.Var, its type and its shape. For any
// other file it returns nil. It consumes nothing of in.
func Datasets(in *input.File) (list []string, err error) {
	head := in.Peek(headSize)
	if !hdf5.Sniff(head) {
		return nil, nil
	}
	var all []candidate
	root, err := hdf5Root(in)
	if err == nil && matVersion(7)(in.Name, head) {
		all, err = listMAT73(root)
	} else if err == nil {
		_, all, err = surveyDatasets(root, "")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name, explainHDF5(err))
	}
	for _, c := range all {
		list = append(list, fmt.Sprintf("%s (%s)", printable(c.name), c.words()))
	}
	return list, nil
}
