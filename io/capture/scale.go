package capture

import (
	"math"

	"bfkit/io/internal/sample"
)

// fullScale returns Info.FullScale and Info.Midpoint.
func (a *array) fullScale() (fullScale, midpoint float64) {
	t := a.counts
	if t.Size == 0 && len(a.planes) > 0 {
		t = a.planes[0].typ
	}
	switch {
	case t.Size == 0 || t.Kind == sample.Float:
		return 0, 0
	case t.PCM:
		return 1, 0
	}
	// No converter has over 32 bits: wider integers are only what a program made of its samples.
	fullScale = math.Ldexp(1, 8*min(t.Size, 4)-1)
	if t.Kind == sample.Uint {
		return fullScale, fullScale
	}
	return fullScale, 0
}

// integerClasses are MATLAB's. It stores other classes as integers too, where that loses nothing.
var integerClasses = map[string]sample.Type{
	"int8": {Kind: sample.Int, Size: 1}, "int16": {Kind: sample.Int, Size: 2}, "int32": {Kind: sample.Int, Size: 4}, "int64": {Kind: sample.Int, Size: 8},
	"uint8": {Kind: sample.Uint, Size: 1}, "uint16": {Kind: sample.Uint, Size: 2}, "uint32": {Kind: sample.Uint, Size: 4}, "uint64": {Kind: sample.Uint, Size: 8},
}
