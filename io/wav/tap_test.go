package wav

import (
	"bytes"
	"io"
	"testing"
	"testing/iotest"
)

// pcmFile returns a file whose data chunk claims size bytes, after a chunk of odd length.
func pcmFile(channels, bits, width int, guid string, size uint32, data string) []byte {
	format := formatChunk(8000, channels)
	le.PutUint16(format[12:], uint16(channels*width))
	le.PutUint16(format[14:], uint16(bits))
	if guid == "" {
		format = append([]byte{1, 0}, format[2:16]...)
	} else {
		copy(format[24:], guid)
	}
	b := append(appendChunk([]byte("RIFF\xff\xff\xff\xffWAVE"), "JUNK", []byte("fmt  odd!")), 0)
	return append(le.AppendUint32(append(appendChunk(b, "fmt ", format), "data"...), size), data...)
}

func TestContainersAndBFormat(t *testing.T) {
	const data = "twelve bytes"
	for _, c := range []struct {
		bits, width int
		guid        string
	}{{12, 2, ""}, {20, 3, ""}, {20, 4, ""}, {24, 4, ""}, {16, 2, "\x01\x00\x00\x00" + ambisonicGUID}, {32, 4, "\x03\x00\x00\x00" + ambisonicGUID}} {
		r, err := NewReader(bytes.NewReader(pcmFile(12/c.width, c.bits, c.width, c.guid, 12, data)), -1)
		if err != nil {
			t.Fatalf("%+v: %v", c, err)
		}
		if got, err := io.ReadAll(r); err != nil || string(got) != data || r.Bits != 8*c.width || r.Ambisonic != (c.guid != "") || r.Float != (c.bits == 32) {
			t.Errorf("%+v: got %+v and %q, %v", c, r, got, err)
		}
	}
}

func TestAStreamedFileMayEndInAPadByte(t *testing.T) {
	for data, want := range map[string]string{"abcdefghi\x00": "abcdefghi", "abcdef": "abcdef", "abcdefg": "abcdefg"} {
		file := pcmFile(1, 24, 3, "", 0x7fffffff, data)
		for _, size := range []int64{-1, int64(len(file))} {
			r, err := NewReader(iotest.OneByteReader(bytes.NewReader(file)), size)
			if err != nil {
				t.Fatal(err)
			}
			if got, err := io.ReadAll(r); err != nil || string(got) != want || r.Size >= 0 && r.Size != int64(len(want)) {
				t.Errorf("%q in a file of %d: got %q of %d, %v", data, size, got, r.Size, err)
			}
		}
	}
}
