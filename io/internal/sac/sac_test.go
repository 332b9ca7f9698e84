package sac

import (
	"encoding/binary"
	"math"
	"testing"
)

// FuzzParse checks that any header which is accepted has a usable rate and length.
func FuzzParse(f *testing.F) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		head := make([]byte, HeaderSize)
		for word, value := range map[int]uint32{wordDelta: math.Float32bits(0.025), wordVersion: 7, wordSamples: 10, wordType: 1, wordEven: 1} {
			order.PutUint32(head[4*word:], value)
		}
		if h, err := Parse(head); err != nil || h.Rate != 40 {
			f.Fatalf("the seed gives %+v, error %v", h, err)
		}
		f.Add(head, make([]byte, 8*footerDoubles))
	}
	f.Fuzz(func(t *testing.T, head, footer []byte) {
		h, err := Parse(head)
		if err != nil {
			return
		}
		if h.Refine(footer); !Sniff(head) || h.Samples < 0 || !(h.Rate > 0) || math.IsInf(h.Rate, 0) {
			t.Errorf("accepted as %+v", h)
		}
	})
}
