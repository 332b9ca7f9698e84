package table

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/format"

	"bfkit/io/internal/sample"
)

// Number is a precision in which columns are read.
type Number interface{ float32 | float64 }

var errUndecodable = errors.New("values that cannot be decoded")

// decode returns the values of p, which holds no dictionary indices, in the space of dst.
func (c *Cursor[T]) decode(dst []T, p page, s *scratch) ([]T, error) {
	if p.count == 0 {
		return dst[:0], nil
	}
	if p.count < 0 || !deltaCountFits(p) {
		return nil, errUndecodable
	}
	var err error
	column, e := c.column, parquet.LookupEncoding(p.encoding)
	switch column.physical {
	case format.Float:
		dst, err = decodeFloats(dst, &s.float32s, p.data, e.DecodeFloat)
	case format.Double:
		dst, err = decodeFloats(dst, &s.float64s, p.data, e.DecodeDouble)
	case format.Int32:
		err = s.decodeInt32(e, p.data)
		dst = fromIntegers[uint32](dst, s.int32s, column)
	case format.Int64:
		s.int64s, err = e.DecodeInt64(s.int64s[:0], p.data)
		dst = fromIntegers[uint64](dst, s.int64s, column)
	default:
		dst, err = c.decodeBytes(dst[:0], e, p.data, s)
	}
	if errors.Is(err, encoding.ErrNotSupported) {
		return nil, err
	}
	// Some writers pad a plain page. In any other encoding a surplus means damage.
	if err != nil || len(dst) < p.count || len(dst) > p.count && p.encoding != format.Plain {
		return nil, errUndecodable
	}
	return dst[:p.count], nil
}

// decodeInt32 fills s.int32s. DuckDB takes the deltas of unsigned columns in 64
// bits, which the narrow decoder refuses; the low halves are the same either way.
func (s *scratch) decodeInt32(e encoding.Encoding, src []byte) (err error) {
	if e.Encoding() != format.DeltaBinaryPacked {
		s.int32s, err = e.DecodeInt32(s.int32s[:0], src)
		return err
	}
	s.int64s, err = e.DecodeInt64(s.int64s[:0], src)
	s.int32s = resized(s.int32s, len(s.int64s))
	for i, v := range s.int64s {
		s.int32s[i] = int32(v)
	}
	return err
}

// deltaCountFits checks the count that heads a delta encoding, since the decoder allocates it.
func deltaCountFits(p page) bool {
	if p.encoding != format.DeltaBinaryPacked && p.encoding != format.DeltaByteArray && p.encoding != format.DeltaLengthByteArray {
		return true
	}
	var count uint64
	for range 3 { // it follows the block size and the number of miniblocks
		var n int
		if count, n = binary.Uvarint(p.data); n <= 0 {
			return false
		}
		p.data = p.data[n:]
	}
	return count == uint64(p.count)
}

// decodeFloats decodes straight into dst if that has the file's precision, and otherwise by way of spare.
func decodeFloats[T, F Number](dst []T, spare *[]F, src []byte, decode func([]F, []byte) ([]F, error)) ([]T, error) {
	var err error
	if same, ok := any(&dst).(*[]F); ok {
		*same, err = decode((*same)[:0], src)
		return dst, err
	}
	*spare, err = decode((*spare)[:0], src)
	dst = resized(dst, len(*spare))
	for i, v := range *spare {
		dst[i] = T(v)
	}
	return dst, err
}

// fromIntegers converts src. U is the unsigned type of the same size.
func fromIntegers[U uint32 | uint64, T Number, I int32 | int64](dst []T, src []I, c *Column) []T {
	dst = resized(dst, len(src))
	divisor := math.Pow10(c.scale)
	for i, v := range src {
		switch {
		case c.Unsigned:
			dst[i] = T(U(v))
		case c.scale != 0:
			dst[i] = T(float64(v) / divisor)
		default:
			dst[i] = T(v)
		}
	}
	return dst
}

func (c *Cursor[T]) decodeBytes(dst []T, e encoding.Encoding, src []byte, s *scratch) ([]T, error) {
	var err error
	if size := c.column.length; c.column.physical == format.FixedLenByteArray {
		s.bytes, err = e.DecodeFixedLenByteArray(s.bytes[:0], src, size)
		for b := range slices.Chunk(s.bytes, size) {
			dst = append(dst, T(c.fromBytes(b)))
		}
		return dst, err
	}
	var offsets []uint32
	if s.bytes, offsets, err = e.DecodeByteArray(s.bytes[:0], src, nil); err != nil {
		return nil, err
	}
	for i := 1; i < len(offsets); i++ {
		dst = append(dst, T(c.fromBytes(s.bytes[offsets[i-1]:offsets[i]])))
	}
	return dst, nil
}

func (c *Cursor[T]) fromBytes(b []byte) float64 {
	switch {
	case c.column.Kind == Text:
		return float64(slices.IndexFunc(c.Labels, func(label string) bool { return label == string(b) }))
	case c.column.half:
		if v := float64(sample.Half(binary.LittleEndian.Uint16(b))); !math.IsNaN(v) {
			return v
		}
		return math.NaN() // the same bits as a null
	}
	return fromTwosComplement(b) / math.Pow10(c.column.scale)
}

// fromTwosComplement converts a big-endian signed integer of any length.
func fromTwosComplement(b []byte) float64 {
	v := 0.0
	for i, digit := range b {
		if i == 0 {
			v = float64(int8(digit))
		} else {
			v = 256*v + float64(digit)
		}
	}
	return v
}

// lookUp returns the entries of dictionary that p indexes, in the space of dst.
func lookUp[T Number](dst, dictionary []T, p page, s *scratch) ([]T, error) {
	if p.count == 0 {
		return dst[:0], nil
	}
	if len(p.data) == 0 {
		return nil, errUndecodable
	}
	width := int(p.data[0])
	if width == 0 && len(dictionary) > 0 { // every index is 0, and the runs may be left out
		return slices.Repeat(dictionary[:1], p.count), nil
	}
	runs, ok := trimRuns(p.data[1:], width, p.count)
	if !ok {
		return nil, errUndecodable
	}
	var err error
	if s.int32s, err = parquet.RLEDictionary.DecodeInt32(s.int32s[:0], p.data[:1+len(runs)]); err != nil {
		return nil, errUndecodable
	}
	dst = resized(dst, p.count)
	for i, index := range s.int32s[:p.count] {
		if uint(index) >= uint(len(dictionary)) {
			return nil, errUndecodable
		}
		dst[i] = dictionary[index]
	}
	return dst, nil
}
