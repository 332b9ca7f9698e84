package capture

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/tphakala/go-flac/pcm"

	"bfkit/io/input"
)

// fixture returns a file that io/hdf5/testdata/make.py wrote.
func fixture(t T, name string) []byte {
	b, err := os.ReadFile("testdata/" + name + ".gz")
	check(t, err)
	z, err := gzip.NewReader(bytes.NewReader(b))
	check(t, err)
	b, err = io.ReadAll(z)
	check(t, err)
	return b
}

// ramp returns the 120 values of a fixture's dataset, from each one or two numbers.
func ramp(value func(i int) complex128) []complex128 {
	x := make([]complex128, 120)
	for i := range x {
		x[i] = value(i)
	}
	return x
}

func stored(i int) float64 { return float64(7 * i % 101) }

func realRamp() []complex128 { return ramp(func(i int) complex128 { return complex(stored(i), 0) }) }

func TestHDF5(t *testing.T) {
	file := fixture(t, "recorder.h5")
	for _, name := range []string{"run", "/run/data"} {
		info := wantCapture(t, file, Options{Var: name, Rows: "5:"}, realRamp()[20:], 4)
		if start := time.Date(2024, 5, 1, 12, 0, 0, 502e6, time.UTC); info.Rate != 2500 || !info.Start.Equal(start) || info.Format != "hdf5" {
			t.Errorf("%s: %+v", name, info)
		}
	}
	if info := wantCapture(t, file, Options{Var: "wide", SensorAxis: new(0)}, realRamp(), 4); info.Rate != 8000 {
		t.Errorf("the dataset's own rate gives way to %g", info.Rate)
	}
	wantCapture(t, file, Options{Var: "iq"}, ramp(func(i int) complex128 { return complex(stored(2*i+1), stored(2*i)) }), 4)

	x, info, err := readAll(pipe(file), Options{Var: "packed"})
	if check(t, err); x[0] != 1 || !cmplx.IsNaN(x[1]) || x[2] != 8 || info.Rate != 0 || !strings.Contains(info.Warnings[0], "disagree") {
		t.Errorf("packed values %v, %+v", x[:3], info)
	}
	_, _, err = readAll(pipe(file), Options{Var: "none"})
	wantError(t, err, `"none"`, "run/data (int16 30×4)")
	list, err := Datasets(pipe(file))
	if check(t, err); len(list) != 5 || list[0] != "iq (int16 I/Q 30×4)" {
		t.Errorf("datasets %q", list)
	}
}

func TestWhatIsPassedOverIsNamed(t *testing.T) {
	file := fixture(t, "doubtful.h5")
	for name, want := range map[string][]string{"": {"records (records 30)", "start_time"}, "positions": {"start_time"}, "timed": {"--var timed/seconds"}, "labelled": nil} {
		_, info, err := readAll(pipe(file), Options{Var: name})
		if check(t, err); !slices.EqualFunc(info.Warnings, want, strings.Contains) {
			t.Errorf("--var %q: warnings %q, want %q", name, info.Warnings, want)
		}
	}
}

func TestSigMFStart(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "a.sigmf-data", make([]byte, 80))
	noon := time.Date(2024, 5, 21, 12, 0, 0, 0, time.UTC)
	for text, want := range map[string]time.Time{`"2024-05-21 14:00:00+0200"`: noon, `"21/05/2024"`: {}, `1716292800`: {}} {
		meta := save(t, dir, "a.sigmf-meta", sigmfMeta("ci16_le", 2, `{"core:sample_start": 0, "core:datetime": `+text+`}`))
		_, info, err := readAll(openPath(t, meta), Options{})
		if check(t, err); !info.Start.Equal(want) || (info.Warnings != nil) != want.IsZero() {
			t.Errorf("%s: start %v, warnings %q", text, info.Start, info.Warnings)
		}
	}
}

func TestMAT73(t *testing.T) {
	file := fixture(t, "cells.mat")
	wantCapture(t, file, Options{}, ramp(func(i int) complex128 { return complex(stored(2*i), stored(2*i+1)) }), 4)
	for _, name := range []string{"c", "c{2}", "c{2}{1}", "s", "s(2).x"} {
		wantCapture(t, file, Options{Var: name}, realRamp(), 4)
	}
	_, _, err := readAll(pipe(file), Options{Var: "c{1}"})
	wantError(t, err, "char 3×5", "not a full array of numbers")
	m, err := ReadMatrix(pipe(file), "s(2).x")
	if check(t, err); !slices.Equal(m.RawCMatrix().Data, realRamp()) {
		t.Errorf("ReadMatrix gives %v", m.RawCMatrix().Data)
	}
}

