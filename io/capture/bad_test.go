package capture

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
)

type badInput struct {
	file []byte
	o    Options
	want string // phrases, with | between them
}

func badInputs(t T) map[string]badInput {
	x := noise(8000)
	big, small := c16(x, 2000, 4), c16(x[:12], 4, 3)
	flipped := zipFile(t, zip.Store, map[string][]byte{"x.npy": big})
	flipped[len(flipped)/2] ^= 1
	two := zipFile(t, zip.Store, map[string][]byte{"a.npy": small, "b.npy": small})
	object := npyFile("|O", false, []byte("pickle"), 4, 3)
	raw := Options{DType: "ci16_le", Sensors: 4}
	archive := func(meta []byte) []byte {
		return tarFile(t, map[string][]byte{"a.sigmf-meta": meta, "a.sigmf-data": make([]byte, 8)})
	}
	return map[string]badInput{
		"empty":             {want: "empty"},
		"empty raw":         {o: raw, want: "empty"},
		"no rows":           {file: c16(nil, 0, 4), want: "empty|(0, 4)"},
		"scalar":            {file: c16(x[:1]), want: "single number"},
		"cut magic":         {file: big[:4], want: "cut short"},
		"cut header":        {file: big[:40], want: "cut short"},
		"cut data":          {file: big[:len(big)-1], want: "cut short|128000|127999"},
		"cut after --rows":  {big[:len(big)-1], Options{Rows: ":5"}, "cut short"},
		"over-claiming":     {file: c16(x, 1<<40, 4), want: "cut short|128000"},
		"over-claiming T":   {c16(x, 4, 1<<40), Options{SensorAxis: new(0)}, "cut short"},
		"overflowing":       {file: c16(x, 1<<62, 4), want: "claims more"},
		"trailing":          {file: slices.Concat(big, small), want: "320 trailing bytes"},
		"object":            {file: object, want: "object array"},
		"object in npz":     {file: zipFile(t, zip.Store, map[string][]byte{"x.npy": object}), want: "object array"},
		"bool":              {file: npyFile("|b1", false, make([]byte, 4), 2, 2), want: "bool"},
		"strings":           {file: npyFile("<U1", false, make([]byte, 16), 2, 2), want: "text"},
		"long double":       {file: npyFile("<c32", false, make([]byte, 128), 2, 2), want: "long double"},
		"three fields":      {file: npyText("{'descr':[('t','<f8'),('i','<f4'),('q','<f4')],'fortran_order':False,'shape':(0,)}", nil), want: `"t" "i" "q"`},
		"too many sensors":  {c16(x, 1, 8000), Options{SensorAxis: new(1)}, "8000 sensors|4096"},
		"cube":              {file: c16(x, 20, 20, 20), want: "(20, 20, 20)|--select|--sensor-axis"},
		"several arrays":    {file: two, want: "a (complex128 4×3), b (|--var a"},
		"no such array":     {two, Options{Var: "c"}, `"c"|a (`},
		"cut npz":           {file: two[:len(two)-30], want: "cut short"},
		"npz checksum":      {file: flipped, want: "damaged|checksum"},
		"npz checksum T":    {flipped, Options{Rows: "::-1"}, "damaged|checksum"},
		"npz over-claiming": {file: zipFile(t, zip.Deflate, map[string][]byte{"x.npy": c16(x, 1<<40, 4)}), want: "cut short"},
		"other zip":         {file: zipFile(t, zip.Store, map[string][]byte{"x.csv": nil}), want: "zip archive"},
		"raw remainder":     {make([]byte, 160005), raw, "remainder is 5 bytes"},
		"raw picked":        {make([]byte, 160005), Options{DType: "ci16_le", Sensors: 4, Channels: "0"}, "remainder is 5 bytes"},
		"raw undescribed":   {file: make([]byte, 64), want: "--dtype|--sensors"},
		"cut WAV":           {file: wavFile(1, 16, 2, 200000, make([]byte, 100000)), want: "cut short|200000|100000"},
		"cut WAV header":    {file: wavFile(1, 16, 2, 4, nil)[:30], want: "cut short"},
		"ragged WAV":        {file: wavFile(1, 16, 2, 10, make([]byte, 10)), want: "remainder is 2"},
		"empty WAV":         {file: wavFile(1, 16, 2, 0, nil), want: "empty"},
		"ADPCM":             {file: wavFile(2, 8, 1, 4, make([]byte, 4)), want: "encoding|sox"},
		"cut parquet":       {file: []byte("PAR1\x15\x00"), want: "parquet"},
		"HDF5":              {[]byte("\x89HDF\r\n\x1a\n"), raw, "HDF5|cut short"},
		"MAT v7.3":          {file: []byte(strings.Repeat("M", 124) + "\x00\x02IM"), want: "HDF5"},
		"gzip":              {[]byte("\x1f\x8b\x08\x00"), raw, "gzip|cut short"},
		"xz":                {[]byte("\xfd7zXZ\x00"), raw, "xz -dc"},
		"text":              {file: []byte("one,two\nthree,four\n"), want: "is text"},
		"SigMF meta alone":  {file: sigmfMeta("ci8", 1, ""), want: "another file"},
		"SigMF datatype":    {file: archive(sigmfMeta("ci12", 1, "")), want: `"ci12"`},
		"SigMF remainder":   {file: archive(sigmfMeta("ci8", 3, "")), want: "remainder is 2"},
		"SigMF header":      {file: archive(sigmfMeta("ci8", 1, `{"core:header_bytes": 9}`)), want: "cut short"},
		"cut SigMF":         {file: archive(sigmfMeta("ci8", 1, ""))[:1600], want: "cut short"},
	}
}

