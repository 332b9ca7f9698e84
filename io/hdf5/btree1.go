package hdf5

import (
	"fmt"
	"slices"
	"sort"
)

// The signatures of the nodes of version 1 B-trees, with the type of the tree.
const (
	groupTree = "TREE\x00"
	chunkTree = "TREE\x01"
)

// anyLevel is what is expected of a root.
const anyLevel = -1

var (
	errTreeLoop       = damaged("a B-tree has a loop")
	errTooManyMembers = fmt.Errorf("an object in the HDF5 file has more links or attributes than the limit of %d", maxMembers)
)

// oldNode is a node of a version 1 B-tree. Keys and children alternate.
type oldNode struct {
	file            *file
	level, children int
	keySize         int
	entries         []byte
}

// oldNode reads a node. Levels fall by one from a node to its children, so a node
// at any other level would let a search run for ever.
func (f *file) oldNode(address int64, mark string, level, keySize int) (oldNode, error) {
	d, err := f.readMarked("a node of a B-tree", mark, address, 3)
	if err != nil {
		return oldNode{}, err
	}
	n := oldNode{file: f, level: d.uint(1), children: d.uint(2), keySize: keySize}
	if level != anyLevel && n.level != level {
		return n, errTreeLoop
	}
	if d, err = f.read(address+int64(8+2*f.offsetSize), int64(n.children*(keySize+f.offsetSize))); err == nil {
		n.entries = d.rest
	}
	return n, err
}

func (n oldNode) key(i int) *decoder {
	return n.file.decode(n.entries[i*(n.keySize+n.file.offsetSize):])
}

func (n oldNode) child(i int) int64 {
	d := n.key(i)
	d.skip(n.keySize)
	return d.address()
}

// oldTreeIndex finds chunks in a version 1 B-tree. A key is the size, the filter
// mask and the first element of the first chunk below it.
type oldTreeIndex struct {
	file  *file
	root  int64
	chunk []int64        // the shape of a chunk
	sound map[int64]bool // nodes whose keys have been checked
}

func (t *oldTreeIndex) find(place []int64) (storedChunk, error) {
	var wanted, buffer [maxAxes]int64
	for k, i := range place {
		wanted[k] = i * t.chunk[k]
	}
	for address, level := t.root, anyLevel; ; {
		node, err := t.file.oldNode(address, chunkTree, level, 8+8*(len(place)+1))
		if err == nil {
			err = t.checkKeys(address, node)
		}
		if err != nil {
			return storedChunk{}, err
		}
		compare := func(i int) int { return slices.Compare(t.corner(buffer[:0], node, i), wanted[:len(place)]) }
		i := sort.Search(node.children, func(i int) bool { return compare(i) > 0 }) - 1
		if i < 0 || node.level == 0 && compare(i) != 0 {
			return unwritten, nil
		}
		if address, level = node.child(i), node.level-1; node.level == 0 {
			key := node.key(i)
			return storedChunk{extent{address, key.size(4)}, key.uint(4)}, nil
		}
	}
}

// corner appends the first element of key i.
func (t *oldTreeIndex) corner(dst []int64, node oldNode, i int) []int64 {
	key := node.key(i)
	key.skip(8)
	for range t.chunk {
		dst = append(dst, key.size(8))
	}
	return dst
}

// checkKeys stands in for the checksum that these nodes lack: a damaged key would
// make a chunk seem unwritten.
func (t *oldTreeIndex) checkKeys(address int64, node oldNode) error {
	if t.sound[address] {
		return nil
	}
	var before []int64
	for i := range node.children {
		corner := t.corner(nil, node, i)
		for k, at := range corner {
			if at%t.chunk[k] != 0 || slices.Compare(before, corner) >= 0 {
				return damaged("the chunks in the B-tree at byte %d are out of place", address)
			}
		}
		before = corner
	}
	if t.sound == nil || len(t.sound) > 1<<12 {
		t.sound = map[int64]bool{}
	}
	t.sound[address] = true
	return nil
}
