package stage

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"bfkit/io/input"
	"bfkit/io/internal/table"
	"bfkit/io/npy"
)

const (
	plainMeta = `{"format_version":1,"kind":"spikes"}`
	gridMeta  = `{"format_version":1,"kind":"spikes","blocks":2,"bins":2,"shared":["angles"],"note":"30° 𝜏"}`
)

var angles = Array{Name: "angles", Shape: []int{3}, Real: []float64{math.Copysign(0, -1), math.Inf(1), math.Float64frombits(0x7ff8000000000123)}}

// cellOf has m columns of vectors, padded to width.
func cellOf(m, width int) Cell {
	vectors := newArray("vectors", Complex, []int{2, width})
	for i := range 2 * m {
		vectors.Complex[i/m*width+i%m] = complex(float64(i+1), float64(-m))
	}
	return Cell{vectors, {Name: "sources", Int: []int64{int64(-m)}}}
}

var widths = []int{1, 3, 0, 2}

func gridFile(t testing.TB, f Format) []byte {
	var b bytes.Buffer
	w := NewWriter(&b, f, 2)
	for _, m := range widths {
		if err := w.Write(cellOf(m, m)); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(gridMeta, angles); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func plainFile(t testing.TB, f Format, meta string, c Cell) []byte {
	var b bytes.Buffer
	w := NewWriter(&b, f, 0)
	if err := errors.Join(w.Write(c), w.Close(meta)); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func readAll(file []byte, names ...string) (*Reader, []Cell, error) {
	r, err := Open(input.FromReader("in", bytes.NewReader(file)))
	var cells []Cell
	for err == nil {
		var c Cell
		if c, err = r.Next(names...); err == io.EOF {
			return r, cells, nil
		}
		cells = append(cells, c)
	}
	return nil, nil, err
}

// sameBits compares arrays by their bytes, so that NaN and −0 count.
func sameBits(a, b Array) bool {
	var x, y bytes.Buffer
	return encode(&x, a) == nil && encode(&y, b) == nil && bytes.Equal(x.Bytes(), y.Bytes()) &&
		a.Name == b.Name && a.elementType() == b.elementType() && slices.Equal(a.Shape, b.Shape)
}

func isGrid(cells []Cell) bool {
	return slices.EqualFunc(cells, widths, func(c Cell, m int) bool { return slices.EqualFunc(c, cellOf(m, 3), sameBits) })
}

func wantError(t *testing.T, file []byte, parts ...string) {
	t.Helper()
	_, _, err := readAll(file)
	if err == nil || errors.Is(err, ErrNotStage) || !strings.HasPrefix(err.Error(), "in: ") ||
		slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(err.Error(), part) }) {
		t.Errorf("got %v, want an error with %q", err, parts)
	}
}

func TestGridRoundTrip(t *testing.T) {
	for _, f := range []Format{NPZ, Parquet} {
		r, cells, err := readAll(gridFile(t, f))
		if err != nil {
			t.Fatal(err)
		}
		want := []Member{{"vectors", Complex, []int{2, 2, 2, 3}, false}, {"sources", Int, []int{2, 2}, false}, {"angles", Real, []int{3}, true}}
		if !isGrid(cells) || r.Kind != "spikes" || r.Meta != gridMeta || r.Blocks != 2 || r.Bins != 2 || !reflect.DeepEqual(r.Members, want) {
			t.Errorf("%s: got %+v and %v", f, r, cells)
		}
		if got, err := r.Shared("angles"); err != nil || !sameBits(got, angles) {
			t.Errorf("%s: got %v, %v", f, got, err)
		}
		if _, cells, err := readAll(gridFile(t, f), "sources"); err != nil || len(cells[3]) != 1 || cells[3][0].Int[0] != -2 {
			t.Errorf("%s: got %v, %v", f, cells, err)
		}
		if _, _, err := readAll(gridFile(t, f), "absent"); err == nil {
			t.Errorf("%s: read a member that is absent", f)
		}
	}
}

func TestOneCellRoundTrip(t *testing.T) {
	long := newArray("u", Real, []int{groupRows + batch + 1})
	for i := range long.Real {
		long.Real[i] = math.Sin(float64(i))
	}
	want := Cell{newArray("t", Real, []int{0}), long, newArray("cube", Int, []int{2, 1, 3}), angles}
	for _, f := range []Format{NPZ, Parquet} {
		r, cells, err := readAll(plainFile(t, f, plainMeta, want))
		if err != nil || r.Bins != 0 || len(cells) != 1 || !slices.EqualFunc(cells[0], want, sameBits) {
			t.Errorf("%s: %v, or the cell differs", f, err)
		}
	}
}

func TestNPYHoldsTheFirstMember(t *testing.T) {
	r := bytes.NewReader(gridFile(t, NPY))
	h, err := npy.ReadHeader(r)
	if err != nil || h.Descr != "<c16" || !slices.Equal(h.Shape, []int{2, 2, 2, 3}) || r.Len() != 24*16 {
		t.Errorf("got %+v, %v and %d bytes", h, err, r.Len())
	}
}

func TestLargeCellIsNotCopied(t *testing.T) {
	c := Cell{newArray("u", Real, []int{4 << 20})}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	w := NewWriter(io.Discard, NPZ, 0)
	err := errors.Join(w.Write(c), w.Close(plainMeta))
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; err != nil || used > 1<<20 {
		t.Errorf("allocated %d bytes: %v", used, err)
	}
}

func TestWriterRefusesMisuse(t *testing.T) {
	scalar := Array{Name: "a", Real: []float64{1}}
	for name, cells := range map[string][]Cell{
		"no cell":       {},
		"half a block":  {{scalar}},
		"another type":  {{scalar}, {{Name: "a", Int: []int64{1}}}},
		"another rank":  {{scalar}, {{Name: "a", Shape: []int{1}, Real: []float64{1}}}},
		"wrong length":  {{scalar}, {{Name: "a", Real: []float64{1, 2}}}},
		"repeated name": {{scalar, scalar}, {scalar, scalar}},
		"huge integer":  {{{Name: "a", Int: []int64{maxExact + 1}}}, {{Name: "a", Int: []int64{0}}}},
	} {
		w := NewWriter(io.Discard, Parquet, 2)
		var err error
		for _, c := range cells {
			err = errors.Join(err, w.Write(c))
		}
		if err == nil && w.Close(plainMeta) == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestOtherFilesAreLeftUnread(t *testing.T) {
	files := [][]byte{nil, gridFile(t, NPY), archiveOf(t, map[string][]byte{"x": nil}), archiveOf(t, map[string][]byte{"meta": []byte("junk")})}
	for _, meta := range []string{"notes", `{"kind":"mine"}`, `{"format_version":"2.1","kind":"mine"}`, `{"format_version":1,"kind":"beams"}`} {
		files = append(files, plainFile(t, NPZ, meta, cellOf(1, 1)))
	}
	for i, file := range files {
		in := input.FromReader("in", bytes.NewReader(file))
		_, err := Open(in)
		if rest, _ := io.ReadAll(in); !errors.Is(err, ErrNotStage) || !bytes.Equal(rest, file) {
			t.Errorf("file %d: got %v, and %d of %d bytes are left", i, err, len(rest), len(file))
		}
	}
}

func archiveOf(t *testing.T, entries map[string][]byte) []byte {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for name, content := range entries {
		w, err := archive.Create(name + ".npy")
		if err != nil {
			t.Fatal(err)
		}
		w.Write(content)
	}
	archive.Close()
	return b.Bytes()
}

func TestBadFiles(t *testing.T) {
	for _, f := range []Format{NPZ, Parquet} {
		file := gridFile(t, f)
		wantError(t, file[:len(file)-9], "cut short")
		wantError(t, plainFile(t, f, `{"format_version":7,"kind":"scatter"}`, cellOf(1, 1)), "version 7", "version 1")
		wantError(t, plainFile(t, f, gridMeta, cellOf(1, 1)), "2 blocks of 2 bins")
	}
	file := gridFile(t, NPZ)
	file[bytes.Index(file, binary.LittleEndian.AppendUint64(nil, math.Float64bits(5)))]++
	wantError(t, file, "vectors", "checksum")
	huge := npy.Header{Descr: "<f8", Shape: []int{1 << 40}}.Bytes()
	wantError(t, archiveOf(t, map[string][]byte{"meta": npy.Text(plainMeta), "u": huge}), "holds 0 bytes")
}

func TestRewrittenTables(t *testing.T) {
	meta := table.Pair{Key: table.MetaKey, Value: plainMeta}
	members := table.Pair{Key: membersKey, Value: `[{"name":"t","type":"float64","shape":[2]}]`}
	tableOf := func(i []float64, pairs ...table.Pair) []byte {
		fields := []table.Field{{Name: "i", Numbers: i}, {Name: "member", Storage: table.String, Strings: slices.Repeat([]string{"t"}, len(i))}}
		for _, name := range []string{"block", "bin", "j", "re", "im"} {
			fields = append(fields, table.Field{Name: name, Numbers: make([]float64, len(i))})
		}
		var b bytes.Buffer
		w, err := table.NewWriter(&b, fields)
		if err != nil || w.Close(pairs...) != nil {
			t.Fatal("cannot write")
		}
		return b.Bytes()
	}
	if _, _, err := readAll(tableOf([]float64{0, 1}, meta, members)); err != nil {
		t.Errorf("columns in another order: %v", err)
	}
	wantError(t, tableOf([]float64{1, 0}, meta, members), "row 0")
	wantError(t, tableOf([]float64{0}, meta, members), "1 rows", "2 elements")
	wantError(t, tableOf([]float64{0, 1}, meta), "members")
	wantError(t, tableOf([]float64{0, 1}), "lost its metadata")
}

func TestNumPyReadsAndResaves(t *testing.T) {
	pythons := []string{"python3", "/usr/bin/python3"}
	i := slices.IndexFunc(pythons, func(python string) bool { return exec.Command(python, "-c", "import numpy").Run() == nil })
	if i < 0 {
		t.Skip("no Python with NumPy")
	}
	path := filepath.Join(t.TempDir(), "grid.npz")
	if err := os.WriteFile(path, gridFile(t, NPZ), 0o666); err != nil {
		t.Fatal(err)
	}
	const script = `
import json, sys, numpy as np
z = dict(np.load(sys.argv[1]))
assert json.loads(str(z["meta"]))["note"] == "30\u00b0 \U0001d70f"
assert z["vectors"][0, 1, 1, 2] == 6 - 3j
z["vectors"] = np.asfortranarray(z["vectors"].astype(">c8"))
z["sources"] = np.asfortranarray(z["sources"].astype("i2"))
np.savez_compressed(sys.argv[1], **z, remark="mine")
`
	if out, err := exec.Command(pythons[i], "-c", script, path).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	file, _ := os.ReadFile(path)
	if _, cells, err := readAll(file); err != nil || !isGrid(cells) {
		t.Errorf("got %v, %v", cells, err)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(gridFile(f, NPZ))
	f.Add(gridFile(f, Parquet))
	f.Fuzz(func(t *testing.T, file []byte) {
		r, cells, err := readAll(file)
		if err == nil && len(cells) != max(1, r.Blocks*r.Bins) {
			t.Errorf("%d cells for %d blocks of %d bins", len(cells), r.Blocks, r.Bins)
		}
	})
}

func Example() {
	var file bytes.Buffer
	w := NewWriter(&file, NPZ, 1)
	w.Write(Cell{{Name: "t", Shape: []int{2}, Real: []float64{40, 10}}})
	w.Write(Cell{{Name: "t", Shape: []int{1}, Real: []float64{35}}})
	w.Close(`{"format_version":1,"kind":"spikes","blocks":2,"bins":1}`)

	r, err := Open(input.FromReader("spikes.npz", &file))
	if err != nil {
		panic(err)
	}
	defer r.Close()
	for c, err := r.Next(); err == nil; c, err = r.Next() {
		fmt.Println(c[0].Real)
	}
	// Output:
	// [40 10]
	// [35 0]
}
