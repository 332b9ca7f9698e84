package npy

import (
	"archive/zip"
	"fmt"
	"io"
	"strings"

	"github.com/sbinet/npyio/npz"
)

const (
	maxMembers = 10000
	// maxRatio is the most that deflate can expand.
	maxRatio = 1032
)

// Member is one array of an npz archive.
type Member struct {
	Name string // as numpy.load gives it, without ".npy"

	entry   *zip.File
	archive *npz.Reader
	file    io.ReaderAt
}

// Members lists the arrays of the npz archive in r, in stored order.
func Members(r io.ReaderAt, size int64) ([]Member, error) {
	// npyio opens members, but tells neither their sizes nor where they lie.
	directory, err := zip.NewReader(r, size)
	if err != nil {
		return nil, fmt.Errorf("the npz archive is cut short or damaged: %w", err)
	}
	if len(directory.File) > maxMembers {
		return nil, fmt.Errorf("the npz archive has %d members, over the limit of %d", len(directory.File), maxMembers)
	}
	archive, err := npz.NewReader(r, size)
	if err != nil {
		return nil, err
	}
	var members []Member
	seen := make(map[string]bool)
	for _, entry := range directory.File {
		name, ok := strings.CutSuffix(entry.Name, ".npy")
		switch {
		case !ok || strings.HasPrefix(name, "__MACOSX/"):
			continue
		case seen[name]:
			return nil, fmt.Errorf("the npz archive has two members called %q", name)
		case entry.CompressedSize64 > uint64(size) || entry.UncompressedSize64/maxRatio > entry.CompressedSize64:
			return nil, fmt.Errorf("member %q claims %d bytes, more than the archive can hold", name, entry.UncompressedSize64)
		}
		seen[name] = true
		members = append(members, Member{Name: name, entry: entry, archive: archive, file: r})
	}
	return members, nil
}

// Payload reads the bytes that follow a member's header. It verifies the
// member's checksum on reaching their end, and need not be closed.
type Payload struct {
	Size int64 // as the archive records it

	// Section is the same bytes at any offset, unverified. It is nil if they are
	// compressed.
	Section *io.SectionReader

	name string
	rest io.LimitedReader
}

// Open returns the member's header and its payload.
func (m Member) Open() (Header, *Payload, error) {
	if m.entry.Method != zip.Store && m.entry.Method != zip.Deflate || m.entry.Flags&1 != 0 {
		return Header{}, nil, fmt.Errorf("member %q is encrypted, or compressed by another method than deflate", m.Name)
	}
	r, err := m.archive.Open(m.entry.Name)
	if err != nil {
		return Header{}, nil, fmt.Errorf("member %q is damaged: %w", m.Name, err)
	}
	size := int64(m.entry.UncompressedSize64)
	// The byte to spare lets the zip reader see its end, and test the checksum.
	p := &Payload{name: m.Name, rest: io.LimitedReader{R: r, N: size + 1}}
	h, err := ReadHeader(&p.rest)
	if err != nil {
		return Header{}, nil, fmt.Errorf("member %q: %w", m.Name, err)
	}
	p.Size = p.rest.N - 1
	if start, err := m.entry.DataOffset(); err == nil && m.entry.Method == zip.Store {
		p.Section = io.NewSectionReader(m.file, start+size-p.Size, p.Size)
	}
	return h, p, nil
}

// Read implements io.Reader.
func (p *Payload) Read(b []byte) (int, error) {
	n, err := p.rest.Read(b)
	if err != nil && err != io.EOF {
		err = fmt.Errorf("member %q is damaged: %w", p.name, err)
	}
	return n, err
}
