package stage

import (
	"bytes"
	"io"
)

// transposeInMemory is the size in bytes above which a column-major member of
// many cells is reordered from scratch space.
const transposeInMemory = 32 << 20

// rowMajor reorders payload, which holds m in column-major order in elements of size bytes.
func (r *Reader) rowMajor(payload io.Reader, m Member, size int) (io.Reader, error) {
	t := &transposer{shape: m.Shape, index: make([]int, len(m.Shape)), size: size, left: count(m.Shape)}
	if total := t.left * size; total <= transposeInMemory || r.leading(m) == nil {
		b := make([]byte, total)
		_, err := io.ReadFull(payload, b)
		t.data = bytes.NewReader(b)
		return t, err
	}
	scratch := r.newScratch()
	_, err := io.Copy(scratch, payload)
	t.data = scratch
	return t, err
}

// transposer reads a column-major array in row-major order, in whole elements.
type transposer struct {
	data         io.ReaderAt
	shape, index []int
	size, left   int
}

func (t *transposer) Read(p []byte) (int, error) {
	if t.left == 0 {
		return 0, io.EOF
	}
	n := 0
	for ; t.left > 0 && n+t.size <= len(p); n, t.left = n+t.size, t.left-1 {
		offset := 0
		for axis := len(t.shape) - 1; axis >= 0; axis-- {
			offset = offset*t.shape[axis] + t.index[axis]
		}
		if _, err := t.data.ReadAt(p[n:n+t.size], int64(offset*t.size)); err != nil {
			return n, err
		}
		advance(t.index, t.shape)
	}
	return n, nil
}
