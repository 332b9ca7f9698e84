package capture

import (
	"errors"
	"fmt"
	"io"

	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/spool"
	"bfkit/io/input"
)

// payload is the bytes of an array. It has a stream, a section, or both if the
// stream verifies a checksum that the section does not.
type payload struct {
	size int64 // -1 if unknown until the end
	unit int64 // the bytes in a snapshot, of which an unknown size must be a multiple

	stream  func() (io.Reader, error) // starts from the first byte
	once    bool                      // stream cannot be called again
	sound   bool                      // the end of stream proves nothing, so it need not be reached
	costly  bool                      // stream decodes, so it is spooled if it is needed again
	section *io.SectionReader
	spooled spool.Buffer
}

func sectionPayload(s *io.SectionReader) *payload { return &payload{size: s.Size(), section: s} }

// pipePayload returns the payload that is the rest of a pipe.
func pipePayload(r io.Reader, size int64) *payload {
	return &payload{size: size, once: true, stream: func() (io.Reader, error) { return r, nil }}
}

// decodeAgain lets a payload that is decoded from in start again, unless in is a pipe.
func (p *payload) decodeAgain(in *input.File, decode func(*input.File) (io.Reader, error)) {
	if !in.Seekable() {
		return
	}
	first, started := p.stream, false
	p.once, p.costly, p.stream = false, true, func() (io.Reader, error) {
		if !started {
			started = true
			return first()
		}
		file, err := in.Section()
		if err != nil {
			return nil, err
		}
		return decode(input.FromReader(in.Name, file))
	}
}

// wholePayload returns the payload that is all of in.
func wholePayload(in *input.File) (*payload, error) {
	if !in.Seekable() {
		return pipePayload(in, -1), nil
	}
	s, err := in.Section()
	if err != nil {
		return nil, err
	}
	return sectionPayload(s), nil
}

// checkSize compares the bytes that are there with those that were promised.
func (p *payload) checkSize(held int64) error {
	switch {
	case p.size < 0:
		return p.checkWhole(held)
	case held < p.size:
		return damaged(fmt.Errorf("the file is cut short: its header claims %d bytes of data, but it holds %d", p.size, held))
	case held > p.size:
		return fault.WithHint(fmt.Errorf("%d trailing bytes follow the %d bytes of data that the header describes", held-p.size, p.size),
			"if several arrays were saved to one file, join them with numpy.concatenate and save the result")
	}
	return nil
}

// damaged attaches the remedy for a file that did not arrive whole.
func damaged(err error) error {
	return fault.WithHint(err, "copy or record it again; on a pipe, see whether the command before failed")
}

func (p *payload) checkWhole(held int64) error {
	if held%p.unit == 0 {
		return nil
	}
	return fault.WithHint(fmt.Errorf("%d bytes are no whole number of %d-byte snapshots: the remainder is %d bytes", held, p.unit, held%p.unit),
		"check the type and the number of sensors (--dtype, --sensors); if they are right, the recording is cut, and `head -c -%d` trims it", held%p.unit)
}

// makeRandom leaves the payload with a verified section and no stream.
func (p *payload) makeRandom() error {
	if p.stream == nil {
		return nil
	}
	r, err := p.stream()
	if err != nil {
		return err
	}
	c, sink := cursor{payload: p, r: r}, io.Discard
	if p.section == nil {
		sink = &p.spooled
	}
	if err := c.finish(sink); err != nil {
		return err
	}
	if p.section == nil {
		p.section = p.spooled.Reader()
	}
	p.size, p.stream, p.once = c.at, nil, false
	return nil
}

// cursor gives a stream the interface of a section, for offsets that only rise.
type cursor struct {
	*payload
	r  io.Reader
	at int64
}

// ReadAt implements io.ReaderAt.
func (c *cursor) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset > c.at {
		var skipped int64
		skipped, err = io.CopyN(io.Discard, c.r, offset-c.at)
		c.at += skipped
	}
	if err == nil {
		n, err = io.ReadFull(c.r, p)
		c.at += int64(n)
	}
	if !ended(err) {
		return n, err
	}
	if err := c.checkSize(c.at); err != nil {
		return n, err
	}
	return n, io.EOF
}

// finish copies the rest of the stream to w, and checks its length.
func (c *cursor) finish(w io.Writer) error {
	n, err := io.Copy(w, c.r)
	if c.at += n; err != nil {
		return err
	}
	return c.checkSize(c.at)
}

// ended reports whether io.ReadFull ran out of input, and nothing worse.
func ended(err error) bool { return err == io.EOF || err == io.ErrUnexpectedEOF }

var errShrunk = errors.New("the file grew shorter while it was read")
