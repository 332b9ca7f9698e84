package stage

import (
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strconv"
)

// batch is how many elements are converted to or from bytes at a time.
const batch = 4096

// dtype is a NumPy number type.
type dtype struct {
	order binary.ByteOrder
	class byte // 'c', 'f', 'i', 'u' or 'b'
	size  int
}

var dtypeSizes = map[byte][]int{'c': {8, 16}, 'f': {4, 8}, 'i': {1, 2, 4, 8}, 'u': {1, 2, 4, 8}, 'b': {1}}

// splitDescr splits a descr such as "<f8" into its parts, and reports whether it has them.
func splitDescr(descr string) (dtype, bool) {
	if len(descr) < 3 {
		return dtype{}, false
	}
	size, err := strconv.Atoi(descr[2:])
	d := dtype{binary.LittleEndian, descr[1], size}
	if descr[0] == '>' {
		d.order = binary.BigEndian
	}
	return d, err == nil
}

func (d dtype) numeric() bool { return slices.Contains(dtypeSizes[d.class], d.size) }

// widened returns the type of the arrays that d is read into.
func (d dtype) widened() Type {
	switch d.class {
	case 'c':
		return Complex
	case 'f':
		return Real
	}
	return Int
}

// descr returns the NumPy type in which t is written.
func (t Type) descr() string {
	switch t {
	case Complex:
		return "<c16"
	case Int:
		return "<i8"
	}
	return "<f8"
}

func (t Type) dtype() dtype {
	d, _ := splitDescr(t.descr())
	return d
}

// decode fills a from r. The type of a is d.widened().
func (d dtype) decode(a Array, r io.Reader) error {
	buffer := make([]byte, min(a.length(), batch)*d.size)
	for start := 0; start < a.length(); start += batch {
		n := min(batch, a.length()-start)
		if _, err := io.ReadFull(r, buffer[:n*d.size]); err != nil {
			if err == io.EOF {
				return io.ErrUnexpectedEOF
			}
			return err
		}
		for i := range n {
			switch b := buffer[i*d.size:][:d.size]; d.class {
			case 'c':
				a.Complex[start+i] = complex(d.float(b[:d.size/2]), d.float(b[d.size/2:]))
			case 'f':
				a.Real[start+i] = d.float(b)
			default:
				a.Int[start+i] = d.integer(b)
			}
		}
	}
	return nil
}

func (d dtype) float(b []byte) float64 {
	if len(b) == 4 {
		return float64(math.Float32frombits(d.order.Uint32(b)))
	}
	return math.Float64frombits(d.order.Uint64(b))
}

func (d dtype) integer(b []byte) int64 {
	v := int64(b[0])
	switch len(b) {
	case 2:
		v = int64(d.order.Uint16(b))
	case 4:
		v = int64(d.order.Uint32(b))
	case 8:
		v = int64(d.order.Uint64(b))
	}
	if spare := 64 - 8*len(b); d.class == 'i' {
		return v << spare >> spare
	}
	return v
}

// encode writes the elements of a in the form that the descr of its type names.
func encode(w io.Writer, a Array) error {
	le := binary.LittleEndian
	buffer := make([]byte, 0, min(a.length(), batch)*16)
	for start := 0; start < a.length(); start += batch {
		b := buffer
		for i := start; i < min(start+batch, a.length()); i++ {
			switch {
			case a.Complex != nil:
				b = le.AppendUint64(b, math.Float64bits(real(a.Complex[i])))
				b = le.AppendUint64(b, math.Float64bits(imag(a.Complex[i])))
			case a.Real != nil:
				b = le.AppendUint64(b, math.Float64bits(a.Real[i]))
			default:
				b = le.AppendUint64(b, uint64(a.Int[i]))
			}
		}
		if _, err := w.Write(b); err != nil {
			return err
		}
	}
	return nil
}
