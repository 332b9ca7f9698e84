package hdf5

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"slices"
	"sync"
)

// maxWindow bounds, in bytes, what is read at once of a chunk that is not in memory.
const maxWindow = 256 << 10

// chunk is a place in the cache, and the chunk that it holds.
type chunk struct {
	slot, number int64
	used         bool

	decoding sync.WaitGroup // what follows may be read once this is done
	err      error
	written  bool

	// The elements lie in source from start on. Window has those from windowAt on,
	// and all of them if the cache is in memory.
	source          io.ReaderAt
	start, windowAt int64
	window          []byte
}

// load finds a chunk in the file, and starts to decode it.
func (c *chunkCache) load(ch *chunk, place []int64) {
	stored, err := c.index.find(place)
	ch.window, ch.windowAt, ch.err = ch.window[:0], 0, err
	if ch.written = stored.address != undefined; err != nil || !ch.written {
		return
	}
	filters := c.filters
	for k, i := range place {
		if c.layout.plainEdges && (i+1)*c.layout.chunk[k] > c.shape[k] {
			filters = nil
		}
	}
	if ch.err = c.checkSize(stored, filters); ch.err != nil {
		return
	}
	if len(filters) == 0 {
		ch.source, ch.start = c.file.data, stored.address
		return
	}
	ch.source, ch.start = &c.scratch, ch.slot*c.chunkSize
	decode := func() {
		d := <-c.decoders
		ch.err = explain(c.decode(d, ch, stored, filters), stored)
		c.decoders <- d
	}
	if c.chunkSize <= smallChunk {
		decode()
	} else {
		ch.decoding.Go(decode)
	}
}

// checkSize refuses a chunk whose stored size cannot be right, before any room is
// made for it.
func (c *chunkCache) checkSize(stored storedChunk, filters []filter) error {
	const maxRatio = 1032 // of deflate; LZF's is less
	least, most := c.chunkSize, c.chunkSize
	if len(filters) > 0 {
		most = mostStored(c.chunkSize)
	}
	for _, f := range filters {
		if f.id == filterDeflate || f.id == filterLZF {
			least /= maxRatio
		}
	}
	switch {
	case stored.size > most:
		return damaged("the chunk at byte %d claims %d bytes, more than its shape needs (%d)", stored.address, stored.size, c.chunkSize)
	case stored.size < least:
		return damaged("the chunk at byte %d has %d bytes, too few for the %d that its shape needs", stored.address, stored.size, c.chunkSize)
	case !c.file.holds(stored.extent):
		return errCut
	}
	return nil
}

// explain blames a chunk for an error, unless the system is at fault.
func explain(err error, stored storedChunk) error {
	if _, system := errors.AsType[*fs.PathError](err); err == nil || system {
		return err
	}
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		err = errChunkShort
	}
	return damaged("the chunk at byte %d cannot be decoded: %w", stored.address, err)
}

// decode puts the elements of a filtered chunk in memory, or in scratch space.
func (c *chunkCache) decode(d *chunkDecoder, ch *chunk, stored storedChunk, filters []filter) error {
	if c.closed.Load() {
		return fs.ErrClosed
	}
	r, err := d.open(c.file, stored, filters, c.chunkSize)
	if err != nil {
		return err
	}
	if c.inMemory {
		ch.window = resize(ch.window, int(c.chunkSize))
		_, err = io.ReadFull(r, ch.window)
	}
	for done := int64(0); !c.inMemory && done < c.chunkSize && err == nil; done += maxWindow {
		d.copying = resize(d.copying, int(min(c.chunkSize-done, maxWindow)))
		if _, err = io.ReadFull(r, d.copying); err == nil {
			_, err = c.scratch.WriteAt(d.copying, ch.start+done)
		}
		if c.closed.Load() {
			return fs.ErrClosed
		}
	}
	if err != nil {
		return err
	}
	// Checksums come last, so the end must be reached.
	if _, err := io.ReadFull(r, make([]byte, 1)); err != io.EOF {
		return cmp.Or(err, errChunkLong)
	}
	return nil
}

// bytes returns n bytes of a chunk that is ready. They are valid until the next call.
func (c *chunkCache) bytes(ch *chunk, offset, n int64) ([]byte, error) {
	if at := offset - ch.windowAt; at >= 0 && at+n <= int64(len(ch.window)) {
		return ch.window[at:][:n], nil
	}
	size := min(minCache/int64(c.capacity), maxWindow, c.chunkSize-offset)
	if n > size {
		c.wide = resize(c.wide, int(n))
		return c.wide, readAt(ch.source, c.wide, ch.start+offset)
	}
	ch.window, ch.windowAt = slices.Grow(ch.window[:0], int(size)), offset
	if err := readAt(ch.source, ch.window[:size], ch.start+offset); err != nil {
		return nil, err
	}
	ch.window = ch.window[:size]
	return ch.window[:n], nil
}
