package sigmf

import (
	"archive/tar"
	"bytes"
	"fmt"
	"io"
	"log"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func section(s string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(s), 0, int64(len(s)))
}

const chunked = `{"global": {"core:datatype": "ci8", "core:num_channels": 1.0, "core:offset": 100, "core:trailing_bytes": 1}, "captures": [
	{"core:sample_start": 100, "core:header_bytes": 3, "core:frequency": 1e9},
	{"core:sample_start": 101, "core:frequency": 1e9},
	{"core:sample_start": 102, "core:header_bytes": 1, "core:frequency": 2e9}]}`

func TestSamplesLeaveOutHeaders(t *testing.T) {
	m, err := ReadMeta(strings.NewReader("\ufeff" + chunked))
	if err != nil || m.Channels != 1 || !slices.Equal(m.Frequencies, []float64{1e9, 2e9}) {
		t.Fatalf("%+v, error %v", m, err)
	}
	samples, err := m.Samples(section("---abcd-ef."), 2)
	if err != nil {
		t.Fatal(err)
	}
	if err := iotest.TestReader(samples, []byte("abcdef")); err != nil {
		t.Error(err)
	}
	if _, err := m.Samples(section("---abcd."), 2); err == nil {
		t.Error("a cut dataset is accepted")
	}
}

func TestBadMeta(t *testing.T) {
	for want, fields := range map[string]string{
		"0 channels": `"core:num_channels": 0`, "not a file beside it": `"core:dataset": "../x"`,
		"no samples": `"core:metadata_only": true`, "damaged": `"core:sample_rate": "fast"`, "-1 trailing": `"core:trailing_bytes": -1`,
	} {
		_, err := ReadMeta(strings.NewReader(`{"global": {"core:datatype": "ci8", ` + fields + `}}`))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func FuzzReadMeta(f *testing.F) {
	f.Add(chunked, "---abcd-ef.")
	f.Add(`{"global": {"core:datatype": "ci8", "spatial:channel_index": 1}, "captures": [{`+trio+`}]}`, "ab")
	f.Fuzz(func(t *testing.T, meta, dataset string) {
		m, err := ReadMeta(strings.NewReader(meta))
		if err != nil {
			return
		}
		if samples, err := m.Samples(section(dataset), 2); err == nil {
			wantWhole(t, samples)
		}
	})
}

func wantWhole(t *testing.T, s *io.SectionReader) {
	if n, err := io.Copy(io.Discard, s); err != nil || n != s.Size() {
		t.Errorf("%d bytes of %d, error %v", n, s.Size(), err)
	}
}

func FuzzRecordings(f *testing.F) {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for _, name := range []string{"a/a" + MetaExt, "a/a" + DataExt} {
		if err := w.WriteHeader(&tar.Header{Name: name, Size: 2}); err != nil {
			f.Fatal(err)
		}
		fmt.Fprint(w, "{}")
	}
	f.Add(b.String())
	f.Fuzz(func(t *testing.T, archive string) {
		recordings, _ := Recordings(section(archive))
		for _, r := range recordings {
			wantWhole(t, r.Meta)
			wantWhole(t, r.Data)
		}
	})
}

func Example() {
	m, err := ReadMeta(strings.NewReader(`{"global": {"core:datatype": "ci16_le", "core:num_channels": 4, "core:sample_rate": 2e6}}`))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Channels, "channels of", m.DataType, "at", m.Rate, "Hz")
	// Output: 4 channels of ci16_le at 2e+06 Hz
}

func TestMetaInUTF16(t *testing.T) {
	text := []byte{0xff, 0xfe}
	for _, c := range []byte(`{"global": {"core:datatype": "ci16_le", "core:num_channels": 4}}`) {
		text = append(text, c, 0)
	}
	if meta, err := ReadMeta(strings.NewReader(string(text))); err != nil || meta.Channels != 4 {
		t.Errorf("got %+v, %v", meta, err)
	}
}
