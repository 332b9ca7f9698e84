package stage

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/spool"
	"bfkit/io/input"
	"bfkit/io/internal/sample"
)

// Reader reads a stage file, a cell at a time.
type Reader struct {
	Kind         string // the stage that wrote it
	Meta         string // JSON text
	Blocks, Bins int    // 0 and 0 without leading axes
	Members      []Member

	name    string
	shared  []string
	sources []source // one for each member
	scratch []*spool.Buffer
	cell    int
}

// source yields the elements of a member in row-major order.
type source struct {
	dtype  sample.Type
	open   func() (io.Reader, error)
	stream io.Reader // where Next left off
}

// Open recognises an npz or parquet stage file by its content, and checks all
// of it, so that damage is reported before any work is done. Only the large member
// of a streamed file on a pipe is checked later, as it is read.
//
// If in is anything else, a capture included, the error wraps ErrNotStage and
// nothing of in has been consumed. The Reader needs in to stay open.
func Open(in *input.File) (*Reader, error) {
	r := &Reader{name: in.Name}
	if err := r.load(in); err != nil {
		r.Close()
		return nil, fmt.Errorf("%s: %w", in.Name, err)
	}
	return r, nil
}

func (r *Reader) load(in *input.File) error {
	if isStreamed(in) {
		return r.loadStream(in)
	}
	var load func(*io.SectionReader) error
	switch string(in.Peek(4)) {
	case "PK\x03\x04":
		load = r.loadNPZ
	case "PAR1":
		load = r.loadParquet
	default:
		return ErrNotStage
	}
	section, err := in.Section()
	if err != nil {
		return err
	}
	if err := load(section); err != nil {
		return err
	}
	if !slices.ContainsFunc(r.Members, func(m Member) bool { return !m.Shared && count(m.Shape) > 0 }) {
		return damaged(errors.New("it has a meta but no data"))
	}
	return nil
}

// damagedCopy attaches the remedy for a broken file that may be a capture.
func damagedCopy(err error) error {
	return fault.WithHint(err, "copy or make the file again; in a pipe, look for an error from the stage before")
}

// damaged attaches the one remedy that a broken stage file has.
func damaged(err error) error {
	return fault.WithHint(err, "the file is cut short, damaged or altered: run the stage that wrote it again")
}

// setMeta takes the keys that describe the file from text.
func (r *Reader) setMeta(text string) error {
	var identity struct {
		Version int    `json:"format_version"`
		Kind    string `json:"kind"`
	}
	if json.Unmarshal([]byte(text), &identity) != nil || identity.Version < 1 || identity.Kind == "" {
		return ErrNotStage
	}
	if identity.Version > Version {
		return fault.WithHint(fmt.Errorf("has format version %d, and this bfkit reads up to version %d", identity.Version, Version),
			"install a newer bfkit, or make the file again with this one")
	}
	if identity.Kind == "capture" || identity.Kind == "beams" {
		return ErrNotStage
	}
	var grid struct {
		Blocks, Bins int
		Shared       []string
	}
	if err := json.Unmarshal([]byte(text), &grid); err != nil {
		return damaged(fmt.Errorf("meta: %w", err))
	}
	if count([]int{grid.Blocks, grid.Bins}) < 0 || (grid.Blocks == 0) != (grid.Bins == 0) {
		return damaged(fmt.Errorf("meta claims %d blocks of %d bins", grid.Blocks, grid.Bins))
	}
	r.Kind, r.Meta, r.Blocks, r.Bins, r.shared = identity.Kind, text, grid.Blocks, grid.Bins, grid.Shared
	return nil
}

// leading returns the axes of m that run over cells.
func (r *Reader) leading(m Member) []int {
	if r.Bins == 0 || slices.Contains(r.shared, m.Name) {
		return nil
	}
	return []int{r.Blocks, r.Bins}
}

// add lists m, if its shape agrees with the meta.
func (r *Reader) add(m Member, s source) error {
	m.Shared = slices.Contains(r.shared, m.Name)
	leading := r.leading(m)
	switch {
	case r.index(m.Name) >= 0:
		return fmt.Errorf("two members are called %q", m.Name)
	case count(m.Shape) < 0:
		return fmt.Errorf("member %q has the impossible shape %v", m.Name, m.Shape)
	case len(m.Shape) < len(leading) || !slices.Equal(m.Shape[:len(leading)], leading):
		return fmt.Errorf("member %q has shape %v, but meta says %d blocks of %d bins", m.Name, m.Shape, r.Blocks, r.Bins)
	}
	r.Members, r.sources = append(r.Members, m), append(r.sources, s)
	return nil
}

func (r *Reader) index(name string) int {
	return slices.IndexFunc(r.Members, func(m Member) bool { return m.Name == name })
}

// Next returns the next cell, padded as it is in the file, or io.EOF after the
// last. If any names are given it returns those members alone, in that order,
// and they must be the same in every call.
func (r *Reader) Next(names ...string) (Cell, error) {
	if r.cell == max(1, r.Blocks*r.Bins) {
		return nil, io.EOF
	}
	if len(names) == 0 {
		for _, m := range r.Members {
			if !m.Shared {
				names = append(names, m.Name)
			}
		}
	}
	c := make(Cell, len(names))
	for k, name := range names {
		i := r.index(name)
		if i < 0 || r.Members[i].Shared {
			return nil, r.missing(name)
		}
		if r.cell > 0 && r.sources[i].stream == nil {
			return nil, fmt.Errorf("%s: member %q was not read from the first cell on", r.name, name)
		}
		var err error
		if c[k], err = r.read(r.Members[i], &r.sources[i]); err != nil {
			return nil, err
		}
	}
	r.cell++
	return c, nil
}

// Shared returns a member that has no leading axes.
func (r *Reader) Shared(name string) (Array, error) {
	i := r.index(name)
	if i < 0 || r.leading(r.Members[i]) != nil {
		return Array{}, r.missing(name)
	}
	return r.read(r.Members[i], &source{dtype: r.sources[i].dtype, open: r.sources[i].open})
}

func (r *Reader) missing(name string) error {
	return damaged(fmt.Errorf("%s: this %s file has no numeric member %q", r.name, r.Kind, name))
}

// read takes the next cell of m from s.
func (r *Reader) read(m Member, s *source) (Array, error) {
	if s.stream == nil {
		stream, err := s.open()
		if err != nil {
			return Array{}, fmt.Errorf("%s: member %q: %w", r.name, m.Name, err)
		}
		s.stream = bufio.NewReaderSize(stream, 32<<10)
	}
	a := newArray(m.Name, m.Type, m.Shape[len(r.leading(m)):])
	if err := decode(a, s.stream, s.dtype); err != nil {
		return Array{}, fmt.Errorf("%s: member %q: %w", r.name, m.Name, err)
	}
	return a, nil
}

// newScratch returns a buffer that Close frees.
func (r *Reader) newScratch() *spool.Buffer {
	b := new(spool.Buffer)
	r.scratch = append(r.scratch, b)
	return b
}

// Close frees any scratch space. It leaves the input open.
func (r *Reader) Close() error {
	var err error
	for _, b := range r.scratch {
		err = errors.Join(err, b.Close())
	}
	return err
}
