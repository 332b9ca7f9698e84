package hdf5

import (
	"bufio"
	"errors"
	"io"
)

// lzfReader decodes LZF. A control byte below 32 announces that many literal bytes,
// plus one. Any other holds, in its top three bits, the length less two of a copy
// of earlier output, where 7 means that a byte follows to add to it; its low five
// bits and the next byte are the distance back, less one.
type lzfReader struct {
	source *bufio.Reader
	out    []byte // the history, and then what has not been delivered
	next   int
}

const (
	lzfHistory  = 8 << 10
	lzfLongest  = 7 + 255 + 2 // the most that one instruction gives
	lzfMaxInput = 1 + 32      // and takes
)

var errLZF = errors.New("its LZF data is bad")

func (z *lzfReader) reset(r io.Reader) io.Reader {
	if z.source == nil {
		z.source = bufio.NewReaderSize(nil, streamBuffer)
	}
	z.source.Reset(r)
	z.out, z.next = z.out[:0], 0
	return z
}

func (z *lzfReader) Read(p []byte) (int, error) {
	if z.next == len(z.out) {
		if err := z.decodeMore(); err != nil {
			return 0, err
		}
	}
	n := copy(p, z.out[z.next:])
	z.next += n
	return n, nil
}

func (z *lzfReader) decodeMore() error {
	in, err := z.source.Peek(streamBuffer / 2)
	if len(in) == 0 || err != nil && err != io.EOF {
		return err
	}
	end := len(in)
	if err == nil {
		end -= lzfMaxInput // so that no instruction is cut in two
	}
	out := append(z.out[:0], z.out[max(len(z.out)-lzfHistory, 0):]...)
	z.next = len(out)
	i := 0
	for i < end && len(out) < lzfHistory+streamBuffer-lzfLongest {
		control := int(in[i])
		length, size := control>>5+2, 2
		switch {
		case control < 32:
			size += control
		case length == 9:
			size++
		}
		if i+size > len(in) {
			return errLZF
		}
		operands := in[i+1 : i+size]
		if i += size; control < 32 {
			out = append(out, operands...)
			continue
		}
		if size == 3 {
			length += int(operands[0])
		}
		from := len(out) - 1 - (control&31<<8 | int(operands[size-2]))
		if from < 0 {
			return errLZF
		}
		for length > 0 { // the copy may run into its own output
			n := min(length, len(out)-from)
			out, length = append(out, out[from:from+n]...), length-n
		}
	}
	z.out = out
	_, err = z.source.Discard(i)
	return err
}
