package mat

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"log"
	"slices"
	"strings"
	"testing"
)

// writer builds files of version 5 as MATLAB does.
type writer struct{ binary.AppendByteOrder }

var little = writer{binary.LittleEndian}

func (w writer) element(typ uint32, data []byte) []byte {
	if n := len(data); n > 0 && n <= 4 {
		return slices.Concat(w.AppendUint32(nil, uint32(n)<<16|typ), data, make([]byte, 4-n))
	}
	return slices.Concat(w.AppendUint32(w.AppendUint32(nil, typ), uint32(len(data))), data, make([]byte, -len(data)&7))
}

func (w writer) ints(values ...int) []byte {
	var b []byte
	for _, v := range values {
		b = w.AppendUint32(b, uint32(v))
	}
	return w.element(miInt32, b)
}

func (w writer) array(name string, flags, rows, columns int, contents ...[]byte) []byte {
	return w.element(miMatrix, slices.Concat(w.ints(flags, 0), w.ints(rows, columns), w.element(1, []byte(name)), slices.Concat(contents...)))
}

// structure has fields called a, b, and so on.
func (w writer) structure(name string, fields ...[]byte) []byte {
	return w.array(name, classStruct, 1, 1, w.ints(2), w.element(1, []byte("a\x00b\x00c\x00"[:2*len(fields)])), slices.Concat(fields...))
}

// narrow is the complex double [1+5i 2+6i], stored as uint8 and int32.
func (w writer) narrow(name string) []byte {
	return w.array(name, classDouble|flagComplex, 1, 2, w.element(2, []byte{1, 2}), w.ints(5, 6))
}

func (w writer) compress(element []byte) []byte {
	var b bytes.Buffer
	z := zlib.NewWriter(&b)
	z.Write(element)
	z.Close()
	return w.element(miCompressed, b.Bytes())[:tagSize+b.Len()]
}

func (w writer) file(variables ...[]byte) []byte {
	return append(w.AppendUint16(w.AppendUint16(fmt.Appendf(nil, "%-124s", "MATLAB 5.0"), 0x100), 'M'<<8|'I'), slices.Concat(variables...)...)
}

func section(b []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))
}

// dump spells out all that a file holds.
func dump(file []byte) (string, error) {
	variables, err := List(section(file))
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for ; len(variables) > 0; variables = variables[1:] {
		v := variables[0]
		fmt.Fprintf(&text, "%s %s %v;", v.Name, v.Class, v.Shape)
		inside, err := v.Elements()
		if err != nil {
			return "", err
		}
		variables = append(variables, inside...)
		if !v.Numeric() {
			continue
		}
		values, err := v.Open()
		if err != nil {
			return "", err
		}
		defer values.Close()
		for _, part := range values.Parts {
			b := make([]byte, part.Data.Size())
			if _, err := io.ReadFull(part.Data, b); err != nil {
				panic("a part lies outside the file")
			}
			fmt.Fprintf(&text, "%s %v;", part.Descr, b)
		}
	}
	return text.String(), nil
}

func nested(w writer) []byte {
	return w.structure("s", w.array("", 1, 0, 0), w.element(miMatrix, nil), w.structure("", w.narrow("")))
}

func cellsAndStructs(w writer) []byte {
	structs := w.array("", classStruct, 2, 1, w.ints(2), w.element(1, []byte("a\x00")), w.element(miMatrix, nil), w.narrow(""))
	return w.array("c", classCell, 1, 2, w.narrow(""), structs)
}

func TestCellsAndArraysOfStructs(t *testing.T) {
	const values = " double [1 2];<u1 [1 2];<i4 [5 0 0 0 6 0 0 0];"
	for _, variable := range [][]byte{cellsAndStructs(little), little.compress(cellsAndStructs(little))} {
		if got, err := dump(little.file(variable)); got != "c cell [1 2];c{1}"+values+"c{2} struct [2 1];c{2}(2).a"+values {
			t.Errorf("%q, error %v", got, err)
		}
	}
}

func TestFieldsInEitherOrderCompressedOrNot(t *testing.T) {
	for w, parts := range map[writer]string{
		little:             "<u1 [1 2];<i4 [5 0 0 0 6 0 0 0];",
		{binary.BigEndian}: ">u1 [1 2];>i4 [0 0 0 5 0 0 0 6];",
	} {
		want := "s.a cell [0 0];s.c.a double [1 2];" + parts + "x double [1 2];" + parts
		for _, file := range [][]byte{w.file(nested(w), w.narrow("x")), w.file(w.compress(nested(w)), w.compress(w.narrow("x")))} {
			if got, err := dump(file); got != want {
				t.Errorf("%q, error %v; want %q", got, err, want)
			}
		}
	}
}

func TestEveryCutIsNoticed(t *testing.T) {
	for _, file := range [][]byte{little.file(nested(little)), little.file(little.compress(nested(little)))} {
		for n := fileHeaderSize + 1; n < len(file); n++ {
			if _, err := dump(file[:n]); err != errCut {
				t.Errorf("%d bytes of %d: error %v", n, len(file), err)
			}
		}
	}
	if _, err := dump([]byte(version4[:len(version4)-1])); err != errCut {
		t.Errorf("version 4: error %v", err)
	}
}

func TestDamageAndLimits(t *testing.T) {
	w := little
	deep := w.narrow("")
	for range maxDepth + 1 {
		deep = w.structure("s", deep)
	}
	checksum := w.compress(w.narrow("x"))
	checksum[len(checksum)-1] ^= 1
	for want, variable := range map[string][]byte{
		"nest deeper":          deep,
		"checksum":             checksum,
		"more variables":       bytes.Repeat(w.narrow("x"), maxVariables+1),
		"but 1 are stored":     w.array("x", classDouble, 1<<30, 1<<20, w.ints(1)),
		"needs at most":        w.compress(w.array("x", classDouble, 1, 1, w.element(9, make([]byte, 1<<20)))),
		"claims more bytes":    w.compress(w.AppendUint32(w.AppendUint32(nil, miMatrix), 1<<31)),
		"shape [-1 1]":         w.array("x", classDouble, -1, 1),
		"the unknown type 8":   w.array("x", classDouble, 1, 1, w.element(8, make([]byte, 8))),
		"the unknown class 99": w.array("x", 99, 1, 1),
	} {
		if _, err := dump(w.file(variable)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

// version4 holds x = [7 8], stored as uint8.
const version4 = "\x32\x00\x00\x00\x01\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00x\x00\x07\x08"

func FuzzList(f *testing.F) {
	f.Add(little.file(cellsAndStructs(little)))
	big := writer{binary.BigEndian}
	f.Add(little.file(nested(little), little.narrow("x")))
	f.Add(big.file(big.compress(nested(big))))
	f.Add([]byte(version4 + version4))
	f.Fuzz(func(t *testing.T, file []byte) {
		if _, err := dump(file); err == nil && Version(file) != 4 && Version(file) != 5 {
			t.Error("an unrecognised file is read")
		}
	})
}

func Example() {
	variables, err := List(io.NewSectionReader(strings.NewReader(version4), 0, int64(len(version4))))
	if err != nil {
		log.Fatal(err)
	}
	x := variables[0]
	values, err := x.Open()
	if err != nil {
		log.Fatal(err)
	}
	defer values.Close()
	stored, err := io.ReadAll(values.Parts[0].Data)
	fmt.Println(x.Name, x.Class, x.Shape, values.Parts[0].Descr, stored, err)
	// Output: x double [1 2] <u1 [7 8] <nil>
}
