package resample

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// The filter is a sinc under a Kaiser window. In samples and cycles of the lower of
// the two rates, it is flat up to 0.45, and stops all from 0.5 on by about 100 dB.
const (
	halfWidth = 66
	cutoff    = 0.475
	beta      = 10.2

	tableSteps = 1024    // points of the table in a sample
	phaseSteps = 1 << 20 // a position is rounded to one of so many in a sample
	maxCached  = 1 << 17 // taps
)

// table holds the filter from its centre outwards.
var table = sync.OnceValue(func() []float64 {
	h := make([]float64, halfWidth*tableSteps+2)
	h[0] = besselI0(beta)
	for i := 1; i < halfWidth*tableSteps; i++ {
		t := float64(i) / tableSteps
		angle, edge := 2*math.Pi*cutoff*t, t/halfWidth
		h[i] = math.Sin(angle) / angle * besselI0(beta*math.Sqrt(1-edge*edge))
	}
	return h
})

// besselI0 is the modified Bessel function Σ ((x/2)^k / k!)².
func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-17*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

// kernel gives the taps for any position between two input samples. Where the rates
// are in a simple ratio the same few positions recur, so their taps are kept.
type kernel struct {
	stretch float64 // input samples in a sample of the lower rate
	reach   int     // input samples on each side
	cache   map[int][]float64
	spare   []float64
}

func newKernel(step float64) *kernel {
	stretch := max(step, 1)
	return &kernel{stretch: stretch, reach: int(math.Ceil(halfWidth * stretch)), cache: map[int][]float64{}}
}

// taps returns the weights of the input samples from 1−reach to reach, for an output
// at phase/phaseSteps. They add up to 1, and are valid until the next call.
func (k *kernel) taps(phase int) []float64 {
	if taps := k.cache[phase]; taps != nil {
		return taps
	}
	taps, h := k.spare, table()
	if taps == nil {
		taps = make([]float64, 2*k.reach)
	}
	for j := range taps {
		at := min(math.Abs(float64(j+1-k.reach)-float64(phase)/phaseSteps)/k.stretch, halfWidth) * tableSteps
		i := int(at)
		taps[j] = h[i] + (at-float64(i))*(h[i+1]-h[i])
	}
	floats.Scale(1/floats.Sum(taps), taps)
	if k.spare = taps; len(k.cache)*len(taps) < maxCached {
		k.cache[phase], k.spare = taps, nil
	}
	return taps
}
