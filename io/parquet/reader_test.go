package parquet

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	library "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"

	"bfkit/internal/sys/fault"
)

var nan = math.NaN()

// readAll reads seven rows at a time, so that reads end within pages.
func readAll(file []byte, columns ...string) (*Reader, []complex128, error) {
	r, err := Open(bytes.NewReader(file), int64(len(file)), columns)
	if err != nil {
		return nil, nil, err
	}
	var all []complex128
	for buffer := make([]complex128, 7*r.Sensors); len(all) < 1<<22; {
		n, err := r.Read(buffer)
		if err == io.EOF {
			break
		} else if err != nil {
			return r, nil, err
		}
		all = append(all, buffer[:n*r.Sensors]...)
	}
	return r, all, nil
}

// same takes NaN as equal to itself.
func same(a, b []complex128) bool { return fmt.Sprint(a) == fmt.Sprint(b) }

func fileOf[T any](t testing.TB, rows []T, options ...library.WriterOption) []byte {
	var b bytes.Buffer
	if err := library.Write(&b, rows, options...); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

type pair struct {
	Re float32  `parquet:"re"`
	Im *float32 `parquet:"im,optional"`
}

type mixed struct {
	When     time.Time   `parquet:"when"`
	Optional *float64    `parquet:"optional,optional,dict"`
	Unsigned uint32      `parquet:"unsigned,delta"`
	Short    int16       `parquet:"short"`
	Decimal  int64       `parquet:"decimal,decimal(2:12)"`
	Wide     [9]byte     `parquet:"wide,decimal(1:20)"`
	Split    float32     `parquet:"split,split"`
	Struct   pair        `parquet:"struct"`
	List     []float64   `parquet:"list,list,optional"`
	Re       []float32   `parquet:"x_re,list"`
	Im       []float32   `parquet:"x_im"`
	Structs  []pair      `parquet:"structs,list"`
	Pairs    [][]float32 `parquet:"pairs,list"`
	IQ       []int32     `parquet:"iq,list"`
}

// mixedFile returns a file of every layout, and the sensors that each --columns should give.
func mixedFile(t testing.TB, n int, options ...library.WriterOption) ([]byte, map[string][]complex128) {
	var rows []mixed
	want := map[string][]complex128{}
	add := func(name string, v ...complex128) { want[name] = append(want[name], v...) }
	for i := range n {
		x, f := float64(i), float32(i)
		row := mixed{
			Unsigned: math.MaxUint32 - uint32(i), Short: int16(-i), Decimal: int64(-25 * i), Split: f / 2,
			Wide:   [9]byte{255, 255, 255, 255, 255, 255, 255, 254, 251},
			Struct: pair{f, new(-f)}, Re: []float32{f, 1}, Im: []float32{2, f},
			Structs: []pair{{f, nil}, {3, &f}}, Pairs: [][]float32{{f, 1}, {2, 3}, {4, f}}, IQ: []int32{1, 2, int32(i), 4},
		}
		if i%5 == 0 {
			add("optional", complex(nan, 0))
			add("list", complex(nan, 0), complex(nan, 0), complex(nan, 0))
		} else {
			row.Optional, row.List = new(float64(i%3)+0.1), []float64{x, 0.1, -x}
			add("optional", complex(*row.Optional, 0))
			add("list", complex(x, 0), 0.1, complex(-x, 0))
		}
		add("unsigned", complex(math.MaxUint32-x, 0))
		add("short", complex(float64(-i), 0))
		add("decimal", complex(float64(-i)/4, 0))
		add("wide", -26.1)
		add("split", complex(x/2, 0))
		add("struct", complex(x, -x))
		add("x", complex(x, 2), complex(1, x))
		add("structs", complex(x, nan), complex(3, x))
		add("pairs", complex(x, 1), 2+3i, complex(4, x))
		add("iq", 1+2i, complex(x, 4))
		rows = append(rows, row)
	}
	return fileOf(t, rows, options...), want
}

var codecs = []compress.Codec{&library.Uncompressed, &library.Snappy, &library.Gzip, &library.Brotli, &library.Zstd, &library.Lz4Raw}

func TestTypesListsAndCodecs(t *testing.T) {
	for _, codec := range codecs {
		for version := 1; version <= 2; version++ {
			file, want := mixedFile(t, 300, library.Compression(codec), library.DataPageVersion(version),
				library.PageBufferSize(256), library.MaxRowsPerRowGroup(130))
			for column, values := range want {
				r, got, err := readAll(file, column)
				if err != nil || !same(got, values) {
					t.Fatalf("%v, version %d, %s: %v, or the values differ", codec, version, column, err)
				}
				if single := slices.Contains([]string{"short", "split", "struct", "x", "structs", "pairs"}, column); r.Single != single {
					t.Errorf("%s: Single is %v", column, r.Single)
				}
			}
		}
	}
}

func TestListBesideATime(t *testing.T) {
	type row struct {
		When time.Time `parquet:"when"`
		X    []pair    `parquet:"x,list"`
	}
	r, got, err := readAll(fileOf(t, []row{{X: []pair{{1, new(float32(2))}, {3, new(float32(4))}}}}))
	if err != nil || !same(got, []complex128{1 + 2i, 3 + 4i}) || !slices.Equal(r.Names, []string{"x[0]", "x[1]"}) || len(r.Warnings) > 0 {
		t.Errorf("got %v, %v, %+v", got, err, r)
	}
}

func TestRaggedLists(t *testing.T) {
	type row struct {
		X []float64 `parquet:"x,list"`
	}
	for _, lengths := range [][]int{{2, 1, 3}, {2, 3, 1}, {2, 0, 2}, {2, 1}, {2, 3}, {2, 4}} {
		var rows []row
		for _, n := range lengths {
			rows = append(rows, row{make([]float64, n)})
		}
		if _, _, err := readAll(fileOf(t, rows)); err == nil || !strings.Contains(err.Error(), "ragged lists: row 1 ") {
			t.Errorf("%v: got %v", lengths, err)
		}
	}
}

// A changed byte may go unnoticed in a value, but must not panic, hang or claim memory.
func TestDamageIsAnErrorWithAHint(t *testing.T) {
	type row struct {
		X []float64 `parquet:"x,list"`
		A *int32    `parquet:"a,optional,dict"`
		B int64     `parquet:"b,delta"`
	}
	rows := slices.Repeat([]row{{[]float64{1, 2}, new(int32(5)), 9}, {[]float64{3, 4}, nil, -9}}, 20)
	for _, codec := range []compress.Codec{&library.Uncompressed, &library.Snappy, &library.Lz4Raw} {
		file := fileOf(t, rows, library.Compression(codec))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for i := range file {
			broken := slices.Clone(file)
			copy(broken[i:], "\xfc\xff\xff\xff\x07")
			if _, _, err := readAll(broken, "x", "a", "b"); err != nil && fault.Hint(err) == "" {
				t.Errorf("%v, byte %d: %v has no hint", codec, i, err)
			}
			if _, _, err := readAll(file[:i]); err == nil {
				t.Errorf("%v: read a file cut at byte %d", codec, i)
			}
		}
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 1<<29 {
			t.Errorf("%v: allocated %d bytes", codec, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestFooterCannotClaimMemory(t *testing.T) {
	footer := []byte("\x15\x02\x19\xfc\xff\xff\xff\xff\x07") // a schema of 2³¹−1 elements
	file := slices.Concat([]byte("PAR1"), binary.LittleEndian.AppendUint32(footer, uint32(len(footer))), []byte("PAR1"))
	if _, _, err := readAll(file); err == nil || !strings.Contains(err.Error(), "footer") {
		t.Errorf("got %v", err)
	}
}

func publicFile(t *testing.T, name string) []byte {
	b, err := os.ReadFile(filepath.Join("../../../shared/formats/parquet-testing", name))
	if err != nil {
		t.Skip("Apache's test files are not beside the checkout:", err)
	}
	return b
}

func TestPublicFiles(t *testing.T) {
	null := complex(nan, 0)
	for _, c := range []struct {
		file, column string
		want         []complex128
	}{
		{"hadoop_lz4_compressed.parquet", "v11", []complex128{42, 7.7, 42.125, 7.7}},
		{"non_hadoop_lz4_compressed.parquet", "v11", []complex128{42, 7.7, 42.125, 7.7}},
		{"datapage_v2_empty_datapage.snappy.parquet", "value", []complex128{null}},
		{"float16_nonzeros_and_nans.parquet", "x", []complex128{null, 1, -2, null, 0, -1, complex(math.Copysign(0, -1), 0), 2}},
		{"old_list_structure.parquet", "a", []complex128{1 + 2i, 3 + 4i}},
	} {
		if _, got, err := readAll(publicFile(t, c.file), c.column); err != nil || !same(got, c.want) {
			t.Errorf("%s: got %v, %v", c.file, got, err)
		}
	}
	file := publicFile(t, "byte_stream_split_extended.gzip.parquet")
	_, plain, _ := readAll(file, "*_plain")
	if _, split, err := readAll(file, "*_split"); err != nil || !same(plain, split) {
		t.Errorf("byte stream split differs from plain: %v", err)
	}
	records, _ := csv.NewReader(bytes.NewReader(publicFile(t, "delta_binary_packed_expect.csv"))).ReadAll()
	_, got, err := readAll(publicFile(t, "delta_binary_packed.parquet"), "*")
	if err != nil || !slices.EqualFunc(got, slices.Concat(records[1:]...), func(v complex128, s string) bool {
		want, _ := strconv.ParseFloat(s, 64)
		return real(v) == want
	}) {
		t.Errorf("deltas differ from Apache's table: %v", err)
	}
}

func FuzzOpen(f *testing.F) {
	for i, codec := range codecs {
		file, _ := mixedFile(f, 6, library.Compression(codec), library.DataPageVersion(1+i%2))
		f.Add(file, []string{"list", "pairs", "[ouwd]*"}[i%3])
	}
	f.Fuzz(func(t *testing.T, file []byte, column string) {
		for _, columns := range [][]string{nil, {column}} {
			if r, got, err := readAll(file, columns...); err == nil && len(got) < min(r.Rows*r.Sensors, 1<<22) {
				t.Errorf("%d values for %d rows of %d", len(got), r.Rows, r.Sensors)
			}
		}
	})
}
