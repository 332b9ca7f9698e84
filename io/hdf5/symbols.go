package hdf5

// symbolReader collects the links of an old group. A B-tree leads to nodes of
// symbols, whose names are in a local heap.
type symbolReader struct {
	file  *file
	heap  []byte
	seen  map[int64]bool
	links []link
}

// symbolTable returns the links that a symbol table message leads to.
func (f *file) symbolTable(message *decoder) ([]link, error) {
	tree, heap := message.address(), message.address()
	d, err := f.readMarked("a heap of names", "HEAP\x00", heap, int64(3+2*f.lengthSize+f.offsetSize))
	if err != nil {
		return nil, err
	}
	d.skip(3)
	size, _, address := d.length(), d.length(), d.address()
	if d, err = f.read(address, size); err != nil {
		return nil, err
	}
	s := symbolReader{file: f, heap: d.rest, seen: map[int64]bool{}}
	err = s.walk(tree, anyLevel)
	return s.links, err
}

func (s *symbolReader) walk(address int64, level int) error {
	node, err := s.file.oldNode(address, groupTree, level, s.file.lengthSize)
	for i := 0; err == nil && i < node.children; i++ {
		switch child := node.child(i); {
		case s.seen[child]:
			return errTreeLoop
		case node.level > 0:
			s.seen[child] = true
			err = s.walk(child, node.level-1)
		default:
			s.seen[child] = true
			err = s.readSymbols(child)
		}
	}
	return err
}

func (s *symbolReader) readSymbols(address int64) error {
	const prefix, cachesSoftLink = 8, 2
	f := s.file
	d, err := f.readMarked("a node of a group", "SNOD\x01", address, 3)
	if err != nil {
		return err
	}
	d.skip(1)
	count := d.uint(2)
	if len(s.links)+count > maxMembers {
		return errTooManyMembers
	}
	if d, err = f.read(address+prefix, int64(count*(f.lengthSize+f.offsetSize+24))); err != nil {
		return err
	}
	for range count {
		name, header, cached := d.length(), d.address(), d.uint(4)
		d.skip(4)
		scratch := f.decode(d.bytes(16))
		l := link{address: header}
		if l.name, err = s.text(name); err == nil && cached == cachesSoftLink {
			l.kind = softLink
			l.path, err = s.text(scratch.size(4))
		}
		if err != nil {
			return err
		}
		s.links = append(s.links, l)
	}
	return nil
}

func (s *symbolReader) text(offset int64) (string, error) {
	const longest = 1 << 10
	if offset >= int64(len(s.heap)) {
		return "", damaged("a name lies outside its heap")
	}
	return untilZero(s.heap[offset:min(offset+longest, int64(len(s.heap)))]), nil
}
