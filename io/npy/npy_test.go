package npy

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func file(version byte, header string) []byte {
	b := binary.LittleEndian.AppendUint32([]byte{0x93, 'N', 'U', 'M', 'P', 'Y', version, 0}, uint32(len(header)))
	if version == 1 {
		b = b[:10]
	}
	return append(b, header...)
}

// spellings are headers of one array. npyio panics on, misreads or refuses most.
var spellings = []string{
	"{'descr': '<c8', 'fortran_order': False, 'shape': (2, 128), }   \n",
	"{'descr': '<c8', 'fortran_order': False, 'shape': (2, 128)}\n",
	"{'shape': (2, 128,), 'descr': '<c8', 'fortran_order': False}\n",
	`{"descr":"<c8","fortran_order":false,"shape":[2,128]}`,
	" {u'descr' : u'<c8' ,\n\t'fortran_order' : False , 'shape' : ( 2L , 128L ) , } \x00",
}

func TestHeadersOfAnyWriter(t *testing.T) {
	for _, text := range spellings {
		for version := byte(1); version <= 3; version++ {
			r := bytes.NewReader(append(file(version, text), "payload"...))
			h, err := ReadHeader(r)
			if err != nil || !reflect.DeepEqual(h, Header{Descr: "<c8", Shape: []int{2, 128}}) || r.Len() != len("payload") {
				t.Errorf("version %d, %q: %+v with %d bytes left, error %v", version, text, h, r.Len(), err)
			}
		}
	}
}

func TestCutHeaders(t *testing.T) {
	whole := file(2, spellings[0])
	for n := range whole {
		if _, err := ReadHeader(bytes.NewReader(whole[:n])); err != errCutHeader {
			t.Errorf("%d bytes: error %v", n, err)
		}
	}
}

func TestBadHeaders(t *testing.T) {
	shaped := func(shape string) []byte { return file(1, "{'descr':'<f4','fortran_order':False,'shape':"+shape+"}") }
	for want, b := range map[string][]byte{
		"version 4":      file(4, spellings[0]),
		"over the limit": []byte(Magic + "\x02\x00\xff\xff\xff\xff"),
		`no "shape"`:     file(1, "{'descr':'<f4','fortran_order':False}"),
		`"-1"`:           shaped("(-1, 2)"),
		"is missing":     shaped("(2 128)"),
		"claims more":    shaped("(4294967296, 4294967296)"),
		"33 axes":        shaped("(" + strings.Repeat("1,", 33) + ")"),
		"nests deeper":   shaped(strings.Repeat("(", 1000)),
	} {
		if _, err := ReadHeader(bytes.NewReader(b)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %s", err, want)
		}
	}
}

func TestBytesAlignAndKeepTheirLength(t *testing.T) {
	for axes := range 20 {
		h := Header{Descr: "<c16", Fortran: true, Shape: slices.Repeat([]int{1}, axes+1)}
		short := h.Bytes()
		h.Shape[0] = 1 << 55
		long := h.Bytes()
		back, err := ReadHeader(bytes.NewReader(long))
		if len(short)%64 != 0 || len(long) != len(short) || err != nil || !reflect.DeepEqual(back, h) {
			t.Errorf("%d and %d bytes; read back %+v, error %v", len(short), len(long), back, err)
		}
	}
}

func TestReadValues(t *testing.T) {
	h := Header{Descr: ">i2", Fortran: true, Shape: []int{2, 3}}
	const payload = "\x00\x00\x00\x03\x00\x01\x00\x04\x00\x02\xff\xff"
	got, err := ReadValues(strings.NewReader(payload), h)
	if err != nil || !slices.Equal(got, []complex128{0, 1, 2, 3, 4, -1}) {
		t.Errorf("Fortran order gives %v, error %v", got, err)
	}
	if got, err := ReadValues(strings.NewReader(payload[:10]), h); err == nil {
		t.Errorf("a cut payload gives %v", got)
	}
	h.Shape = []int{1 << 40}
	if _, err := ReadValues(strings.NewReader(payload), h); err == nil {
		t.Error("a huge claim is believed")
	}
}

func archive(t testing.TB, method uint16, names ...string) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, name := range names {
		member, err := w.CreateHeader(&zip.FileHeader{Name: name, Method: method})
		if err == nil {
			_, err = member.Write(Text("µ " + name))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func TestMembers(t *testing.T) {
	for _, method := range []uint16{zip.Store, zip.Deflate} {
		b := archive(t, method, "notes.txt", "meta.npy")
		members, err := Members(bytes.NewReader(b), int64(len(b)))
		if err != nil || len(members) != 1 || members[0].Name != "meta" {
			t.Fatalf("members %v, error %v", members, err)
		}
		h, payload, err := members[0].Open()
		if err != nil || payload.Size != 40 || (payload.Section != nil) != (method == zip.Store) {
			t.Fatalf("payload %+v, error %v", payload, err)
		}
		if text, err := ReadText(payload, h); text != "µ meta.npy" {
			t.Errorf("text %q, error %v", text, err)
		}
	}
	b := archive(t, zip.Store, "a.npy", "a.npy")
	if _, err := Members(bytes.NewReader(b), int64(len(b))); err == nil {
		t.Error("one of two members of the same name is picked")
	}
}

func FuzzReadHeader(f *testing.F) {
	for _, text := range spellings {
		f.Add(text, []byte("12345678"))
	}
	f.Add("{'descr':[('i','<i2'),('q','<i2',(2,))],'fortran_order':True,'shape':()}", []byte{})
	f.Add("{'descr':'>u2','fortran_order':True,'shape':(2,2)}", []byte("12345678"))
	f.Add("{'descr':'<U2','fortran_order':True,'shape':()}", []byte("a\x00\x00\x00b\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, text string, payload []byte) {
		h, err := ReadHeader(bytes.NewReader(file(2, text)))
		if err != nil {
			return
		}
		if values, err := ReadValues(bytes.NewReader(payload), h); err == nil && (len(values) != h.Len() || len(values) > len(payload)) {
			t.Errorf("%d values for %+v from %d bytes", len(values), h, len(payload))
		}
		if text, err := ReadText(bytes.NewReader(payload), h); err == nil && len(text) > len(payload) {
			t.Errorf("%q from %d bytes", text, len(payload))
		}
	})
}

func FuzzMembers(f *testing.F) {
	f.Add(archive(f, zip.Store, "a.npy"))
	f.Add(archive(f, zip.Deflate, "a.npy", "b.npy"))
	f.Fuzz(func(t *testing.T, b []byte) {
		members, _ := Members(bytes.NewReader(b), int64(len(b)))
		for _, m := range members {
			if _, payload, err := m.Open(); err == nil {
				if n, err := io.Copy(io.Discard, payload); err == nil && n != payload.Size {
					t.Errorf("%d bytes of %d", n, payload.Size)
				}
			}
		}
	})
}

func Example() {
	file := bytes.NewBuffer(Header{Descr: "|i1", Shape: []int{2, 2}}.Bytes())
	file.Write([]byte{1, 2, 3, 4})

	h, err := ReadHeader(file)
	fmt.Println(FormatShape(h.Shape), err)
	fmt.Println(ReadValues(file, h))
	// Output:
	// (2, 2) <nil>
	// [(1+0i) (2+0i) (3+0i) (4+0i)] <nil>
}
