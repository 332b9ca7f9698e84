package hdf5

// storage says where an object keeps its links or its attributes. While they are
// few they are messages in its header. When they are many, an info message leads
// to a fractal heap of them, and a B-tree of their identifiers.
type storage struct {
	typ, infoType int
	orderSize     int // of the count of creations that an info message may have

	// record returns the heap identifier and the message's flags.
	record func(*decoder) (id []byte, flags int)
}

var (
	linkStorage = storage{msgLink, msgLinkInfo, 8, func(d *decoder) ([]byte, int) {
		d.skip(4) // the hash of the name
		return d.rest, 0
	}}
	attributeStorage = storage{msgAttribute, msgAttributeInfo, 2, func(d *decoder) ([]byte, int) {
		return d.bytes(8), d.uint(1)
	}}
)

// eachMessage visits every link, or every attribute.
func (o *Object) eachMessage(s storage, visit func(message) error) error {
	for _, m := range o.messages {
		if m.typ != s.typ {
			continue
		}
		if err := visit(m); err != nil {
			return err
		}
	}
	info, err := o.message(s.infoType)
	if info == nil {
		return err
	}
	if info.skip(1); info.uint(1)&1 != 0 {
		info.skip(s.orderSize)
	}
	heapAddress, treeAddress := info.address(), info.address()
	if heapAddress == undefined {
		return nil
	}
	h, err := o.file.heap(heapAddress)
	if err != nil {
		return err
	}
	t, err := o.file.tree(treeAddress)
	if err != nil {
		return err
	}
	total := int64(0)
	return t.each(func(record *decoder) error {
		id, flags := s.record(record)
		if flags&flagShared != 0 {
			return errSharedTable
		}
		body, err := h.object(id)
		if err != nil {
			return err
		}
		if total += int64(len(body)); total > o.file.data.Size() {
			return damaged("the objects in the fractal heap at byte %d overlap", heapAddress)
		}
		return visit(message{s.typ, flags, body})
	})
}
