package cube

import (
	"math/cmplx"
	"slices"

	"bfkit/internal/frontend/fft"
)

// Spread says how a compression ties each range bin to those a lag away. Both
// lists start with 1 at lag 0, and are 0 past their end.
type Spread struct {
	// Sidelobes bounds a point target's amplitude, over that in its strongest
	// bin, wherever it lies between bins.
	Sidelobes []float64
	// Correlation is the modulus of that of white noise.
	Correlation []float64
	// Fade counts the last bins, for which a matched filter has only part of an echo.
	Fade int
}

// Sidelobe returns the bound on a target's amplitude at a lag of either sign.
// Whatever the compression, a target may lie midway between two bins.
func (s Spread) Sidelobe(lag int) float64 {
	switch lag = max(lag, -lag); {
	case lag <= 1:
		return 1
	case lag < len(s.Sidelobes):
		return s.Sidelobes[lag]
	}
	return 0
}

// Extent returns the lag beyond which a target's sidelobes are 60 dB down. Those
// that wrap round from the other end of the range do not count.
func (s Spread) Extent() int {
	lag := 0
	for s.Sidelobe(lag+1) > 1e-3 && s.Sidelobe(lag+1) <= s.Sidelobe(lag) {
		lag++
	}
	return lag
}

// CorrelationAt returns the correlation at a lag of either sign.
func (s Spread) CorrelationAt(lag int) float64 {
	switch lag = max(lag, -lag); {
	case lag == 0:
		return 1
	case lag < len(s.Correlation):
		return s.Correlation[lag]
	}
	return 0
}

// Resolution returns the least lag at which two bins are nearly independent:
// their powers have a correlation under 0.07.
func (s Spread) Resolution() int {
	lag := 1
	for s.CorrelationAt(lag) > 0.26 {
		lag++
	}
	return lag
}

// windowSpread returns the spread over the first bins of a transform under the window.
func windowSpread(window []float64, bins int) Spread {
	n := len(window)
	b := fft.NewPlan(2 * n).NewBuffer()
	halfBins := func(weight func(w float64) float64) []float64 {
		b.Load(nil, nil)
		for i, w := range window {
			b.Set(i, complex(weight(w), 0))
		}
		b.Forward()
		return moduli(b, n+1)
	}
	response, noise := halfBins(func(w float64) float64 { return w }), halfBins(func(w float64) float64 { return w * w })
	sidelobes := envelope(response)
	s := Spread{Sidelobes: make([]float64, bins), Correlation: make([]float64, bins)}
	for lag := range bins {
		around := min(lag, n-lag) // the bins lie on a circle
		s.Sidelobes[lag], s.Correlation[lag] = sidelobes[around], noise[2*around]/noise[0]
	}
	return s
}

func moduli(b *fft.Buffer, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = cmplx.Abs(b.At(i))
	}
	return values
}

// envelope returns Spread.Sidelobes for a response given at every half bin. The
// worst case is a target half a bin from its strongest bin, toward the lag.
func envelope(response []float64) []float64 {
	response = slices.Clone(response)
	for i := len(response) - 2; i >= 0; i-- {
		response[i] = max(response[i], response[i+1])
	}
	bound := []float64{1}
	for i := 1; i < len(response); i += 2 {
		bound = append(bound, response[i]/response[1])
	}
	return bound
}
