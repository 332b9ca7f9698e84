// Package zlib decompresses zlib streams (RFC 1950 and 1951).
//
// A compressed capture is read as fast as it is inflated. The decoders of the standard
// library and of klauspost/compress take their input a byte at a time, so as never to read
// past a stream's end, and run at half the speed of C's. This one reads ahead.
package zlib

import (
	"encoding/binary"
	"errors"
	"hash"
	"hash/adler32"
	"io"
)

var (
	errHeader   = errors.New("it does not start as a zlib stream")
	errCorrupt  = errors.New("its compressed data is corrupt")
	errChecksum = errors.New("its compressed data has an invalid checksum")
)

const (
	history = 32 << 10 // the furthest back that a match may reach
	// lookahead is more bytes than the longest header of a block. A step starts with
	// that many in the input, which is padded with zeros past the source's end.
	lookahead = 1 << 10
	// overrun is the room for a match that starts at the output's end, copied in whole words.
	overrun = 258 + 8
)

// Reader decompresses one stream at a time, and may read past its end. Reset starts one.
type Reader struct {
	source io.Reader // nil after its end
	in     [64<<10 + lookahead]byte
	size   uint // of the input, in bytes
	at     uint // in the input, in bits

	out           [4*history + overrun]byte
	read, written int
	sum           hash.Hash32

	next               func(*Reader) error // the step that the stream is at
	final              bool                // this block is the last
	stored             int                 // bytes left in a block that is not compressed
	lengths, distances code
	err                error
}

// Reset starts on the stream in source.
func (r *Reader) Reset(source io.Reader) {
	r.source, r.size, r.at, r.read, r.written = source, 0, 0, 0, 0
	r.sum, r.next, r.final, r.err = adler32.New(), (*Reader).streamHeader, false, nil
}

// Read returns io.EOF only once the stream's checksum is found right.
func (r *Reader) Read(p []byte) (int, error) {
	for r.read == r.written {
		if r.err != nil {
			return 0, r.err
		}
		r.err = r.step()
	}
	n := copy(p, r.out[r.read:r.written])
	r.read += n
	return n, nil
}

// step takes the next step, when all the output so far has been read.
func (r *Reader) step() error {
	if r.written >= len(r.out)-overrun {
		r.written = copy(r.out[:], r.out[r.written-history:r.written])
		r.read = r.written
	}
	if err := r.fill(); err != nil {
		return err
	}
	err := r.next(r)
	if r.at > 8*r.size { // it decoded padding
		r.written = r.read
		return io.ErrUnexpectedEOF
	}
	r.sum.Write(r.out[r.read:r.written])
	return err
}

// fill makes sure of the lookahead.
func (r *Reader) fill() error {
	if r.source == nil || r.at/8+lookahead <= r.size {
		return nil
	}
	r.size, r.at = uint(copy(r.in[:], r.in[r.at/8:r.size])), r.at%8
	for r.size < lookahead {
		n, err := r.source.Read(r.in[r.size : len(r.in)-lookahead])
		if r.size += uint(n); err == io.EOF {
			r.source = nil
			clear(r.in[r.size:][:lookahead])
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

// peek returns at least 57 bits of the input from a position on, the first lowest.
func (r *Reader) peek(at uint) uint64 { return binary.LittleEndian.Uint64(r.in[at/8:]) >> (at % 8) }

func (r *Reader) bits(n uint) int {
	v := r.peek(r.at) & (1<<n - 1)
	r.at += n
	return int(v)
}

func (r *Reader) skipToByte() { r.at += -r.at % 8 }

func (r *Reader) streamHeader() error {
	const deflate, presetDictionary = 8, 0x20
	method, flags := r.bits(8), r.bits(8)
	if method&15 != deflate || method>>4 > 7 || (method<<8|flags)%31 != 0 || flags&presetDictionary != 0 {
		return errHeader
	}
	r.next = (*Reader).blockHeader
	return nil
}

func (r *Reader) checksum() error {
	r.skipToByte()
	want := binary.BigEndian.Uint32(r.in[r.at/8:])
	if r.at += 32; want != r.sum.Sum32() {
		return errChecksum
	}
	return io.EOF
}
