package hdf5

import (
	"io/fs"
	"slices"
	"sync"
)

// chunkReader assembles a chunked dataset in C order. It cuts a range of elements
// into boxes, and copies from each chunk the part of a box that it holds.
type chunkReader struct {
	mutex sync.Mutex
	*chunkCache
	fill repeated

	strides, chunkStrides []int64 // in bytes, within the dataset and within a chunk

	// The box: its first element, and one past its last along each axis.
	low, high []int64

	// The chunk being copied, and the first element and the size of its part of the box.
	place, corner, size []int64
}

func newChunkReader(c *chunkCache, fill []byte) *chunkReader {
	axes := func() []int64 { return make([]int64, len(c.shape)) }
	return &chunkReader{
		chunkCache: c, fill: fill, strides: stridesOf(c.shape, c.element), chunkStrides: stridesOf(c.layout.chunk, c.element),
		low: axes(), high: axes(), place: axes(), corner: axes(), size: axes(),
	}
}

func stridesOf(shape []int64, element int64) []int64 {
	strides := make([]int64, len(shape))
	for k, n := range slices.Backward(shape) {
		strides[k], element = element, element*n
	}
	return strides
}

// ReadAt implements io.ReaderAt for a range that lies within the dataset.
func (r *chunkReader) ReadAt(p []byte, offset int64) (n int, err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.closed.Load() {
		return 0, fs.ErrClosed
	}
	for n < len(p) {
		at, left := offset+int64(n), int64(len(p)-n)
		if within := at % r.element; within != 0 || left < r.element {
			r.setBox(at-within, r.element)
			part := min(r.element-within, left)
			if err := r.copyPart(p[n:][:part], within); err != nil {
				return n, err
			}
			n += int(part)
			continue
		}
		size := r.setBox(at, left)
		if err := r.copyBox(p[n:][:size]); err != nil {
			return n, err
		}
		n += int(size)
	}
	return n, nil
}

// setBox makes the box the longest run of at most limit bytes from offset that is
// a box, and returns its length. Such a box is whole along all axes after one.
func (r *chunkReader) setBox(offset, limit int64) (size int64) {
	for k, stride := range r.strides {
		r.low[k], offset = offset/stride, offset%stride
		switch {
		case size > 0:
			r.high[k] = r.shape[k]
		case offset == 0 && stride <= limit:
			r.high[k] = min(r.low[k]+limit/stride, r.shape[k])
			size = (r.high[k] - r.low[k]) * stride
		default:
			r.high[k] = r.low[k] + 1
		}
	}
	return size
}

// eachChunk sets r.place to each chunk that the box touches, until visit returns false.
func (r *chunkReader) eachChunk(visit func() bool) {
	chunk := r.layout.chunk
	for k := range r.place {
		r.place[k] = r.low[k] / chunk[k]
	}
	for k := 0; k >= 0 && visit(); {
		for k = len(r.place) - 1; k >= 0; k-- {
			if r.place[k]++; r.place[k]*chunk[k] < r.high[k] {
				break
			}
			r.place[k] = r.low[k] / chunk[k]
		}
	}
}

// ready waits for the chunk at r.place. It sets the part of the box that lies in it,
// and returns the offsets of that part in the box and in the chunk.
func (r *chunkReader) ready() (ch *chunk, to, from int64) {
	for k, i := range r.place {
		first := i * r.layout.chunk[k]
		r.corner[k] = max(first, r.low[k])
		r.size[k] = min(first+r.layout.chunk[k], r.high[k]) - r.corner[k]
		to += (r.corner[k] - r.low[k]) * r.strides[k]
		from += (r.corner[k] - first) * r.chunkStrides[k]
	}
	ch = r.use(r.place)
	ch.decoding.Wait()
	return ch, to, from
}

// copyPart copies some bytes of a box of one element.
func (r *chunkReader) copyPart(dst []byte, within int64) (err error) {
	r.eachChunk(func() bool { return false })
	ch, _, from := r.ready()
	if ch.err != nil || !ch.written {
		_, _ = r.fill.ReadAt(dst, within) // never fails
		return ch.err
	}
	src, err := r.bytes(ch, from+within, int64(len(dst)))
	copy(dst, src)
	return err
}

func (r *chunkReader) copyBox(dst []byte) (err error) {
	if r.chunkSize > smallChunk {
		started := 0 // ask for them all before waiting for the first
		r.eachChunk(func() bool {
			r.get(r.place)
			started++
			return started < r.capacity
		})
	}
	r.eachChunk(func() bool {
		ch, to, from := r.ready()
		if err = ch.err; err == nil {
			err = r.copyAxis(dst[to:], ch, from, 0)
		}
		return err == nil
	})
	return err
}

// copyAxis copies the chunk's part of the box along axis k and those after it.
func (r *chunkReader) copyAxis(dst []byte, ch *chunk, from int64, k int) error {
	last := len(r.size) - 1
	rows, width := int64(1), r.size[last]*r.element
	if k < last {
		rows = r.size[k]
	}
	span := (rows-1)*r.chunkStrides[k] + width
	switch {
	case k < last-1, k < last && (span > maxWindow && !r.inMemory || !ch.written):
		for i := range rows {
			if err := r.copyAxis(dst[i*r.strides[k]:], ch, from+i*r.chunkStrides[k], k+1); err != nil {
				return err
			}
		}
		return nil
	case !ch.written:
		_, err := r.fill.ReadAt(dst[:width], 0)
		return err
	}
	src, err := r.bytes(ch, from, span)
	if err == nil {
		copyRows(dst, src, int(r.strides[k]), int(r.chunkStrides[k]), int(rows), int(width))
	}
	return err
}

// copyRows copies rows of width bytes, which start every so many bytes of dst and
// src. The widths of one channel are spelt out, as a copy of fixed size needs no call.
func copyRows(dst, src []byte, dstStep, srcStep, rows, width int) {
	switch {
	case dstStep == width && srcStep == width:
		copy(dst, src[:rows*width])
	case width == 2:
		for i := range rows {
			*(*[2]byte)(dst[i*dstStep:]) = [2]byte(src[i*srcStep:])
		}
	case width == 4:
		for i := range rows {
			*(*[4]byte)(dst[i*dstStep:]) = [4]byte(src[i*srcStep:])
		}
	case width == 8:
		for i := range rows {
			*(*[8]byte)(dst[i*dstStep:]) = [8]byte(src[i*srcStep:])
		}
	default:
		for i := range rows {
			copy(dst[i*dstStep:][:width], src[i*srcStep:])
		}
	}
}
