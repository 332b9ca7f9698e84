package frontend

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"bfkit/internal/sys/fault"
)

// maxAlias bounds the ratio of a band-pass signal's frequency to its sample rate.
const maxAlias = 1e6

// bandPass returns f with the bins of a band that lies above half the rate, and that
// sampling has folded down. A transform repeats every FFT bins, so each bin keeps its
// true number, and with it its frequency and the sign of its phase.
func (f Framing) bandPass(name string, low, high float64) (Framing, error) {
	width, half := f.Rate/float64(f.FFT), f.Rate/2
	first, last := math.Ceil(low/width-1e-9), math.Floor(high/width+1e-9)
	edge := (math.Floor(low/half+1e-9) + 1) * half // of the Nyquist zone
	switch {
	case high > maxAlias*f.Rate:
		return f, fault.WithHint(fmt.Errorf("%s: the band reaches %g Hz, over a million times the rate of %g Hz", name, high, f.Rate),
			"if the samples were mixed down, give the carrier with --frequency")
	case f.Real && high > edge*(1+1e-9):
		return f, fault.WithHint(fmt.Errorf("%s: sampling at %g Hz folds the band from %g to %g Hz onto itself at %g Hz", name, f.Rate, low, high, edge),
			"a band above half the rate must lie between two multiples of %g Hz", half)
	case last-first >= float64(f.FFT):
		return f, fault.WithHint(fmt.Errorf("%s: the band from %g to %g Hz is as wide as the rate of %g Hz, or wider", name, low, high, f.Rate), "narrow it, or check --rate")
	case first > last:
		return f, fault.WithHint(fmt.Errorf("%s: no bin lies in the band from %g to %g Hz", name, low, high), "the bins are %g Hz apart", width)
	}
	f.FirstBin, f.Bins = int(first), int(last-first)+1
	if f.Mirrored {
		f.FirstBin = -int(last)
	}
	return f, nil
}

// BandPass reports whether the bins lie above half the rate.
func (f Framing) BandPass() bool {
	return f.FFT > 0 && (f.FirstBin+f.Bins-1 > f.FFT/2 || f.FirstBin < -f.FFT/2)
}

// alias returns the bin of the whole transform onto which sampling folds a bin of the
// band, and whether that holds its complex conjugate.
func (f Framing) alias(bin int) (place int, conjugate bool) {
	k := ((f.FirstBin+bin)%f.FFT + f.FFT) % f.FFT
	switch {
	case !f.Real:
		return (k + f.FFT/2) % f.FFT, false
	case k > f.FFT/2:
		return f.FFT - k, true
	}
	return k, false
}

// unfold returns the bins of the band, given those of the Plan, which it may overwrite.
func (f Framing) unfold(planned [][]complex128) [][]complex128 {
	if !f.BandPass() {
		return planned
	}
	bins := make([][]complex128, f.Bins)
	for b := range bins {
		place, conjugate := f.alias(b)
		if bins[b] = planned[place]; conjugate {
			conjugateAll(bins[b])
		}
	}
	return bins
}

// Fold returns the bins of the Plan, given those of the band.
func (f Framing) Fold(bins [][]complex128) [][]complex128 {
	if !f.BandPass() {
		return bins
	}
	planned := slices.Repeat([][]complex128{make([]complex128, len(bins[0]))}, f.Plan().Bins)
	for b, bin := range bins {
		place, conjugate := f.alias(b)
		if planned[place] = bin; conjugate {
			planned[place] = conjugateAll(slices.Clone(bin))
		}
	}
	return planned
}

func conjugateAll(values []complex128) []complex128 {
	for i, v := range values {
		values[i] = cmplx.Conj(v)
	}
	return values
}
