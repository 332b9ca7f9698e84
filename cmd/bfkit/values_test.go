package main

import (
	"math"
	"slices"
	"testing"
)

func TestListsAndRanges(t *testing.T) {
	for text, want := range map[string][]float64{
		"30":            {30},
		"-5, 010,1e1":   {-5, 10, 10},
		"0:0.1:0.3,7":   {0, 0.1, 0.2, 0.3, 7},
		"10:-5:-1":      {10, 5, 0},
		"":              nil,
		"1,,2":          nil,
		"0:10":          nil,
		"-90:90:1":      nil,
		"0:0:1":         nil,
		"5:1:0":         nil,
		"0x10":          nil,
		"inf":           nil,
		"400":           nil,
		"0:0.000001:90": nil,
	} {
		if got, err := azimuths(text); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]int64{"64": 64 << 20, "1.5G": 3 << 29, "2 MiB": 2 << 20, "10kb": 10 << 10, "9B": 9, "MB": 0, "-1M": 0, "1mm": 0} {
		if got, err := byteSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v", text, got, err)
		}
	}
}

func FuzzValues(f *testing.F) {
	for _, seed := range []string{"-90:1:90", "1,2", "300:3400", "1e308:1e308:-1e308", "2GB"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if list, err := azimuths(text); err == nil && (len(list) == 0 || slices.ContainsFunc(list, func(v float64) bool { return !(math.Abs(v) <= 360.001) })) {
			t.Errorf("azimuths: got %v", list)
		}
		if ends, err := band(text); err == nil && !(len(ends) == 2 && ends[0] <= ends[1]) {
			t.Errorf("band: got %v", ends)
		}
		if size, err := byteSize(text); err == nil && size < 1 {
			t.Errorf("size: got %d", size)
		}
	})
}