func TestBadInputIsNamedCheaply(t *testing.T) {
	for name, c := range badInputs(t) {
		t.Run(name, func(t *testing.T) {
			for _, in := range []*input.File{pipe(c.file), seekable(t, c.file)} {
				var err error
				if used := allocated(func() { _, _, err = readAll(in, c.o) }); used > 8<<20 {
					t.Errorf("allocated %d bytes", used)
				}
				wantError(t, err, strings.Split(c.want, "|")...)
				if !strings.HasPrefix(err.Error(), "x: ") || fault.IsUsage(err) || errors.Is(err, io.EOF) {
					t.Errorf("%q should begin with the name, and be neither bad usage nor io.EOF", err)
				}
			}
		})
	}
}

func allocated(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestBadFlagsAreBadUsage(t *testing.T) {
	for want, o := range map[string]Options{
		`--rows "1:2:0"`: {Rows: "1:2:0"}, `--channels "a"`: {Channels: "a"}, `--rows "..."`: {Rows: "..."},
		`--select "...,..."`: {Select: "...,..."}, "3 indices": {Select: "0,0,0"}, "index 3 is out of range for 3 sensors": {Channels: "3"},
		"picks none of the 4 snapshots": {Rows: "9:"}, "none of the 3 entries": {Select: ":,2:1"},
		"--sensor-axis -3": {SensorAxis: new(-3)}, "--var": {Var: "x"}, "--columns": {Columns: []string{"x"}},
	} {
		_, _, err := readAll(pipe(c16(noise(12), 4, 3)), o)
		if wantError(t, err, want); !fault.IsUsage(err) {
			t.Errorf("%q is not bad usage", err)
		}
	}
	for want, o := range map[string]Options{"needs --sensors": {DType: "ci8"}, "ci16_le": {DType: "ci16", Sensors: 1}, "cu8": {DType: "int16", Sensors: 1}} {
		_, _, err := readAll(pipe(make([]byte, 8)), o)
		if wantError(t, err, want); !fault.IsUsage(err) {
			t.Errorf("%q is not bad usage", err)
		}
	}
}

func TestReadMatrixLeavesTextUnread(t *testing.T) {
	in := pipe([]byte("0 0 1\n"))
	_, err := ReadMatrix(in, "")
	if rest, _ := io.ReadAll(in); !errors.Is(err, ErrUnknownFormat) || string(rest) != "0 0 1\n" {
		t.Errorf("error %v, and %q left", err, rest)
	}
}

func TestMemoryDoesNotGrowWithTheCapture(t *testing.T) {
	const rows, sensors = 1 << 19, 16
	in := seekable(t, npyFile("<c8", true, make([]byte, 8*rows*sensors), rows, sensors))
	defer in.Close()
	dst := make([]complex64, 1000*sensors)
	used := allocated(func() {
		r, err := Open(in, Options{})
		check(t, err)
		for err == nil {
			_, err = r.Read64(dst)
		}
		if err != io.EOF {
			t.Error(err)
		}
	})
	if used > 4<<20 {
		t.Errorf("allocated %d bytes to read 64 MiB", used)
	}
}

func FuzzOpen(f *testing.F) {
	for _, c := range badInputs(f) {
		if len(c.file) < 4000 && !bytes.HasPrefix(c.file, []byte("PAR1")) {
			f.Add(c.file, c.o.Select, c.o.Rows, 0)
		}
	}
	f.Add(npyFile("<i2", true, make([]byte, 96), 4, 3, 2, 2), "::-1,...", "3,1:", 1)
	f.Add(wavFile(1, 24, 2, 12, make([]byte, 12)), "", "", 0)
	f.Add(append(pack[int32](le, []complex128{50, 2, 1, 1, 2}, re), "x\x00abcd"...), "", "", 0)
	f.Add(written(f, NPZ, Layout{Rows: 2, Columns: 2, Meta: `{"rate":1}`}, noise(4)), "", "", 0)
	f.Fuzz(func(t *testing.T, file []byte, cut, rows string, sensorAxis int) {
		o := Options{Select: cut, Rows: rows}
		if sensorAxis != 0 {
			o.SensorAxis = &sensorAxis
		}
		x, info, err := readAll(pipe(file), o)
		if err == nil && info.Snapshots >= 0 && len(x) != info.Snapshots*info.Sensors {
			t.Errorf("%d values from %+v", len(x), info)
		}
		in := pipe(file)
		defer in.Close()
		if m, err := ReadMatrix(in, ""); (m == nil) == (err == nil) {
			t.Errorf("ReadMatrix gives %v and %v", m, err)
		}
	})
}
