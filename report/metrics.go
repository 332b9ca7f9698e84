package report

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
)

// WhiteNoiseGain returns N·|hᴴa|²/(‖h‖²‖a‖²): how much the beam h raises the SNR
// of a signal with steering vector a over that at one of the N sensors, in white
// noise. Delay-and-sum has the most, N. A beam with far less is fragile.
func WhiteNoiseGain(h, a []complex128) float64 {
	cosine := cmplx.Abs(cmplxs.Dot(h, a)) / cmplxs.Norm(h, 2) / cmplxs.Norm(a, 2)
	return float64(len(a)) * cosine * cosine
}

// PeakSidelobe returns the largest value of a beampattern outside its main lobe,
// or NaN if it has no other lobe. The main lobe is that of the quiescent pattern,
// delay-and-sum's on the same grid: from index look to the first minimum past the
// peak on each side. Judged so, a beam that swells beside the look direction
// does not get a wider main lobe for it.
func PeakSidelobe(pattern, quiescent []float64, look int) float64 {
	peak := math.NaN()
	for _, step := range []int{-1, 1} {
		inside := func(i int) bool { return 0 <= i && i < len(pattern) }
		i := look + step
		for inside(i) && quiescent[i] >= quiescent[i-step] {
			i += step
		}
		for inside(i) && quiescent[i] <= quiescent[i-step] {
			i += step
		}
		for ; inside(i); i += step {
			if pattern[i] > peak || math.IsNaN(peak) {
				peak = pattern[i]
			}
		}
	}
	return peak
}
