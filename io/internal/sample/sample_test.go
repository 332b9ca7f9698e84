package sample

import (
	"slices"
	"testing"
)

func TestDecodeKeepsSigns(t *testing.T) {
	for _, c := range []struct {
		descr, stored string
		want          float64
	}{
		{"|i1", "\x80", -128}, {"|u1", "\x80", 128}, {">i2", "\xff\xfe", -2}, {"<u2", "\xfe\xff", 65534},
		{"<i4", "\xfe\xff\xff\xff", -2}, {">u4", "\x80\x00\x00\x00", 1 << 31},
		{">i8", "\x80\x00\x00\x00\x00\x00\x00\x00", -1 << 63}, {">u8", "\x80\x00\x00\x00\x00\x00\x00\x00", 1 << 63},
		{">f2", "\xfb\xff", -65504}, {">f2", "\x00\x01", 0x1p-24}, {">f4", "\xbf\xc0\x00\x00", -1.5},
	} {
		typ, err := ParseNumPy(c.descr)
		if err != nil {
			t.Fatal(err)
		}
		got := make([]float64, 3)
		Decode(got, 2, []byte(c.stored+c.stored), typ)
		if !slices.Equal(got, []float64{c.want, 0, c.want}) {
			t.Errorf("%s %q gives %v, want %g", c.descr, c.stored, got, c.want)
		}
	}
}

func TestSigMFNamesMatchNumPy(t *testing.T) {
	for name, descr := range map[string]string{
		"cf32_le": "<c8", "cf64_be": ">c16", "rf32_be": ">f4", "ri32_le": "<i4", "ru16_be": ">u2", "ri8": "|i1", "RU8": "|u1",
	} {
		got, err := ParseSigMF(name)
		if want, _ := ParseNumPy(descr); err != nil || got != want {
			t.Errorf("%s is %v, error %v; want %v", name, got, err, want)
		}
	}
}
