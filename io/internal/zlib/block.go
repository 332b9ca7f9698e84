package zlib

import "slices"

// blockHeader starts the next block, or ends the stream after the last.
func (r *Reader) blockHeader() error {
	if r.final {
		return r.checksum()
	}
	r.final, r.next = r.bits(1) == 1, (*Reader).codedBlock
	switch r.bits(2) {
	case 0:
		r.skipToByte()
		r.stored, r.next = r.bits(16), (*Reader).storedBlock
		if r.stored^r.bits(16) == 0xffff {
			return nil
		}
	case 1:
		return r.useCodes(fixedLengths, fixedDistances)
	case 2:
		return r.readCodes()
	}
	return errCorrupt
}

// The sizes in bits of the fixed codes.
var (
	fixedLengths = slices.Concat(slices.Repeat([]byte{8}, 144), slices.Repeat([]byte{9}, 112),
		slices.Repeat([]byte{7}, 24), slices.Repeat([]byte{8}, 8))
	fixedDistances = slices.Repeat([]byte{5}, 32)
)

func (r *Reader) useCodes(lengths, distances []byte) error {
	if !r.lengths.build(lengths, lengthSymbol) || !r.distances.build(distances, distanceSymbol) {
		return errCorrupt
	}
	return nil
}

// readCodes reads the sizes of a block's own codes, which are coded in their turn.
func (r *Reader) readCodes() error {
	lengths, distances, given := r.bits(5)+257, r.bits(5)+1, r.bits(4)+4
	order := [...]int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}
	sizes := make([]byte, len(order), 512)
	for _, i := range order[:given] {
		sizes[i] = byte(r.bits(3))
	}
	if !r.lengths.build(sizes, plainSymbol) {
		return errCorrupt
	}
	for sizes = sizes[:0]; len(sizes) < lengths+distances; {
		s := r.lengths.decode(r.peek(r.at))
		r.at += s.size()
		size, times := byte(s.value()), 1
		switch {
		case s&literal == 0, size == 16 && len(sizes) == 0:
			return errCorrupt
		case size == 16:
			size, times = sizes[len(sizes)-1], 3+r.bits(2)
		case size == 17:
			size, times = 0, 3+r.bits(3)
		case size == 18:
			size, times = 0, 11+r.bits(7)
		}
		for range times {
			sizes = append(sizes, size)
		}
	}
	if len(sizes) > lengths+distances {
		return errCorrupt
	}
	return r.useCodes(sizes[:lengths], sizes[lengths:])
}

func (r *Reader) storedBlock() error {
	ahead := r.in[r.at/8 : max(r.size, r.at/8+1)] // a byte of padding, if the stream is cut here
	n := copy(r.out[r.written:], ahead[:min(len(ahead), r.stored)])
	r.at, r.written, r.stored = r.at+8*uint(n), r.written+n, r.stored-n
	if r.stored == 0 {
		r.next = (*Reader).blockHeader
	}
	return nil
}

// codedBlock decodes until the block ends, the output is full, or the input runs low.
func (r *Reader) codedBlock() (err error) {
	at, written, last := r.at, r.written, 8*r.size
	if r.source != nil {
		last -= 64 // a length and a distance take at most 48 bits
	}
	for at <= last && written < len(r.out)-overrun {
		bits := r.peek(at)
		s := r.lengths.decode(bits)
		if s&literal != 0 {
			r.out[written] = byte(s.value())
			at, written = at+s.size(), written+1
			continue
		}
		if s&match == 0 {
			if at, r.next = at+s.size(), (*Reader).blockHeader; s&endOfBlock == 0 {
				err = errCorrupt
			}
			break
		}
		length := s.withExtra(bits)
		bits >>= s.size()
		d := r.distances.decode(bits)
		from := written - d.withExtra(bits)
		if at += s.size() + d.size(); d&match == 0 || from < 0 {
			err = errCorrupt
			break
		}
		if written-from >= 8 {
			for i := 0; i < length; i += 8 {
				*(*[8]byte)(r.out[written+i:]) = [8]byte(r.out[from+i:])
			}
		} else { // the match repeats itself within a word
			for i := range length {
				r.out[written+i] = r.out[from+i]
			}
		}
		written += length
	}
	r.at, r.written = at, written
	return err
}
