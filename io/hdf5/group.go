package hdf5

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"
)

// The kinds of link. Any other is external, or defined by the program that wrote it.
const (
	hardLink = 0
	softLink = 1
)

type link struct {
	name    string
	kind    int
	address int64  // of a hard link
	path    string // of a soft link
}

// Member is an object with its name in a group, or its path below one.
type Member struct {
	Name string
	*Object
}

// Members returns the objects that a group holds, by name. Soft and external links
// are left out.
func (o *Object) Members() ([]Member, error) {
	links, err := o.links()
	if err != nil {
		return nil, err
	}
	var members []Member
	for _, l := range links {
		if l.kind != hardLink {
			continue
		}
		child, err := o.file.object(l.address)
		if err != nil {
			return nil, err
		}
		members = append(members, Member{l.name, child})
	}
	return members, nil
}

// Datasets returns the datasets at any depth below a group, each under one path.
func (o *Object) Datasets() (datasets []Member, err error) {
	seen := map[int64]bool{o.address: true}
	var walk func(group *Object, prefix string, depth int) error
	walk = func(group *Object, prefix string, depth int) error {
		members, err := group.Members()
		if err == nil && (depth > maxDepth || len(seen) > maxMembers) {
			err = fmt.Errorf("the HDF5 file has over %d objects, or groups over %d deep, which is too many to list", maxMembers, maxDepth)
		}
		for _, m := range members {
			if err != nil || seen[m.address] {
				continue
			}
			if seen[m.address] = true; m.IsDataset() {
				datasets = append(datasets, Member{prefix + m.Name, m.Object})
			} else {
				err = walk(m.Object, prefix+m.Name+"/", depth+1)
			}
		}
		return err
	}
	err = walk(o, "", 0)
	return datasets, err
}

// Lookup returns the object at a path below a group, and follows soft links. If
// there is none, the error is fs.ErrNotExist.
func (o *Object) Lookup(path string) (*Object, error) {
	for followed := 0; path != ""; {
		var name string
		if name, path, _ = strings.Cut(path, "/"); name == "" || name == "." {
			continue
		}
		links, err := o.links()
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(links, func(l link) bool { return l.name == name })
		if i < 0 {
			return nil, fs.ErrNotExist
		}
		switch l := links[i]; l.kind {
		case hardLink:
			o, err = o.file.object(l.address)
		case softLink:
			if followed++; followed > maxDepth {
				return nil, damaged("its soft links form a loop")
			}
			if path = l.path + "/" + path; strings.HasPrefix(path, "/") {
				o, err = o.file.object(o.file.root)
			}
		default:
			err = unsupported("an external link to another file")
		}
		if err != nil {
			return nil, err
		}
	}
	return o, nil
}

// links returns the links of a group, by name.
func (o *Object) links() (links []link, err error) {
	if m, old := o.first(msgSymbolTable); old {
		links, err = o.file.symbolTable(o.file.decode(m.body))
	} else {
		err = o.eachMessage(linkStorage, func(m message) error {
			l, err := parseLink(o.file.decode(m.body))
			links = append(links, l)
			return err
		})
	}
	slices.SortFunc(links, func(a, b link) int { return strings.Compare(a.name, b.name) })
	return links, err
}

func parseLink(d *decoder) (l link, err error) {
	const hasOrder, hasKind, hasCharset = 1 << 2, 1 << 3, 1 << 4
	d.skip(1)
	flags := d.uint(1)
	if flags&hasKind != 0 {
		l.kind = d.uint(1)
	}
	if flags&hasOrder != 0 {
		d.skip(8)
	}
	if flags&hasCharset != 0 {
		d.skip(1)
	}
	l.name = string(d.bytes(d.uint(1 << (flags & 3))))
	switch l.kind {
	case hardLink:
		l.address = d.address()
	case softLink:
		l.path = string(d.bytes(d.uint(2)))
	}
	return l, d.check("a link")
}
