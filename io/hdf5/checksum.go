package hdf5

import (
	"encoding/binary"
	"math/bits"
)

const checksumSize = 4

var le = binary.LittleEndian

// checksumHolds reports whether b ends in the checksum of what comes before. It is
// a variable so that the fuzzer can get past it.
var checksumHolds = func(b []byte) bool {
	n := len(b) - checksumSize
	return n >= 0 && lookup3(b[:n]) == le.Uint32(b[n:])
}

// lookup3 is Bob Jenkins's hash of that name, with a seed of zero, which is the
// checksum of all metadata. Each step works on the three words of state in turn.
func lookup3(b []byte) uint32 {
	start := 0xdeadbeef + uint32(len(b))
	s := [3]uint32{start, start, start}
	for len(b) > 0 {
		var words [12]byte
		b = b[copy(words[:], b):]
		for i := range s {
			s[i] += le.Uint32(words[4*i:])
		}
		if len(b) == 0 {
			for i, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
				x, y := (i+2)%3, (i+1)%3
				s[x] = (s[x] ^ s[y]) - bits.RotateLeft32(s[y], turn)
			}
			break
		}
		for i, turn := range [...]int{4, 6, 8, 16, 19, 4} {
			x, y, z := i%3, (i+1)%3, (i+2)%3
			s[x] = (s[x] - s[z]) ^ bits.RotateLeft32(s[z], turn)
			s[z] += s[y]
		}
	}
	return s[2]
}

// fletcher is the Fletcher-32 checksum of a chunk: two running sums, modulo 65535,
// of its big-endian 16-bit words.
type fletcher struct {
	low, high uint64
	half      bool // the first byte of a word has been added to low
}

const fletcherModulus = 65535

func (f *fletcher) add(b []byte) {
	if f.half && len(b) > 0 {
		f.low += uint64(b[0])
		f.high += f.low
		f.half, b = false, b[1:]
	}
	for len(b) > 1 {
		n := min(len(b)&^1, 1<<20) // too few words to overflow
		low, high := f.low, f.high
		for words := b[:n]; len(words) > 1; words = words[2:] {
			low += uint64(binary.BigEndian.Uint16(words))
			high += low
		}
		f.low, f.high, b = low%fletcherModulus, high%fletcherModulus, b[n:]
	}
	if len(b) == 1 {
		f.low, f.half = f.low+uint64(b[0])<<8, true
	}
}

// matches reports whether stored is the checksum of what was added. Before its
// version 1.6.3, the HDF5 library swapped the bytes of each sum.
func (f fletcher) matches(stored []byte) bool {
	if f.half {
		f.add([]byte{0})
	}
	same := func(sum uint64, field uint16) bool { return sum%fletcherModulus == uint64(field)%fletcherModulus }
	return same(f.low, le.Uint16(stored)) && same(f.high, le.Uint16(stored[2:])) ||
		same(f.low, binary.BigEndian.Uint16(stored)) && same(f.high, binary.BigEndian.Uint16(stored[2:]))
}
