package stage

import (
	"encoding/binary"
	"io"
	"math"

	"bfkit/io/internal/sample"
)

// batch is how many elements are converted to or from bytes at a time.
const batch = 4096

// widened returns the type of the arrays that stored values are read into.
func widened(stored sample.Type) Type {
	switch {
	case stored.Complex:
		return Complex
	case stored.Kind == sample.Float:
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

// stored returns the encoding that descr names.
func (t Type) stored() sample.Type {
	if t == Int {
		return sample.Type{Kind: sample.Int, Size: 8}
	}
	return sample.Type{Kind: sample.Float, Size: 8, Complex: t == Complex}
}

// decode fills a, whose type is widened(stored), from r.
func decode(a Array, r io.Reader, stored sample.Type) error {
	if a.Int != nil && stored == Int.stored() { // a float64 would round these
		return binary.Read(r, binary.LittleEndian, a.Int)
	}
	numbers := a.Real
	if a.Complex != nil {
		numbers = sample.Halves128(a.Complex)
	} else if a.Int != nil {
		numbers = make([]float64, len(a.Int))
	}
	buffer := make([]byte, min(len(numbers), batch)*stored.Size)
	for start := 0; start < len(numbers); start += batch {
		b := buffer[:min(batch, len(numbers)-start)*stored.Size]
		if _, err := io.ReadFull(r, b); err != nil {
			if err == io.EOF {
				return io.ErrUnexpectedEOF
			}
			return err
		}
		sample.Decode(numbers[start:], 1, b, stored)
	}
	for i := range a.Int {
		a.Int[i] = int64(numbers[i])
	}
	return nil
}

// encode writes the elements of a in the form that the descr of its type names.
func encode(w io.Writer, a Array) error {
	numbers := a.Real
	if a.Complex != nil {
		numbers = sample.Halves128(a.Complex)
	}
	if memory := sample.Memory(numbers, Real.stored()); memory != nil {
		_, err := w.Write(memory)
		return err
	}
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
