package capture

import (
	"cmp"
	"fmt"
	"slices"

	"bfkit/io/hdf5"
	"bfkit/io/input"
)

// A MAT file of version 7.3 is HDF5. An array is a dataset with its axes reversed and
// its class in an attribute. A struct is a group. A cell array is a dataset of
// references, and so is each field of an array of structs.

func openMAT73(in *input.File, o Options) (*array, error) {
	root, err := hdf5Root(in)
	if err != nil {
		return nil, explainHDF5(err)
	}
	all, err := listMAT73(root)
	if err != nil {
		return nil, explainHDF5(err)
	}
	a, err := openVariable(all, o.Var)
	return a, explainHDF5(err)
}

func listMAT73(root *hdf5.Object) ([]candidate, error) {
	members, err := root.Members()
	var l mat73Lister
	for _, m := range members {
		if err == nil && m.Name != "#refs#" && m.Name != "#subsystem#" { // where MATLAB keeps what is referred to
			err = l.add(m, 0)
		}
	}
	return l.all, err
}

type mat73Lister struct {
	all     []candidate
	visited int
}

// add lists a variable, or the fields of a single struct.
func (l *mat73Lister) add(m hdf5.Member, depth int) error {
	if l.visited++; l.visited > maxVariables || depth > maxNesting {
		return errTooManyVariables
	}
	attributes, err := m.Attributes()
	if err != nil {
		return err
	}
	class := attribute(attributes, "MATLAB_class").Text
	switch c := (candidate{name: m.Name, what: printable(class)}); {
	case attribute(attributes, "MATLAB_sparse").Name != "":
		c.what = "sparse"
		l.all = append(l.all, c)
	case attribute(attributes, "MATLAB_empty").Name != "":
		c.what = "empty"
		l.all = append(l.all, c)
	case m.IsDataset():
		return l.addArray(m, class)
	case class == "struct" || class == "":
		return l.addStruct(m, depth)
	default:
		l.all = append(l.all, c)
	}
	return nil
}

func (l *mat73Lister) addArray(m hdf5.Member, class string) error {
	c := describeDataset(m)
	slices.Reverse(c.shape)
	numeric := []string{"", "double", "single", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"}
	switch {
	case class == "cell":
		c.what, c.inside = "cell array", func() ([]candidate, error) {
			return listReferred([]hdf5.Member{m}, func(i int, _ string) string { return fmt.Sprintf("%s{%d}", m.Name, i+1) })
		}
	case !slices.Contains(numeric, class):
		c.what, c.numeric = printable(class), false
	case c.numeric:
		c.open = func() (*array, error) { return datasetArray(formatMAT, m.Object, true) }
	}
	l.all = append(l.all, c)
	return nil
}

func (l *mat73Lister) addStruct(m hdf5.Member, depth int) error {
	fields, err := m.Members()
	if err != nil || len(fields) == 0 {
		return err
	}
	attributes, err := fields[0].Attributes()
	if first := describeDataset(fields[0]); err == nil && first.what == "references" && attribute(attributes, "MATLAB_class").Name == "" {
		slices.Reverse(first.shape)
		l.all = append(l.all, candidate{name: m.Name, what: "struct array", shape: first.shape, inside: func() ([]candidate, error) {
			return listReferred(fields, func(i int, field string) string { return fmt.Sprintf("%s(%d).%s", m.Name, i+1, field) })
		}})
		return nil
	}
	for _, f := range fields {
		err = cmp.Or(err, l.add(hdf5.Member{Name: m.Name + "." + f.Name, Object: f.Object}, depth+1))
		if err != nil {
			break
		}
	}
	return err
}

// listReferred lists what some datasets of references point to.
func listReferred(datasets []hdf5.Member, name func(i int, dataset string) string) ([]candidate, error) {
	var l mat73Lister
	for _, m := range datasets {
		s, err := m.Dataset()
		if err != nil {
			return nil, err
		}
		objects, err := s.References()
		for i, o := range objects {
			if err == nil && o != nil {
				err = l.add(hdf5.Member{Name: name(i, m.Name), Object: o}, 0)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return l.all, nil
}
