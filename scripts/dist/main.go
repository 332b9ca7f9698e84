// Dist writes a release archive for each OS/ARCH that it is given, and their
// checksums. `make dist` runs it, once the man pages and completions are made.
//
// The same source and Go version give the same bytes.
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const (
	folder  = "dist"
	program = "./cmd/bfkit"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("dist: ")
	version := flag.String("version", "", "the version in the archives' names")
	ldflags := flag.String("ldflags", "", "flags for the linker")
	flag.Parse()
	if *version == "" || flag.NArg() == 0 {
		log.Fatal("give -version, and at least one OS/ARCH")
	}
	if err := release(*version, *ldflags, flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func release(version, ldflags string, platforms []string) error {
	common, err := commonFiles()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, name := range platforms {
		var p platform
		p.os, p.arch, _ = strings.Cut(name, "/")
		own, err := p.files(ldflags)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		root := fmt.Sprintf("bfkit_%s_%s_%s", version, p.os, p.arch)
		pack, archive := writeTar, root+".tar.gz"
		if p.os == "windows" {
			pack, archive = writeZip, root+".zip"
		}
		var packed bytes.Buffer
		if err := pack(&packed, root, append(own, common...)); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, archive), packed.Bytes(), 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(packed.Bytes()), archive)
		fmt.Println(filepath.Join(folder, archive))
	}
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums.Bytes(), 0o666)
}

// commonFiles returns what every archive holds.
func commonFiles() (files []file, err error) {
	for _, top := range []string{"README.md", "docs", "examples/batch/Makefile", "examples/batch/batch.sh", "examples/batch/slurm.sh", "build/share"} {
		err := fs.WalkDir(os.DirFS("."), top, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.HasPrefix(entry.Name(), ".") {
				return err
			}
			content, err := os.ReadFile(path)
			files = append(files, file{strings.TrimPrefix(path, "build/"), content, strings.HasSuffix(path, ".sh")})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

type platform struct{ os, arch string }

// files returns the program, and the licences of what is linked into it.
func (p platform) files(ldflags string) ([]file, error) {
	scratch, err := os.MkdirTemp("", "bfkit-dist")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	name := "bfkit"
	if p.os == "windows" {
		name += ".exe"
	}
	path := filepath.Join(scratch, name)
	if _, err := p.goTool("build", "-tags", "urfave_cli_no_docs", "-trimpath", "-buildvcs=false", "-ldflags=-s -w "+ldflags, "-o", path, program); err != nil {
		return nil, err
	}
	binary, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	texts, err := p.licences()
	return []file{{name, binary, true}, {"THIRD_PARTY_LICENSES.txt", texts, false}}, err
}

// goTool runs go for the oldest processors of the platform, and returns what it prints.
func (p platform) goTool(args ...string) (string, error) {
	tool := exec.Command("go", args...)
	tool.Env = append(os.Environ(), "GOOS="+p.os, "GOARCH="+p.arch, "GOAMD64=v1", "GOARM64=v8.0", "CGO_ENABLED=0")
	tool.Stderr = os.Stderr
	out, err := tool.Output()
	return strings.TrimSpace(string(out)), err
}