func gzipped(t T, b []byte) []byte {
	var out bytes.Buffer
	z := gzip.NewWriter(&out)
	_, err := z.Write(b)
	check(t, err)
	check(t, z.Close())
	return out.Bytes()
}

func zstded(t T, b []byte) []byte {
	z, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<16))
	check(t, err)
	return z.EncodeAll(b, nil)
}

func csvFile(x []complex128, sensors int) []byte {
	var b []byte
	for i, z := range x {
		b = fmt.Appendf(b, "%g%c", z, ",\n"[(i%sensors+1)/sensors])
	}
	return b
}

// wantTwice checks that a file on disk can be read, rewound and read again.
func wantTwice(t T, file []byte, o Options, want []complex128) {
	t.Helper()
	in := seekable(t, file)
	defer in.Close()
	r, err := Open(in, o)
	check(t, err)
	defer r.Close()
	for pass := range 3 {
		got, err := drain(r.Read, r.Sensors, 1000)
		if check(t, err); !slices.Equal(got, want) {
			t.Fatalf("pass %d: %d values, want %d, or they differ", pass, len(got), len(want))
		}
		check(t, r.Rewind())
	}
}

func TestCompressionAroundAnyFormat(t *testing.T) {
	x := noise(40000)
	for _, compress := range []func(T, []byte) []byte{gzipped, zstded} {
		wantTwice(t, compress(t, c16(x, 10000, 4)), Options{}, x)
		wantTwice(t, compress(t, csvFile(x, 4)), Options{}, x)
		wantTwice(t, compress(t, pack[int16](le, x, reIm)), Options{DType: "ci16_le", Sensors: 4, Channels: "0,1,2,3"}, x)
		wantCapture(t, compress(t, npyFile("<c16", true, pack[float64](le, transpose(x, 4), reIm), 10000, 4)), Options{}, x, 4)
		wantCapture(t, compress(t, fixture(t, "recorder.h5")), Options{Var: "run"}, realRamp(), 4)

		raw := compress(t, pack[int16](le, x, reIm))
		damaged := slices.Clone(raw)
		damaged[len(raw)-map[byte]int{0x1f: 5, 0x28: 1}[raw[0]]] ^= 1
		for want, file := range map[string][]byte{"cut short": raw[:len(raw)-9], "checksum": damaged, "twice": compress(t, raw)} {
			_, _, err := readAll(pipe(file), Options{DType: "ci16_le", Sensors: 4})
			wantError(t, err, want)
		}
	}
}

func flacFile(t T, x []complex128, channels, bits int) []byte {
	var samples []byte
	for _, z := range x {
		samples = append(samples, le.AppendUint32(nil, uint32(int32(real(z)-64)))[:(bits+7)/8]...)
	}
	var b bytes.Buffer
	check(t, pcm.EncodeInterleaved(&b, pcm.Config{SampleRate: 8000, BitDepth: bits, Channels: channels, CompressionLevel: 5}, samples))
	return b.Bytes()
}

func TestFLAC(t *testing.T) {
	x := noise(30000)
	for _, bits := range []int{8, 12, 16, 20, 24} {
		want := make([]complex128, len(x))
		for i, z := range x {
			want[i] = complex(math.Ldexp(real(z)-64, 1-bits), 0)
		}
		file := flacFile(t, x, 3, bits)
		if info := wantCapture(t, file, Options{}, want, 3); info.Rate != 8000 || !info.Real {
			t.Errorf("%d bits: %+v", bits, info)
		}
		clear(file[22:42]) // the length and the MD5 sum, which an encoder on a pipe cannot fill in
		wantTwice(t, file, Options{}, want)
	}
	file := flacFile(t, x, 3, 16)
	_, _, err := readAll(pipe(file[:len(file)/2]), Options{})
	wantError(t, err, "cut short")
	file[len(file)-1] ^= 1
	_, _, err = readAll(pipe(file), Options{})
	wantError(t, err, "checksum")
}

// sacFile returns a trace at 40 Hz, from 1.5 s after noon on 1 February 2024.
func sacFile(order binary.AppendByteOrder, version int, x []complex128) []byte {
	floats, ints := slices.Repeat([]float32{-12345}, 70), slices.Repeat([]int{-12345}, 40)
	floats[0], floats[5], floats[31], floats[32] = 0.025, 1.5, 39.5, -110.25
	copy(ints, []int{2024, 32, 12, 0, 0, 0, version, 0, 0, len(x)})
	ints[15], ints[35] = 1, 1
	var b []byte
	for _, v := range floats {
		b = order.AppendUint32(b, math.Float32bits(v))
	}
	for _, v := range ints {
		b = order.AppendUint32(b, uint32(v))
	}
	b = fmt.Appendf(b, "%-192s", "STN1")
	for _, z := range x {
		b = order.AppendUint32(b, math.Float32bits(float32(real(z))))
	}
	return b
}

