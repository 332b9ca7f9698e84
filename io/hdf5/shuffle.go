package hdf5

import (
	"bytes"
	"io"
	"slices"

	"bfkit/internal/sys/spool"
)

// maxShuffled is the most bytes that are unshuffled in memory, not from scratch space.
const maxShuffled = 2 << 20

// unshuffler undoes the shuffle filter, which stores the first byte of every
// element, then every second byte, and so on, and last any bytes that are left over.
type unshuffler struct {
	memory  bytes.Buffer
	scratch spool.File
	large   bool // the bytes are in scratch

	width       int
	size, count int64 // bytes, and whole elements
	done        int64 // elements
	planes      [][]byte
	window      []byte // the planes, if large
	out, unread []byte
}

// reset takes in all of r, which may not have over limit bytes.
func (u *unshuffler) reset(r io.Reader, width int, limit int64) (err error) {
	u.memory.Reset()
	r = io.LimitReader(r, limit+1)
	if u.large = limit > mostStored(maxShuffled); u.large {
		u.window = resize(u.window, 4*streamBuffer)
		u.size, err = io.CopyBuffer(io.NewOffsetWriter(&u.scratch, 0), r, u.window)
	} else {
		u.memory.Grow(int(limit) + bytes.MinRead)
		u.size, err = u.memory.ReadFrom(r)
	}
	if err == nil && u.size > limit {
		err = errChunkLong
	}
	u.width, u.count, u.done, u.unread = width, u.size/int64(width), 0, nil
	return err
}

// stored returns n of the shuffled bytes. It may use room, which has that many.
func (u *unshuffler) stored(room []byte, offset int64, n int) ([]byte, error) {
	if u.large {
		return room, readAt(&u.scratch, room, offset)
	}
	return u.memory.Bytes()[offset:][:n], nil
}

func (u *unshuffler) Read(p []byte) (n int, err error) {
	if len(u.unread) == 0 {
		if len(p) >= u.width && u.done < u.count {
			return u.elements(p)
		}
		u.out = resize(u.out, u.width)
		switch left := int(u.size % int64(u.width)); {
		case u.done < u.count:
			_, err = u.elements(u.out)
			u.unread = u.out
		case left > 0:
			u.unread, err = u.stored(u.out[:left], u.size-int64(left), left)
			u.size -= int64(left)
		default:
			err = io.EOF
		}
		if err != nil {
			return 0, err
		}
	}
	n = copy(p, u.unread)
	u.unread = u.unread[n:]
	return n, nil
}

// elements puts as many whole elements as fit, and at least one, in p.
func (u *unshuffler) elements(p []byte) (int, error) {
	n := int(min(int64(min(len(p), 4*streamBuffer+u.width)/u.width), u.count-u.done))
	u.window, u.planes = resize(u.window, n*u.width), u.planes[:0]
	for k := range u.width {
		plane, err := u.stored(u.window[k*n:][:n], int64(k)*u.count+u.done, n)
		if err != nil {
			return 0, err
		}
		u.planes = append(u.planes, plane)
	}
	interleave(p, u.planes)
	u.done += int64(n)
	return n * u.width, nil
}

// interleave sets dst[i·len(planes)+k] to planes[k][i]. It takes four planes at a
// time, or two, so that it stores whole words.
func interleave(dst []byte, planes [][]byte) {
	width := len(planes)
	for k := 0; k < width; {
		a, out := planes[k], dst[k:]
		switch {
		case width-k >= 4:
			b, c, d := planes[k+1][:len(a)], planes[k+2][:len(a)], planes[k+3][:len(a)]
			for i := range a {
				le.PutUint32(out[i*width:i*width+4], uint32(a[i])|uint32(b[i])<<8|uint32(c[i])<<16|uint32(d[i])<<24)
			}
			k += 4
		case width-k >= 2:
			b := planes[k+1][:len(a)]
			for i := range a {
				le.PutUint16(out[i*width:i*width+2], uint16(a[i])|uint16(b[i])<<8)
			}
			k += 2
		default:
			for i := range a {
				out[i*width] = a[i]
			}
			k++
		}
	}
}

// resize returns a buffer of n bytes, in b's memory if that is enough.
func resize(b []byte, n int) []byte { return slices.Grow(b[:0], n)[:n] }
