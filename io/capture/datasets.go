package capture

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"bfkit/io/hdf5"
	"bfkit/io/input"
)

// chooseDataset returns the dataset at a path. If the path is a group's, or empty,
// it returns the lone matrix below it, or the only one with a sample rate of its own.
// larger lists the datasets passed over for their type that may hold as much as it does.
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
		if !c.numeric && (c.what == unreadable || c.entries() >= all[i].entries()) {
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
