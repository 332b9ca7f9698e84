package capture

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	gowav "github.com/tphakala/go-wav"
	"github.com/tphakala/go-wav/pcm"

	"bfkit/io/npy"
)

func TestEveryFormReadsTheSame(t *testing.T) {
	const n, sensors = 6001, 6 // over the size at which a pipe is seen whole
	x := noise(n * sensors)
	xT := transpose(x, sensors)
	record := func(fields string, payload []byte) []byte {
		return npyText(fmt.Sprintf("{'descr': [%s], 'fortran_order': False, 'shape': (%d, %d)}", fields, n, sensors), payload)
	}
	var padded []byte
	for _, z := range x {
		padded = append(append(padded, byte(imag(z)), 0xff), pack[int16](be, []complex128{z}, re)...)
	}
	scalar := npyFile("<f8", false, make([]byte, 8))
	meta := sigmfMeta("ci16_le", sensors, "")
	forms := map[string]struct {
		file []byte
		o    Options
	}{
		"complex128":         {file: c16(x, n, sensors)},
		"complex64":          {file: npyFile("<c8", false, pack[float32](le, x, reIm), n, sensors)},
		"big-endian":         {file: npyFile(">c16", false, pack[float64](be, x, reIm), n, sensors)},
		"Fortran":            {file: npyFile("<c8", true, pack[float32](le, xT, reIm), n, sensors)},
		"transposed":         {c16(xT, sensors, n), Options{SensorAxis: new(0)}},
		"settled by N":       {c16(xT, sensors, n), Options{WantSensors: sensors}},
		"transposed Fortran": {npyFile("<c16", true, pack[float64](le, x, reIm), sensors, n), Options{SensorAxis: new(-2)}},
		"leading axis of 1":  {file: c16(x, 1, n, sensors)},
		"I/Q int8":           {file: npyFile("|i1", false, pack[int8](le, x, reIm), n, sensors, 2)},
		"I/Q uint16":         {file: npyFile(">u2", false, pack[uint16](be, x, reIm), n, sensors, 2)},
		"I/Q uint32":         {file: npyFile("<u4", false, pack[uint32](le, x, reIm), n, sensors, 2)},
		"I/Q uint64":         {file: npyFile("=u8", false, pack[uint64](le, x, reIm), n, sensors, 2)},
		"I/Q int64":          {npyFile("<i8", false, pack[int64](le, x, reIm), n, sensors, 2), Options{SensorAxis: new(-2)}},
		"Q/I":                {npyFile("<i4", false, pack[int32](le, x, imRe), n, sensors, 2), Options{QFirst: true}},
		"Q/I reversed":       {npyFile("<i2", false, pack[int16](le, x, imRe), n, sensors, 2), Options{Select: "...,::-1"}},
		"I/Q Fortran":        {file: npyFile("<i2", true, append(pack[int16](le, xT, re), pack[int16](le, xT, im)...), n, sensors, 2)},
		"record i q":         {file: record("('I', '<i2'), ('Q', '<i2')", pack[int16](le, x, reIm))},
		"record r i":         {file: record("('r', '<f4'), ('i', '<f4')", pack[float32](le, x, reIm))},
		"record i r":         {file: record("('i', '<f4'), ('r', '<f4')", pack[float32](le, x, imRe))},
		"record q i":         {file: record("('adc_q', '<i2'), ('adc_i', '<i2')", pack[int16](le, x, imRe))},
		"record padded":      {file: record("('imag', '|u1'), ('', '|V1'), ('real', '>i2')", padded)},
		"npz":                {file: zipFile(t, zip.Store, map[string][]byte{"fs.npy": scalar, "x.npy": c16(x, n, sensors)})},
		"npz Fortran":        {file: zipFile(t, zip.Store, map[string][]byte{"x.npy": npyFile("<c8", true, pack[float32](le, xT, reIm), n, sensors)})},
		"npz deflated":       {file: zipFile(t, zip.Deflate, map[string][]byte{"t.npy": c16(x[:n], n), "x.npy": c16(x, n, sensors)})},
		"npz --var": {
			zipFile(t, zip.Deflate, map[string][]byte{"a.npy": c16(x, n, sensors), "b.npy": c16(xT, sensors, n)}),
			Options{Var: "b", SensorAxis: new(0)},
		},
		"parquet": {file: written(t, Parquet, Layout{Rows: n, Columns: sensors}, x)},
		"parquet transposed": {
			written(t, Parquet, Layout{Rows: sensors, Columns: 40, Single: true}, transpose(x[:40*sensors], sensors)),
			Options{SensorAxis: new(0), Rows: ":40"},
		},
		"MAT v4": {file: slices.Concat(
			pack[int32](le, []complex128{0, n, sensors, 1, 2}, re), []byte("x\x00"), pack[float64](le, xT, re), pack[float64](le, xT, im))},
		"raw":           {pack[int16](le, x, reIm), Options{DType: "ci16_le", Sensors: sensors}},
		"raw cu8":       {pack[uint8](le, x, reIm), Options{DType: "cu8", WantSensors: sensors}},
		"raw Q first":   {pack[float32](be, x, imRe), Options{DType: "cf32_be", Sensors: sensors, QFirst: true}},
		"SigMF archive": {file: tarFile(t, map[string][]byte{"a/a.sigmf-meta": meta, "a/a.sigmf-data": pack[int16](le, x, reIm)})},
	}
	for name, form := range forms {
		t.Run(name, func(t *testing.T) {
			want := x
			if form.o.Rows != "" {
				want = x[:40*sensors]
			}
			if info := wantCapture(t, form.file, form.o, want, sensors); info.Real || info.Warnings != nil {
				t.Errorf("Real = %v, Warnings = %q", info.Real, info.Warnings)
			}
			in := seekable(t, form.file)
			defer in.Close()
			r, err := Open(in, form.o)
			check(t, err)
			defer r.Close()
			_, err = r.Read(make([]complex128, 3*sensors))
			check(t, err)
			for _, rows := range []int{n, n + 1} {
				check(t, r.Rewind())
				got, err := drain(r.Read64, sensors, rows)
				if err != nil || !slices.Equal(got, want) {
					t.Errorf("Read64 after Rewind differs, error %v", err)
				}
			}
		})
	}
}

