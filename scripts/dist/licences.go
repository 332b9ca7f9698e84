package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// licenceName matches the name of a licence, or of a folder of them.
var licenceName = regexp.MustCompile(`(?i)^((third_party_)?licen[cs]es?|copying|notice|patents)([-_.][a-z0-9]+)?(\.txt|\.md)?$`)

// licences returns the licence texts of Go and of every module that is linked in.
func (p platform) licences() ([]byte, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"
	listing, err := p.goTool("list", "-buildvcs=false", "-deps", "-f", format, program)
	if err != nil {
		return nil, err
	}
	goRoot, err := p.goTool("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	packages := append(strings.Split(listing, "\n"), "Go\t"+goRoot+"\t"+goRoot)
	slices.Sort(packages)

	texts := bytes.NewBufferString("bfkit is built with the works below, under their own licences.\n")
	searched := map[string]bool{}
	for _, line := range packages {
		fields := strings.Split(line, "\t")
		if len(fields) != 3 {
			continue
		}
		module, root := fields[0], fields[1]
		folder, err := filepath.Rel(root, fields[2])
		if err != nil {
			return nil, err
		}
		// A package, or any folder above it, may have a licence besides the module's.
		for folder = filepath.ToSlash(folder); !searched[module+"/"+folder]; folder = path.Dir(folder) {
			searched[module+"/"+folder] = true
			before := texts.Len()
			if err := copyLicences(texts, module, os.DirFS(root), folder); err != nil {
				return nil, err
			}
			if folder == "." && texts.Len() == before {
				fmt.Fprintf(os.Stderr, "dist: warning: %s has no licence file\n", module)
			}
		}
	}
	return texts.Bytes(), nil
}

// copyLicences appends those in one folder of a module to texts.
func copyLicences(texts *bytes.Buffer, module string, tree fs.FS, folder string) error {
	return fs.WalkDir(tree, folder, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == folder {
			return err
		}
		other := path.Dir(name) == folder && (!licenceName.MatchString(entry.Name()) || path.Ext(name) == ".go")
		switch {
		case other && entry.IsDir():
			return fs.SkipDir
		case other || entry.IsDir():
			return nil
		}
		text, err := fs.ReadFile(tree, name)
		fmt.Fprintf(texts, "\n======== %s: %s ========\n\n%s", module, name, text)
		return err
	})
}
