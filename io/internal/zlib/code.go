package zlib

import "math/bits"

// symbol is what a code word stands for. From the lowest bit it has: 8 bits for the size
// of the word and its extra bits together, 4 for the size of the word, 4 for the kind,
// and 16 for the value. A symbol of no kind is an error.
type symbol uint32

const (
	literal symbol = 1 << (12 + iota)
	match          // a length or a distance
	endOfBlock
)

func (s symbol) size() uint { return uint(s & 63) }
func (s symbol) value() int { return int(s >> 16) }

// withExtra returns the value plus the extra bits, given the input from the word on.
func (s symbol) withExtra(input uint64) int {
	return s.value() + int(input&(1<<s.size()-1)>>(s>>8&15))
}

func plainSymbol(i int) symbol { return literal | symbol(i)<<16 }

// lengthSymbol gives the literals, the end of a block, and the lengths from 3 to 258.
func lengthSymbol(i int) symbol {
	switch {
	case i < 256:
		return plainSymbol(i)
	case i == 256:
		return endOfBlock
	case i < 285:
		return rangeSymbol(i-257, 4, 3)
	case i == 285:
		return match | 258<<16
	}
	return 0
}

func distanceSymbol(i int) symbol {
	if i >= 30 {
		return 0
	}
	return rangeSymbol(i, 2, 1)
}

// rangeSymbol returns the i-th of the ranges that follow each other from first on. Two
// groups of them hold one value each, and each later group's are twice as wide as the last.
func rangeSymbol(i, group, first int) symbol {
	extra := max(i/group-1, 0)
	return match | symbol(first+(i-extra*group)<<extra)<<16 | symbol(extra)
}

const (
	longestWord = 15
	tableBits   = 11
)

// code is a canonical Huffman code.
type code struct {
	table   [1 << tableBits]symbol // by the next bits of input; 0 where the word is longer
	counts  [longestWord + 1]int   // of the words of each size
	symbols [288]symbol            // in the order of their words
}

// build makes the code whose words have the given sizes, and reports whether there is one.
func (c *code) build(sizes []byte, meaning func(int) symbol) bool {
	clear(c.counts[:])
	clear(c.table[:])
	for _, size := range sizes {
		c.counts[size]++
	}
	var word, place [longestWord + 2]int // the next of each size
	for size := 1; size <= longestWord; size++ {
		word[size+1], place[size+1] = 2*(word[size]+c.counts[size]), place[size]+c.counts[size]
	}
	if word[longestWord+1] > 2<<longestWord {
		return false
	}
	for i, size := range sizes {
		if size == 0 {
			continue
		}
		s := meaning(i) + symbol(size)<<8 + symbol(size)
		c.symbols[place[size]] = s
		if size <= tableBits {
			for j := int(bits.Reverse16(uint16(word[size])) >> (16 - size)); j < len(c.table); j += 1 << size {
				c.table[j] = s
			}
		}
		word[size]++
		place[size]++
	}
	return true
}

// decode returns the symbol of the word that starts the input.
func (c *code) decode(input uint64) symbol {
	s := c.table[input%(1<<tableBits)]
	if s == 0 {
		return c.search(input)
	}
	return s
}

// search is decode for a word of any size.
func (c *code) search(input uint64) symbol {
	rank, place := 0, 0 // among the words of this size or more, and of the first of those in symbols
	for _, count := range c.counts[1:] {
		if rank = 2*rank + int(input&1); rank < count {
			return c.symbols[place+rank]
		}
		rank, place, input = rank-count, place+count, input>>1
	}
	return 0
}