func TestSAC(t *testing.T) {
	x := realRamp()
	footer := make([]complex128, 22)
	footer[0], footer[1], footer[18], footer[19] = 0.025, 1.5, -110.25, 39.500001
	for _, c := range []struct {
		file     []byte
		latitude float64
	}{{sacFile(le, 6, x), 39.5}, {sacFile(be, 6, x), 39.5}, {append(sacFile(be, 7, x), pack[float64](be, footer, re)...), 39.500001}} {
		info := wantCapture(t, c.file, Options{}, x, 1)
		if info.Rate != 40 || !info.Start.Equal(time.Date(2024, 2, 1, 12, 0, 1, 5e8, time.UTC)) || info.Site.Latitude != c.latitude || info.Site.Longitude != -110.25 {
			t.Errorf("%+v at %+v", info, info.Site)
		}
		_, _, err := readAll(pipe(c.file[:len(c.file)-4]), Options{})
		wantError(t, err, "cut short")
	}
	uneven := sacFile(le, 6, x)
	uneven[4*105] = 0
	_, _, err := readAll(pipe(uneven), Options{})
	wantError(t, err, "not evenly spaced")
}

func TestTextIsNotTakenForRawBinaryInSilence(t *testing.T) {
	raw := Options{DType: "ci8", Sensors: 2}
	if info := wantCapture(t, []byte("5 2\n3 4\n"), raw, []complex128{5, 2, 3, 4}, 2); !strings.Contains(info.Warnings[0], "ignored") {
		t.Errorf("warnings %q", info.Warnings)
	}
	if _, info, err := readAll(pipe([]byte("one two\n")), raw); err != nil || !strings.Contains(info.Warnings[0], "looks like text") {
		t.Errorf("warnings %q, error %v", info.Warnings, err)
	}
}

func TestTextWithARowForEachSensor(t *testing.T) {
	x := noise(15000)
	wantCapture(t, csvFile(transpose(x, 3), 5000), Options{WantSensors: 3}, x, 3)
}

func TestKeep(t *testing.T) {
	x := noise(40000)
	for _, file := range [][]byte{c16(x, 10000, 4), gzipped(t, c16(x, 10000, 4)), csvFile(x, 4)} {
		for _, end := range []int{7000, 1 << 40} {
			for _, in := range []*input.File{pipe(file), seekable(t, file)} {
				r, err := Open(in, Options{})
				check(t, err)
				check(t, r.Keep(6000, end))
				if got, err := drain(r.Read, 4, 37); !slices.Equal(got, x[4*6000:4*min(end, 10000)]) {
					t.Errorf("%s up to %d: %d values, error %v", r.Layout, end, len(got), err)
				}
				check(t, r.Close())
			}
		}
	}
}

// FuzzRecorders reads the formats that can claim far more values than they have bytes.
func FuzzRecorders(f *testing.F) {
	x := noise(60)
	for _, file := range [][]byte{
		fixture(f, "recorder.h5"), fixture(f, "cells.mat"), flacFile(f, x, 2, 12), sacFile(le, 6, x), sacFile(be, 7, x),
		gzipped(f, c16(x, 20, 3)), zstded(f, csvFile(x, 3)),
	} {
		for _, name := range []string{"", "packed", "c"} {
			f.Add(file, name)
		}
	}
	f.Fuzz(func(t *testing.T, file []byte, name string) {
		in := pipe(file)
		defer in.Close()
		r, err := Open(in, Options{Var: name})
		if err != nil {
			return
		}
		defer r.Close()
		if rows, err := r.Read(make([]complex128, 100*r.Sensors)); err == nil && r.Snapshots >= 0 && rows != min(r.Snapshots, 100) {
			t.Errorf("%d rows from %+v", rows, r.Info)
		}
	})
}

func TestWAVsRunTogether(t *testing.T) {
	x := noise(60000)
	want := make([]complex128, len(x))
	for i, z := range x {
		want[i] = complex(real(z)/32768, 0)
	}
	first, second := pack[int16](le, x[:40000], re), pack[int16](le, x[40000:], re)
	for _, size := range []uint32{80000, 0x7ffff000} { // the second was streamed
		file := slices.Concat(wavFile(1, 16, 2, size, first), wavFile(1, 16, 2, 40000, second))
		wantTwice(t, file, Options{}, want)
		if got, _, err := readAll(pipe(file), Options{}); !slices.Equal(got, want) {
			t.Errorf("from a pipe, %d values and error %v", len(got), err)
		}
	}
	_, _, err := readAll(pipe(slices.Concat(wavFile(1, 16, 2, 80000, first), wavFile(1, 16, 1, 40000, second))), Options{})
	wantError(t, err, "file 2", "1 × 16-bit", "--join")
}
