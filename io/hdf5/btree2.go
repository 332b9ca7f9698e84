package hdf5

import (
	"cmp"
	"math/bits"
	"sort"
)

// tree is a version 2 B-tree of records of one size.
type tree struct {
	file       *file
	root       treeLink
	recordSize int

	// A link to a child has the number of records in it, and above the lowest level
	// the number in all its descendants. Each takes the fewest bytes that will do.
	countSize  int
	totalSizes []int // by the depth of the child
}

type treeLink struct {
	address        int64
	records, depth int
}

// treeNode has one child more than records, or none.
type treeNode struct {
	tree *tree
	treeLink
	body []byte
}

// bytesFor returns the size of a field that counts up to n.
func bytesFor(n int64) int { return log2(n)/8 + 1 }

func log2(n int64) int { return max(bits.Len64(uint64(n))-1, 0) }

func (f *file) tree(address int64) (*tree, error) {
	d, err := f.readChecked("a B-tree", "BTHD\x00", address, int64(13+f.offsetSize+f.lengthSize))
	if err != nil {
		return nil, err
	}
	d.skip(1)
	const overhead = 10 // a node's signature, version, type and checksum
	room := d.size(4) - overhead
	t := &tree{file: f, recordSize: d.uint(2), totalSizes: []int{0}}
	t.root.depth = d.uint(2)
	d.skip(2)
	t.root.address, t.root.records = d.address(), d.uint(2)
	if t.recordSize == 0 || room < int64(t.recordSize) || t.root.depth > maxDepth {
		return nil, damaged("the B-tree at byte %d has impossible sizes", address)
	}
	total := room / int64(t.recordSize)
	t.countSize = bytesFor(total)
	for depth := 1; depth < t.root.depth; depth++ {
		link := int64(t.linkSize(depth))
		most := max(room-link, 0) / (int64(t.recordSize) + link)
		total = product(most+1, total) + most
		t.totalSizes = append(t.totalSizes, bytesFor(total))
	}
	return t, nil
}

// linkSize returns the bytes in each link of a node at some depth.
func (t *tree) linkSize(depth int) int {
	if depth == 0 {
		return 0
	}
	return t.file.offsetSize + t.countSize + t.totalSizes[depth-1]
}

func (t *tree) node(l treeLink) (treeNode, error) {
	mark := "BTIN\x00"
	if l.depth == 0 {
		mark = "BTLF\x00"
	}
	records := int64(l.records)
	d, err := t.file.readChecked("a node of a B-tree", mark, l.address, 1+records*int64(t.recordSize)+(records+1)*int64(t.linkSize(l.depth)))
	if err != nil {
		return treeNode{}, err
	}
	return treeNode{t, l, d.rest[1:]}, nil
}

func (n treeNode) record(i int) *decoder {
	return n.tree.file.decode(n.body[i*n.tree.recordSize:][:n.tree.recordSize])
}

func (n treeNode) child(i int) treeLink {
	d := n.tree.file.decode(n.body[n.records*n.tree.recordSize+i*n.tree.linkSize(n.depth):])
	return treeLink{d.address(), d.uint(n.tree.countSize), n.depth - 1}
}

// each visits every record, in no particular order.
func (t *tree) each(visit func(*decoder) error) error {
	if t.root.address == undefined {
		return nil
	}
	seen, visited := map[int64]bool{}, 0
	for pending := []treeLink{t.root}; len(pending) > 0; pending = pending[1:] {
		if seen[pending[0].address] {
			return errTreeLoop
		}
		seen[pending[0].address] = true
		node, err := t.node(pending[0])
		if err != nil {
			return err
		}
		if visited += node.records; visited > maxMembers {
			return errTooManyMembers
		}
		for i := range node.records {
			if err := visit(node.record(i)); err != nil {
				return err
			}
		}
		for i := 0; node.depth > 0 && i <= node.records; i++ {
			pending = append(pending, node.child(i))
		}
	}
	return nil
}

// search returns the record for which compare gives 0, or nil. Compare is
// negative for the records before that one.
func (t *tree) search(compare func(*decoder) int) (*decoder, error) {
	for l := t.root; l.address != undefined; {
		node, err := t.node(l)
		if err != nil {
			return nil, err
		}
		i := sort.Search(node.records, func(i int) bool { return compare(node.record(i)) >= 0 })
		if i < node.records && compare(node.record(i)) == 0 {
			return node.record(i), nil
		}
		if node.depth == 0 {
			break
		}
		l = node.child(i)
	}
	return nil, nil
}

// treeIndex finds chunks in a version 2 B-tree. A record is an entry as in the
// other indexes, and then the chunk's place.
type treeIndex struct {
	tree    *tree
	entries entryFormat
}

func (t treeIndex) find(place []int64) (storedChunk, error) {
	entrySize := t.tree.recordSize - 8*len(place)
	record, err := t.tree.search(func(d *decoder) int {
		d.skip(entrySize)
		for _, i := range place {
			if order := cmp.Compare(d.size(8), i); order != 0 {
				return order
			}
		}
		return 0
	})
	if record == nil {
		return unwritten, err
	}
	return t.entries.parse(record, entrySize)
}
