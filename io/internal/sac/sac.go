// Package sac reads the header of a binary SAC file, the format of the Seismic
// Analysis Code, in either byte order. One trace of 32-bit floats follows it.
package sac

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"bfkit/io/internal/rate"
)

// HeaderSize is the number of bytes before the samples.
const HeaderSize = 632

// The places of the header's words: 70 floats, then 40 integers, and then text.
const (
	wordDelta     = 0
	wordBegin     = 5
	wordLatitude  = 31
	wordLongitude = 32
	wordElevation = 33
	wordDepth     = 34
	wordYear      = 70 // and then the day of the year, hour, minute, second and millisecond
	wordVersion   = 76
	wordSamples   = 79
	wordType      = 85
	wordEven      = 105
	wordStation   = 110
)

// The places of the doubles in the footer of version 7.
const (
	footerDelta     = 0
	footerBegin     = 1
	footerLongitude = 18
	footerLatitude  = 19
	footerDoubles   = 22
)

// unset is the value of a field that was never filled in.
const unset = -12345

// Header describes a trace.
type Header struct {
	Samples   int
	BigEndian bool
	Rate      float64   // in hertz
	Start     time.Time // of the first sample; zero if not recorded
	Station   string

	// Latitude and Longitude are in degrees, and Height is the elevation less the
	// depth, in metres. Each is NaN if it is not recorded.
	Latitude, Longitude, Height float64

	// FooterSize is the number of bytes after the samples. Version 7 repeats some
	// fields there in double precision, which Refine takes.
	FooterSize int

	reference time.Time
	begin     float64 // seconds from the reference time to the first sample
}

type words struct {
	bytes []byte
	order binary.ByteOrder
}

func (w words) int(i int) int { return int(int32(w.order.Uint32(w.bytes[4*i:]))) }

func (w words) float(i int) float64 {
	return orNaN(float64(math.Float32frombits(w.order.Uint32(w.bytes[4*i:]))))
}

func orNaN(v float64) float64 {
	if v == unset {
		return math.NaN()
	}
	return v
}

// recognise finds the byte order. The format has no magic number, so a header is
// known by its version and by fields that have only a few values.
func recognise(head []byte) (w words, ok bool) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if w = (words{head, order}); len(head) < HeaderSize {
			break
		}
		version, kind, even, delta := w.int(wordVersion), w.int(wordType), w.int(wordEven), w.float(wordDelta)
		if (version == 6 || version == 7) && (kind >= 1 && kind <= 51 || kind == unset) &&
			(even == 0 || even == 1 || even == unset) && w.int(wordSamples) >= 0 && delta > 1e-15 && delta < 1e15 {
			return w, true
		}
	}
	return w, false
}

// Sniff reports whether head begins a SAC file.
func Sniff(head []byte) bool {
	_, ok := recognise(head)
	return ok
}

// Parse reads the header at the start of head.
func Parse(head []byte) (Header, error) {
	const timeSeries = 1
	w, ok := recognise(head)
	switch {
	case !ok:
		return Header{}, errors.New("not a SAC file")
	case w.int(wordType) != timeSeries && w.int(wordType) != unset:
		return Header{}, fmt.Errorf("this SAC file holds a spectrum or a table (IFTYPE %d), not a time series", w.int(wordType))
	case w.int(wordEven) == 0:
		return Header{}, errors.New("the samples of this SAC file are not evenly spaced (LEVEN is false)")
	}
	h := Header{
		Samples: w.int(wordSamples), BigEndian: w.order == binary.BigEndian, Rate: rate.Roundest(w.float(wordDelta), 0x1p-22),
		Latitude: w.float(wordLatitude), Longitude: w.float(wordLongitude), Height: w.float(wordElevation),
		reference: w.referenceTime(), begin: w.float(wordBegin),
	}
	if depth := w.float(wordDepth); !math.IsNaN(depth) {
		if math.IsNaN(h.Height) {
			h.Height = 0
		}
		h.Height -= depth
	}
	if name := strings.Trim(string(head[4*wordStation:][:8]), " \x00"); name != strconv.Itoa(unset) {
		h.Station = name
	}
	if w.int(wordVersion) == 7 {
		h.FooterSize = 8 * footerDoubles
	}
	h.setStart()
	return h, nil
}

func (w words) referenceTime() time.Time {
	var f [6]int
	for i, most := range [...]int{9999, 366, 24, 60, 60, 999} {
		if f[i] = w.int(wordYear + i); f[i] < 0 || f[i] > most {
			return time.Time{}
		}
	}
	if f[0] < 100 {
		f[0] += 1900
	}
	return time.Date(f[0], time.January, f[1], f[2], f[3], f[4], f[5]*1e6, time.UTC)
}

// setStart sets Start to begin seconds after the reference time. Traces without one
// count from 1970, as in other readers, so that they still line up with each other.
func (h *Header) setStart() {
	reference, begin := h.reference, h.begin
	if reference.IsZero() {
		reference = time.Unix(0, 0).UTC()
	}
	if math.Abs(begin) < 1e9 {
		h.Start = reference.Add(time.Duration(math.Round(begin*1e6)) * time.Microsecond)
	}
}

// Refine takes the more precise fields from the FooterSize bytes after the samples.
func (h *Header) Refine(footer []byte) {
	if h.FooterSize == 0 || len(footer) < h.FooterSize {
		return
	}
	var order binary.ByteOrder = binary.LittleEndian
	if h.BigEndian {
		order = binary.BigEndian
	}
	double := func(i int) float64 { return orNaN(math.Float64frombits(order.Uint64(footer[8*i:]))) }
	// A program that knows only version 6 may have changed the header alone.
	refine := func(coarse *float64, fine float64) {
		if math.Abs(fine-*coarse) <= math.Abs(*coarse)*0x1p-21 {
			*coarse = fine
		}
	}
	if delta := double(footerDelta); delta != float64(float32(delta)) {
		refine(&h.Rate, 1/delta)
	}
	refine(&h.Latitude, double(footerLatitude))
	refine(&h.Longitude, double(footerLongitude))
	refine(&h.begin, double(footerBegin))
	h.setStart()
}