func TestPipesStream(t *testing.T) {
	x := noise(4 * 20000)
	pcm := pack[int16](le, x, re)
	for name, c := range map[string]struct {
		file      []byte
		o         Options
		snapshots int
	}{
		"npy":          {c16(x, 20000, 4), Options{}, 20000},
		"npy picked":   {c16(x, 20000, 4), Options{Rows: "5:100:2,200", Channels: "3,0"}, 49},
		"npy cube":     {c16(x, 5000, 4, 4), Options{Select: ":,:,3"}, 5000},
		"raw":          {pcm, Options{DType: "ri16_le", Sensors: 4}, -1},
		"raw picked":   {pcm, Options{DType: "ri16_le", Sensors: 4, Channels: "2,1"}, -1},
		"WAV":          {wavFile(1, 16, 4, uint32(len(pcm)), pcm), Options{}, -1}, // another file may follow
		"WAV streamed": {wavFile(1, 16, 4, 0xffffffff, pcm), Options{Channels: "::-1"}, -1},
		"WAV from SoX": {wavFile(1, 16, 5, 0x7ffff000/10*10, pcm), Options{}, -1},
		"WAV of 0":     {wavFile(1, 16, 4, 0, pcm), Options{}, -1},
	} {
		t.Run(name, func(t *testing.T) {
			r, err := Open(pipe(c.file), c.o)
			check(t, err)
			defer r.Close()
			if r.CanRewind() || r.Snapshots != c.snapshots {
				t.Errorf("CanRewind = %v and Snapshots = %d, want false and %d", r.CanRewind(), r.Snapshots, c.snapshots)
			}
			got, err := drain(r.Read, r.Sensors, 1000)
			check(t, err)
			wantCapture(t, c.file, c.o, got, r.Sensors)
			wantError(t, r.Rewind(), "pipe")
		})
	}
}

func TestRowsFromTheEndOfARawPipe(t *testing.T) {
	x := noise(2 * 20000)
	wantCapture(t, pack[int16](le, x, reIm), Options{DType: "ci16_le", Sensors: 2, Rows: "-3:"}, x[len(x)-6:], 2)
}

