package hdf5

import (
	"container/list"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"

	"bfkit/internal/sys/spool"
)

// A slab is the chunks that have one place along the axis of reading. The cache
// holds at least three: two that a read may straddle, and one decoded ahead.
const (
	slabsHeld     = 3
	minCache      = 24 << 20 // bytes
	maxCache      = 48 << 20 // bytes; if the slabs need more, they go to scratch space
	entryOverhead = 256      // bytes
	maxEntries    = 1 << 16
	readAhead     = 2 << 20 // bytes, if that is more than a slab
	smallChunk    = 2 << 10 // bytes: a goroutine would cost more than it saves
	maxDecoders   = 4
)

// chunkCache keeps the chunks that were last used, and decodes the next ones on
// other goroutines. Only those goroutines' results cross between goroutines.
type chunkCache struct {
	file      *file
	index     chunkIndex
	filters   []filter
	layout    layout
	shape     []int64
	counts    []int64 // of chunks along each axis
	element   int64   // bytes
	chunkSize int64   // bytes

	along    int
	ahead    int64 // chunks along that axis
	capacity int   // chunks
	inMemory bool
	scratch  spool.File
	wide     []byte // for a read that is larger than a chunk's window

	entries  map[int64]*list.Element // by the chunk's number in C order
	recent   list.List               // of *chunk, the latest first
	decoders chan *chunkDecoder
	closed   atomic.Bool
}

func newChunkCache(s *Dataset, l layout, along int) (c *chunkCache, err error) {
	c = &chunkCache{
		file: s.object.file, layout: l, shape: s.space.shape, counts: chunkCounts(s.space.shape, l.chunk),
		element: s.typ.size, chunkSize: product(s.typ.size, l.chunk...), along: along, entries: map[int64]*list.Element{},
	}
	if c.filters, err = s.filters(); err != nil {
		return nil, err
	}
	if c.index, err = newChunkIndex(s, l, len(c.filters) > 0); err != nil {
		return nil, err
	}
	slab, cost := product(1, c.counts...)/c.counts[along], c.chunkSize+entryOverhead
	held := min(slab*min(slabsHeld, c.counts[along]), maxEntries)
	if c.inMemory = product(held, c.chunkSize) <= maxCache; c.inMemory {
		// A reader may come back for other rows of a slab, unless each has just one.
		room := int64(minCache)
		if slab == 1 && product(1, c.shape[:along]...) == 1 {
			room = readAhead + 2*cost
		}
		held = min(max(held, room/cost), maxEntries)
	}
	c.capacity = int(held)
	if c.chunkSize > smallChunk && slab*slabsHeld <= held {
		c.ahead = min(max(readAhead/product(slab, cost), 1+1/slab), 16)
	}
	c.decoders = make(chan *chunkDecoder, min(runtime.GOMAXPROCS(0), maxDecoders))
	for range cap(c.decoders) {
		c.decoders <- new(chunkDecoder)
	}
	return c, nil
}

// get returns the chunk at a place, which may not be ready yet. It stays valid
// until capacity others have been asked for.
func (c *chunkCache) get(place []int64) *chunk {
	number := int64(0)
	for k, i := range place {
		number = number*c.counts[k] + i
	}
	e := c.entries[number]
	switch {
	case e != nil:
		c.recent.MoveToFront(e)
		return e.Value.(*chunk)
	case len(c.entries) < c.capacity:
		e = c.recent.PushFront(&chunk{slot: int64(len(c.entries))})
	default:
		e = c.recent.Back()
		c.recent.MoveToFront(e)
		delete(c.entries, e.Value.(*chunk).number)
	}
	c.entries[number] = e
	ch := e.Value.(*chunk)
	ch.decoding.Wait()
	ch.number, ch.used = number, false
	c.load(ch, place)
	return ch
}

// use is get for a chunk that is about to be read. The first time, it also starts
// on those that follow along the axis of reading.
func (c *chunkCache) use(place []int64) *chunk {
	ch := c.get(place)
	if ch.used || c.ahead == 0 {
		return ch
	}
	ch.used = true
	next := slices.Clone(place)
	for range min(c.ahead, c.counts[c.along]-1-place[c.along], int64(c.capacity-1)) {
		next[c.along]++
		c.get(next)
	}
	return ch
}

func (c *chunkCache) close() (err error) {
	if c.closed.Swap(true) {
		return nil
	}
	for _, e := range c.entries {
		e.Value.(*chunk).decoding.Wait()
	}
	for range cap(c.decoders) {
		err = errors.Join(err, (<-c.decoders).shuffled.scratch.Close())
	}
	return errors.Join(err, c.scratch.Close())
}
