package capture

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/npy"
)

// T is what testing.T and rapid.T share.
type T interface {
	Helper()
	Fatal(...any)
	Fatalf(string, ...any)
}

func check(t T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// noise returns n values whose parts are integers that any type holds.
func noise(n int) []complex128 {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	x := make([]complex128, n)
	for i := range x {
		x[i] = complex(float64(random.IntN(128)), float64(random.IntN(128)))
	}
	return x
}

func transpose(x []complex128, columns int) []complex128 {
	y := make([]complex128, len(x))
	for i, z := range x {
		y[i%columns*(len(x)/columns)+i/columns] = z
	}
	return y
}

func re(z complex128) []float64   { return []float64{real(z)} }
func im(z complex128) []float64   { return []float64{imag(z)} }
func reIm(z complex128) []float64 { return []float64{real(z), imag(z)} }
func imRe(z complex128) []float64 { return []float64{imag(z), real(z)} }

type number interface {
	int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64 | float32 | float64
}

var le, be = binary.LittleEndian, binary.BigEndian

// pack stores the given parts of each value as an N.
func pack[N number](order binary.ByteOrder, x []complex128, parts func(complex128) []float64) []byte {
	var numbers []N
	for _, z := range x {
		for _, part := range parts(z) {
			numbers = append(numbers, N(part))
		}
	}
	b, _ := binary.Append(nil, order, numbers) // a slice of numbers cannot fail
	return b
}

func npyFile(descr string, fortran bool, payload []byte, shape ...int) []byte {
	return append(npy.Header{Descr: descr, Fortran: fortran, Shape: shape}.Bytes(), payload...)
}

// npyText returns a file of version 2 with the given header.
func npyText(header string, payload []byte) []byte {
	return slices.Concat(le.AppendUint32([]byte(npy.Magic+"\x02\x00"), uint32(len(header))), []byte(header), payload)
}

// bulky pads the header of an npy file, so that a pipe of it is not seen whole.
func bulky(file []byte) []byte {
	end := 10 + int(le.Uint16(file[8:]))
	return npyText(string(file[10:end])+strings.Repeat(" ", headSize), file[end:])
}

func c16(x []complex128, shape ...int) []byte {
	return npyFile("<c16", false, pack[float64](le, x, reIm), shape...)
}

func zipFile(t T, method uint16, members map[string][]byte) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		member, err := w.CreateHeader(&zip.FileHeader{Name: name, Method: method})
		check(t, err)
		_, err = member.Write(members[name])
		check(t, err)
	}
	check(t, w.Close())
	return b.Bytes()
}

func tarFile(t T, files map[string][]byte) []byte {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		check(t, w.WriteHeader(&tar.Header{Name: name, Size: int64(len(files[name]))}))
		_, err := w.Write(files[name])
		check(t, err)
	}
	check(t, w.Close())
	return b.Bytes()
}

func sigmfMeta(datatype string, channels int, captures string) []byte {
	return fmt.Appendf(nil, `{"global": {"core:datatype": %q, "core:num_channels": %d, "core:sample_rate": 2e6}, "captures": [%s]}`,
		datatype, channels, captures)
}

// wavFile returns a plain WAV file whose header claims size bytes of data.
func wavFile(tag, bits, channels int, size uint32, data []byte) []byte {
	b := append(le.AppendUint32([]byte("RIFF"), max(size, size+36)), "WAVEfmt \x10\x00\x00\x00"...)
	b = le.AppendUint16(le.AppendUint16(b, uint16(tag)), uint16(channels))
	b = le.AppendUint32(le.AppendUint32(b, 8000), uint32(1000*bits*channels))
	b = le.AppendUint16(le.AppendUint16(b, uint16(bits/8*channels)), uint16(bits))
	return append(le.AppendUint32(append(b, "data"...), size), data...)
}

func written(t T, f Format, l Layout, x []complex128) []byte {
	var b bytes.Buffer
	writeTo(t, &b, f, l, x)
	return b.Bytes()
}

func writeTo(t T, out io.Writer, f Format, l Layout, x []complex128) {
	w, err := NewWriter(out, f, l)
	check(t, err)
	check(t, w.Write(x))
	check(t, w.Close())
}

func pipe(file []byte) *input.File { return input.FromReader("x", bytes.NewReader(file)) }

// seekable stands in for a file on disk.
func seekable(t T, file []byte) *input.File {
	in := pipe(file)
	_, err := in.Section()
	check(t, err)
	return in
}

func save(t *testing.T, dir, name string, content []byte) string {
	path := filepath.Join(dir, name)
	check(t, os.WriteFile(path, content, 0o600))
	return path
}

func openPath(t *testing.T, path string) *input.File {
	in, err := input.Open(path)
	check(t, err)
	return in
}

// readAll reads a capture a few rows at a time, and closes in.
func readAll(in *input.File, o Options) ([]complex128, Info, error) {
	defer in.Close()
	r, err := Open(in, o)
	if err != nil {
		return nil, Info{}, err
	}
	defer r.Close()
	x, err := drain(r.Read, r.Sensors, 37)
	return x, r.Info, err
}

func drain[C complex64 | complex128](read func([]C) (int, error), sensors, rows int) ([]complex128, error) {
	var x []complex128
	for dst := make([]C, rows*sensors); ; {
		n, err := read(dst)
		if err == io.EOF {
			return x, nil
		}
		if err != nil {
			return nil, err
		}
		for _, z := range dst[:n*sensors] {
			x = append(x, complex128(z))
		}
	}
}

// wantCapture checks a file both ways that it can arrive.
func wantCapture(t T, file []byte, o Options, want []complex128, sensors int) Info {
	t.Helper()
	var info Info
	for way, in := range []*input.File{pipe(file), seekable(t, file)} {
		got, i, err := readAll(in, o)
		check(t, err)
		if info = i; info.Sensors != sensors || !slices.Equal(got, want) {
			t.Fatalf("way %d: %d sensors and %d values, %v…; want %d and %d, %v…", way,
				info.Sensors, len(got), got[:min(len(got), 4)], sensors, len(want), want[:min(len(want), 4)])
		}
	}
	if info.Snapshots*sensors != len(want) {
		t.Fatalf("Snapshots = %d, want %d", info.Snapshots, len(want)/sensors)
	}
	return info
}

// wantError checks that the error or its hint holds each phrase.
func wantError(t T, err error, phrases ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want %q", phrases)
	}
	for _, phrase := range phrases {
		if text := err.Error() + "\n" + fault.Hint(err); !strings.Contains(text, phrase) {
			t.Fatalf("error %q lacks %q", text, phrase)
		}
	}
}
