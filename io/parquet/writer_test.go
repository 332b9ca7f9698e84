package parquet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	library "github.com/parquet-go/parquet-go"
)

const captureMeta = `{"format_version":1,"kind":"capture"}`

// noise returns values that complex64 holds exactly.
func noise(n int) []complex128 {
	random := rand.New(rand.NewPCG(1, 2))
	x := make([]complex128, n)
	for i := range x {
		x[i] = complex128(complex(random.Float32(), random.Float32()))
	}
	return x
}

func captureFile(t testing.TB, x []complex128, sensors, rowsAtOnce int, real, single bool) []byte {
	var b bytes.Buffer
	w, err := NewWriter(&b, sensors, real, single)
	for rows := range slices.Chunk(x, rowsAtOnce*sensors) {
		err = errors.Join(err, w.Write(rows))
	}
	if err := errors.Join(err, w.Close(captureMeta)); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

// Twelve sensors would be permuted if columns were sorted by name.
func TestCaptureRoundTrip(t *testing.T) {
	for _, isReal := range []bool{false, true} {
		for _, single := range []bool{false, true} {
			x := noise(12 * 100)
			file := captureFile(t, x, 12, 33, isReal, single)
			for i := 0; isReal && i < len(x); i++ {
				x[i] = complex(real(x[i]), 0)
			}
			r, got, err := readAll(file)
			if err != nil || !slices.Equal(got, x) || r.Real != isReal || r.Single != single || r.Meta != captureMeta || r.Names[11] != "ch11" {
				t.Errorf("real %v, single %v: got %+v, %v", isReal, single, r, err)
			}
		}
	}
}

func TestLongCapture(t *testing.T) {
	const sensors, rows = 3, 140_000 // several pages, batches and row groups
	x := noise(sensors * rows)
	file := captureFile(t, x, sensors, rows, false, true)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !bytes.Equal(file, captureFile(t, x, sensors, 777, false, true)) {
		t.Error("the bytes depend on the threads, or on the size of the writes")
	}
	r, _, err := readAll(file)
	if err != nil || r.Rewind() != nil {
		t.Fatal(err)
	}
	got := make([]complex64, len(x)+10)
	if n, err := r.Read64(got); n != rows || err != nil || !slices.EqualFunc(got[:len(x)], x, func(a complex64, b complex128) bool { return complex128(a) == b }) {
		t.Errorf("got %d rows, %v, or the values differ", n, err)
	}
	if n, err := r.Read64(got); n != 0 || err != io.EOF {
		t.Errorf("at the end got %d, %v", n, err)
	}
}

func TestHugeRowGroupIsStreamed(t *testing.T) {
	type row struct{ A, B float64 }
	file := fileOf(t, make([]row, 1<<20), library.Compression(&library.Snappy))
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	r, err := Open(bytes.NewReader(file), int64(len(file)), nil)
	if err == nil {
		_, err = r.Read(make([]complex128, 2))
	}
	if runtime.ReadMemStats(&after); err != nil || after.TotalAlloc-before.TotalAlloc > 4<<20 {
		t.Errorf("allocated %d bytes for one row: %v", after.TotalAlloc-before.TotalAlloc, err)
	}
}

func TestWriteTable(t *testing.T) {
	var b bytes.Buffer
	columns := []Column{{Name: "method", Text: []string{"smi", "δ"}}, {Name: "SINR (dB), mean", Real: []float64{nan, 2.5}}}
	if err := WriteTable(&b, columns, captureMeta); err != nil {
		t.Fatal(err)
	}
	file := bytes.NewReader(b.Bytes())
	if meta, err := ReadMeta(file, file.Size()); err != nil || meta != captureMeta {
		t.Errorf("got %q, %v", meta, err)
	}
	rows := []library.Row{nil, nil}
	reader := library.NewReader(file)
	reader.ReadRows(rows)
	if rows[1][0].String() != "δ" || !rows[0][1].IsNull() || rows[1][1].Double() != 2.5 || reader.Schema().Fields()[1].Name() != columns[1].Name {
		t.Errorf("got %v of %v", rows, reader.Schema())
	}
	if WriteTable(io.Discard, append(columns, Column{Name: "short"}), "") == nil {
		t.Error("wrote columns of different lengths")
	}
}

func BenchmarkRead(b *testing.B) {
	const sensors, rows = 64, 1 << 16
	file := captureFile(b, noise(sensors*rows), sensors, rows, false, true)
	buffer := make([]complex64, 2048*sensors)
	b.SetBytes(8 * sensors * rows)
	for b.Loop() {
		r, err := Open(bytes.NewReader(file), int64(len(file)), nil)
		for err == nil {
			_, err = r.Read64(buffer)
		}
		if err != io.EOF {
			b.Fatal(err)
		}
	}
}

func Example() {
	var file bytes.Buffer
	w, _ := NewWriter(&file, 2, false, true)
	w.Write([]complex128{1 + 2i, 3 + 4i})
	w.Close("")

	r, err := Open(bytes.NewReader(file.Bytes()), int64(file.Len()), []string{"ch1", "ch0"})
	if err != nil {
		panic(err)
	}
	row := make([]complex128, r.Sensors)
	r.Read(row)
	fmt.Println(r.Names, row)
	// Output: [ch1 ch0] [(3+4i) (1+2i)]
}