func TestWAVIsScaled(t *testing.T) {
	want := []complex128{-1, -0.5, 0, 0.25, 0.5, -0.125}
	for _, c := range []pcm.Config{
		{BitDepth: 8}, {BitDepth: 16}, {BitDepth: 24}, {BitDepth: 32}, {BitDepth: 24, RF64: pcm.RF64Always},
		{BitDepth: 32, Format: gowav.SampleFormatFloat}, {BitDepth: 64, Format: gowav.SampleFormatFloat},
	} {
		var data []byte
		for _, z := range want {
			data = append(data, le.AppendUint32(nil, uint32(int32(real(z)*(1<<31))))[4-min(c.BitDepth/8, 4):]...)
			if c.BitDepth == 8 {
				data[len(data)-1] += 128
			}
		}
		if c.Format == gowav.SampleFormatFloat {
			data = map[int][]byte{32: pack[float32](le, want, re), 64: pack[float64](le, want, re)}[c.BitDepth]
		}
		var file bytes.Buffer
		c.SampleRate, c.Channels = 44100, 3
		check(t, pcm.EncodeInterleaved(&file, c, data))
		info := wantCapture(t, append(file.Bytes(), "LIST\x04\x00\x00\x00INFO"...), Options{}, want, 3)
		single := c.BitDepth <= 24 || c.BitDepth == 32 && c.Format == gowav.SampleFormatFloat
		if !info.Real || info.Rate != 44100 || info.Single != single || info.Warnings != nil {
			t.Errorf("%d bits: %+v", c.BitDepth, info)
		}
	}
	const muLaw = 7
	wantCapture(t, wavFile(muLaw, 8, 2, 2, []byte{0xff, 0x80}), Options{}, []complex128{0, 32124.0 / 32768}, 2)
}

func TestWAVWithAStaleHeaderWarns(t *testing.T) {
	_, info, err := readAll(seekable(t, wavFile(1, 16, 2, 400, make([]byte, 4000))), Options{})
	if err != nil || len(info.Warnings) != 1 || !strings.Contains(info.Warnings[0], "3600 trailing bytes") {
		t.Errorf("warnings %q, error %v", info.Warnings, err)
	}
}

func TestSigMFByEitherName(t *testing.T) {
	x := noise(20)
	samples := pack[int16](be, x, reIm)
	dir := t.TempDir()
	meta := save(t, dir, "a.sigmf-meta", sigmfMeta("ci16_be", 2,
		`{"core:sample_start": 0, "core:header_bytes": 3, "core:frequency": 9e8}, {"core:sample_start": 4, "core:header_bytes": 5}`))
	_, _, err := readAll(openPath(t, meta), Options{})
	wantError(t, err, "a.sigmf-data", "one folder")

	data := save(t, dir, "a.sigmf-data", slices.Concat([]byte("abc"), samples[:32], []byte("defgh"), samples[32:]))
	for _, path := range []string{meta, data} {
		got, info, err := readAll(openPath(t, path), Options{})
		if err != nil || !slices.Equal(got, x) || info.Rate != 2e6 || info.Frequency != 9e8 || info.Format != "sigmf" {
			t.Errorf("%s: %v, %+v, error %v", path, got, info, err)
		}
	}

	save(t, dir, "b.bin", append(samples, "end"...))
	meta = save(t, dir, "b.sigmf-meta", []byte(`{"global": {"core:datatype": "ci16_be", "core:dataset": "b.bin", "core:trailing_bytes": 3}}`))
	got, info, err := readAll(openPath(t, meta), Options{Sensors: 4})
	if err != nil || !slices.Equal(got, x) || info.Sensors != 4 || info.Warnings != nil {
		t.Errorf("%v, %+v, error %v", got, info, err)
	}
}

func TestReadMatrix(t *testing.T) {
	x := noise(6)
	fortran := npyFile(">c8", true, pack[float32](be, transpose(x, 3), reIm), 2, 3)
	record := append(npy.Header{Fields: []npy.Field{{Name: "q", Descr: "<i2"}, {Name: "i", Descr: "<i2"}}, Shape: []int{2, 3}}.Bytes(), pack[int16](le, x, imRe)...)
	v4 := slices.Concat(pack[int32](le, []complex128{30, 2, 3, 1, 2}, re), []byte("R\x00"), pack[int16](le, transpose(x, 3), re), pack[int16](le, transpose(x, 3), im))
	for i, file := range [][]byte{c16(x, 2, 3), fortran, record, v4, zipFile(t, zip.Deflate, map[string][]byte{"R.npy": fortran}), c16(x, 6)} {
		m, err := ReadMatrix(pipe(file), "R")
		check(t, err)
		if raw := m.RawCMatrix(); !slices.Equal(raw.Data, x) || raw.Rows != 2-i/5 {
			t.Errorf("file %d: %+v", i, raw)
		}
	}
	_, err := ReadMatrix(pipe(c16(x, 1, 2, 3)), "")
	wantError(t, err, "x: ", "(1, 2, 3)")
	_, err = ReadMatrix(pipe(bulky(c16(x, 4000, 4000))), "")
	wantError(t, err, "cut short")
}
