package npy

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"

	npyio "github.com/sbinet/npyio/npy"

	"bfkit/io/internal/sample"
)

// maxSmall is the most bytes in an array that is read whole.
const maxSmall = 16 << 20

// Small reports whether ReadValues takes the array: up to 16 MiB of integers,
// or of floats or complex numbers in single or double precision.
func (h Header) Small() bool {
	t, err := sample.ParseNumPy(h.Descr)
	return err == nil && npyio.TypeFrom(h.Descr) != nil && h.Len()*t.Width() <= maxSmall
}

// ReadValues reads the payload of a small array, and returns it in C order.
func ReadValues(r io.Reader, h Header) ([]complex128, error) {
	if !h.Small() {
		return nil, fmt.Errorf("an array of type %s and shape %s is not a small array of numbers", h.descr(), FormatShape(h.Shape))
	}
	element := npyio.TypeFrom(h.Descr)
	// npyio allocates what the shape claims and pads a cut payload, so the bytes
	// are counted first. It parses only NumPy's own spelling of a header.
	payload, err := readPayload(r, h.Len()*int(element.Size()))
	if err != nil {
		return nil, err
	}
	flat := Header{Descr: h.Descr, Shape: []int{h.Len()}}
	stored := reflect.New(reflect.SliceOf(element))
	if err := npyio.Read(bytes.NewReader(slices.Concat(flat.Bytes(), payload)), stored.Interface()); err != nil {
		return nil, err
	}
	values := make([]complex128, h.Len())
	for i := range values {
		values[i] = widen(stored.Elem().Index(h.storedIndex(i)))
	}
	return values, nil
}

func readPayload(r io.Reader, size int) ([]byte, error) {
	payload, err := io.ReadAll(io.LimitReader(r, int64(size)))
	if err == nil && len(payload) < size {
		err = fmt.Errorf("the file is cut short: its header claims %d bytes of data, but it holds %d", size, len(payload))
	}
	return payload, err
}

// storedIndex returns where the i-th element in C order is stored.
func (h Header) storedIndex(i int) int {
	if !h.Fortran {
		return i
	}
	at := 0
	for _, size := range slices.Backward(h.Shape) {
		at, i = at*size+i%size, i/size
	}
	return at
}

func widen(v reflect.Value) complex128 {
	switch {
	case v.CanInt():
		return complex(float64(v.Int()), 0)
	case v.CanUint():
		return complex(float64(v.Uint()), 0)
	case v.CanFloat():
		return complex(v.Float(), 0)
	}
	return v.Complex()
}

// Text returns the npy file of a 0-d unicode array.
func Text(text string) []byte {
	runes := []rune(text)
	b := Header{Descr: "<U" + strconv.Itoa(len(runes))}.Bytes()
	for _, c := range runes {
		b = binary.LittleEndian.AppendUint32(b, uint32(c))
	}
	return b
}

// ReadText reads the payload of one unicode string of up to 16 MiB. (npyio
// takes NumPy's UTF-32 for UTF-8.)
func ReadText(r io.Reader, h Header) (string, error) {
	digits, ok := strings.CutPrefix(strings.TrimLeft(h.Descr, "<>=|"), "U")
	length, err := strconv.Atoi(digits)
	if !ok || err != nil || length < 0 || length > maxSmall/4 || h.Len() != 1 {
		return "", fmt.Errorf("an array of type %s and shape %s is not one short string", h.descr(), FormatShape(h.Shape))
	}
	payload, err := readPayload(r, 4*length)
	if err != nil {
		return "", err
	}
	var order binary.ByteOrder = binary.LittleEndian
	if h.Descr[0] == '>' {
		order = binary.BigEndian
	}
	runes := make([]rune, length)
	for i := range runes {
		runes[i] = rune(order.Uint32(payload[4*i:]))
	}
	return strings.TrimRight(string(runes), "\x00"), nil
}
