package npy

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	maxNesting  = 16
	maxElements = 1 << 56
)

// literal is a Python literal of the few kinds that headers hold.
type literal struct {
	kind  byte      // '\'' string, 'w' number or word, or the opening bracket
	text  string    // of a string, number or word
	items []literal // of a tuple or list; of a dictionary, keys and values in turn
}

func parseHeader(text string) (Header, error) {
	p := parser{rest: text}
	dict, err := p.literal(0)
	if err != nil {
		return Header{}, err
	}
	if dict.kind != '{' || len(dict.items)%2 != 0 || strings.Trim(p.rest, blanks+"\x00") != "" {
		return Header{}, errors.New("it is not a dictionary")
	}
	values := make(map[string]literal)
	for i := 0; i < len(dict.items); i += 2 {
		values[dict.items[i].text] = dict.items[i+1]
	}
	for _, key := range []string{"descr", "fortran_order", "shape"} {
		if _, ok := values[key]; !ok {
			return Header{}, fmt.Errorf("it has no %q", key)
		}
	}
	var h Header
	err = h.setType(values["descr"])
	if err == nil {
		err = h.setOrder(values["fortran_order"])
	}
	if err == nil {
		err = h.setShape(values["shape"])
	}
	return h, err
}

func (h *Header) setType(descr literal) error {
	if descr.kind == '\'' && descr.text != "" {
		h.Descr = descr.text
		return nil
	}
	if descr.kind != '[' || len(descr.items) == 0 {
		return errors.New("descr is neither a type nor a list of fields")
	}
	for _, field := range descr.items {
		if len(field.items) < 2 {
			return errors.New("a field has no name or no type")
		}
		f := Field{Name: field.items[0].text}
		if len(field.items) == 2 && field.items[1].kind == '\'' {
			f.Descr = field.items[1].text
		}
		h.Fields = append(h.Fields, f)
	}
	return nil
}

func (h *Header) setOrder(order literal) error {
	fortran, err := strconv.ParseBool(order.text)
	if err != nil || order.kind != 'w' {
		return errors.New("fortran_order is neither True nor False")
	}
	h.Fortran = fortran
	return nil
}

func (h *Header) setShape(shape literal) error {
	if shape.kind != '(' && shape.kind != '[' {
		return errors.New("shape is not a tuple")
	}
	if len(shape.items) > maxAxes {
		return fmt.Errorf("the shape has %d axes, over the limit of %d", len(shape.items), maxAxes)
	}
	elements := 1.0
	for _, item := range shape.items {
		size, err := strconv.Atoi(strings.TrimRight(item.text, "Ll")) // Python 2 wrote 3L
		if err != nil || size < 0 {
			return fmt.Errorf("%.24q is not the size of an axis", item.text)
		}
		h.Shape = append(h.Shape, size)
		elements *= float64(max(size, 1))
	}
	if elements >= maxElements {
		return fmt.Errorf("the shape %s claims more values than any file holds", FormatShape(h.Shape))
	}
	return nil
}

const blanks = " \t\r\n"

type parser struct{ rest string }

// peek skips blanks and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	if p.rest = strings.TrimLeft(p.rest, blanks); p.rest == "" {
		return 0
	}
	return p.rest[0]
}

func (p *parser) literal(depth int) (literal, error) {
	switch c := p.peek(); c {
	case '{', '(', '[':
		return p.bracketed(depth)
	case '\'', '"':
		return p.quoted()
	}
	end := strings.IndexAny(p.rest, blanks+`,:{}()[]'"`)
	if end < 0 {
		return literal{}, errors.New("it ends early")
	}
	if end == 0 {
		return literal{}, fmt.Errorf("unexpected %q", p.rest[0])
	}
	word := p.rest[:end]
	p.rest = p.rest[end:]
	if c := p.peek(); (word == "u" || word == "b") && (c == '\'' || c == '"') {
		return p.quoted()
	}
	return literal{kind: 'w', text: word}, nil
}

func (p *parser) quoted() (literal, error) {
	for i := 1; i < len(p.rest); i++ {
		switch p.rest[i] {
		case '\\':
			i++
		case p.rest[0]:
			text := p.rest[1:i]
			p.rest = p.rest[i+1:]
			return literal{kind: '\'', text: text}, nil
		}
	}
	return literal{}, errors.New("a string is not closed")
}

func (p *parser) bracketed(depth int) (literal, error) {
	if depth == maxNesting {
		return literal{}, fmt.Errorf("it nests deeper than the limit of %d", maxNesting)
	}
	l := literal{kind: p.rest[0]}
	closing := "})]"[strings.IndexByte("{([", l.kind)]
	p.rest = p.rest[1:]
	for p.peek() != closing {
		item, err := p.literal(depth + 1)
		if err != nil {
			return literal{}, err
		}
		l.items = append(l.items, item)
		separator := byte(',')
		if l.kind == '{' && len(l.items)%2 == 1 {
			separator = ':'
		}
		if c := p.peek(); c == separator {
			p.rest = p.rest[1:]
		} else if c != closing {
			return literal{}, fmt.Errorf("%q or %q is missing", separator, closing)
		}
	}
	p.rest = p.rest[1:]
	return l, nil
}
