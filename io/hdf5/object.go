package hdf5

// The types of the messages in an object's header.
const (
	msgDataspace     = 0x01
	msgLinkInfo      = 0x02
	msgDatatype      = 0x03
	msgOldFill       = 0x04
	msgFill          = 0x05
	msgLink          = 0x06
	msgExternalFiles = 0x07
	msgLayout        = 0x08
	msgFilters       = 0x0b
	msgAttribute     = 0x0c
	msgContinuation  = 0x10
	msgSymbolTable   = 0x11
	msgAttributeInfo = 0x15
)

// flagShared marks a message that only says where its content is.
const flagShared = 1 << 1

type message struct {
	typ, flags int
	body       []byte
}

// Object is a group, a dataset or a named datatype.
type Object struct {
	file     *file
	address  int64
	messages []message
}

// IsDataset reports whether o is a dataset.
func (o *Object) IsDataset() bool { return o.has(msgLayout) }

func (o *Object) has(typ int) bool {
	_, found := o.first(typ)
	return found
}

func (o *Object) first(typ int) (m message, found bool) {
	for _, m := range o.messages {
		if m.typ == typ {
			return m, true
		}
	}
	return m, false
}

// message returns a decoder of the first message of a type, or nil if there is none.
func (o *Object) message(typ int) (*decoder, error) {
	m, found := o.first(typ)
	if !found {
		return nil, nil
	}
	return o.file.content(m)
}

// content returns a decoder of a message, wherever it is kept.
func (f *file) content(m message) (*decoder, error) {
	d := f.decode(m.body)
	if m.flags&flagShared == 0 {
		return d, nil
	}
	const inHeap = 1
	switch version, where := d.uint(1), d.uint(1); {
	case version == 1:
		d.skip(6 + f.lengthSize)
	case version == 3 && where == inHeap:
		return nil, errSharedTable
	}
	owner, err := f.object(d.address())
	if err != nil {
		return nil, err
	}
	if m, found := owner.first(m.typ); found && m.flags&flagShared == 0 {
		return f.decode(m.body), nil
	}
	return nil, damaged("a shared message is not in the header at byte %d", owner.address)
}

var errSharedTable error = unsupportedError("a table of shared header messages")

// headerFormat is how the messages of a header are framed.
type headerFormat struct {
	checked            bool // version 2, whose blocks have a signature and a checksum
	typeSize, skipSize int  // the bytes of a message's type, and those after its flags
}

// object reads the header at an address, with all its continuations.
func (f *file) object(address int64) (*Object, error) {
	d, format, err := f.firstHeaderBlock(address)
	if err != nil {
		return nil, err
	}
	o := &Object{file: f, address: address}
	seen, total := map[int64]bool{}, int64(0)
	for next := 0; ; next++ {
		if err := o.addMessages(d, format); err != nil {
			return nil, err
		}
		for next < len(o.messages) && o.messages[next].typ != msgContinuation {
			next++
		}
		if next == len(o.messages) {
			return o, nil
		}
		link := f.decode(o.messages[next].body)
		at, size := link.address(), link.length()
		if seen[at] {
			return nil, damaged("the header at byte %d continues in a loop", address)
		}
		if seen[at], total = true, total+size; total > maxBlock {
			return nil, damaged("the header at byte %d claims over %d bytes", address, maxBlock)
		}
		if format.checked {
			d, err = f.readChecked("an object's header", "OCHK", at, size-4-checksumSize)
		} else {
			d, err = f.read(at, size)
		}
		if err != nil {
			return nil, err
		}
	}
}

// firstHeaderBlock returns a decoder of the first messages of a header.
func (f *file) firstHeaderBlock(address int64) (*decoder, headerFormat, error) {
	const longestPrefix, oldPrefix = 34, 16
	d, err := f.read(address, max(min(longestPrefix, f.data.Size()-address), 8))
	if err != nil {
		return nil, headerFormat{}, err
	}
	if d.rest[0] == 1 {
		d.skip(8)
		d, err = f.read(address+oldPrefix, d.size(4))
		return d, headerFormat{typeSize: 2, skipSize: 3}, err
	}
	const hasOrder, hasThresholds, hasTimes = 1 << 2, 1 << 4, 1 << 5
	d.skip(5)
	format, flags, optional := headerFormat{checked: true, typeSize: 1}, d.uint(1), 0
	if flags&hasOrder != 0 {
		format.skipSize = 2
	}
	if flags&hasThresholds != 0 {
		optional += 4
	}
	if flags&hasTimes != 0 {
		optional += 16
	}
	d.skip(optional)
	width := 1 << (flags & 3)
	prefix := 1 + optional + width
	if d, err = f.readChecked("an object's header", "OHDR\x02", address, int64(prefix)+d.size(width)); err == nil {
		d.skip(prefix)
	}
	return d, format, err
}

func (o *Object) addMessages(d *decoder, format headerFormat) error {
	for len(d.rest) >= format.typeSize+3+format.skipSize { // less is a gap
		typ, size, flags := d.uint(format.typeSize), d.uint(2), d.uint(1)
		d.skip(format.skipSize)
		if body := d.bytes(size); typ != 0 {
			o.messages = append(o.messages, message{typ, flags, body})
		}
	}
	return d.check("an object's header")
}
