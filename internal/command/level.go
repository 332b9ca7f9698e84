package command

import (
	"bfkit/internal/options"
	"bfkit/io/capture"
)

// level brings samples to the full scale of an output. The zero value leaves them as they are.
type level struct {
	midpoint, fullScale float64
	scaled              []complex128
}

// wavLevel maps the range of a capture's integers onto ±1, as a WAV file of them would be read.
func wavLevel(info capture.Info, l options.Layout) level {
	if info.FullScale <= 1 {
		return level{}
	}
	if l.Capture.RemoveMean || !l.Framing().HasZeroHz() { // the offset of unsigned samples is gone already
		return level{fullScale: info.FullScale}
	}
	return level{midpoint: info.Midpoint, fullScale: info.FullScale}
}

// apply returns real rows at the level. They are valid until the next call.
func (l *level) apply(rows []complex128) []complex128 {
	if l.fullScale == 0 {
		return rows
	}
	l.scaled = l.scaled[:0]
	for _, v := range rows {
		l.scaled = append(l.scaled, complex((real(v)-l.midpoint)/l.fullScale, 0))
	}
	return l.scaled
}
