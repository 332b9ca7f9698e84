package calibrate

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"bfkit/internal/linalg"
)

const (
	// toneWidth is the RMS bandwidth, in bins, under which a source is a tone. A
	// tone leaks into the bins beside its own, where it has none of their phase.
	toneWidth = 1.5
	// leastVariance keeps the weights of noise-free estimates finite.
	leastVariance = 1e-18
)

// Calibration gives sensor i the response Gains[i]·exp(−j2πf·Delays[i]) at the frequency f.
type Calibration struct {
	Gains  []complex128 // of mean square 1 over the live sensors, and with a real sum
	Delays []float64    // of mean 0; nil if the estimates span no band
	Error  float64      // the standard error of a response
}

// At returns the responses at a frequency.
func (c Calibration) At(frequency float64) []complex128 {
	responses := slices.Clone(c.Gains)
	for i, delay := range c.Delays {
		responses[i] *= cmplx.Rect(1, -2*math.Pi*frequency*delay)
	}
	return responses
}

// Join fits one calibration to estimates whose frequencies are multiples of width apart.
// Each has a common factor of its own. One that the fit does not suit, as where another
// source took over a bin, gets little weight.
func Join(estimates []Estimate, width float64) Calibration {
	j := newJoint(estimates, width)
	if len(estimates) == 1 || math.Sqrt(stat.PopVariance(j.offsets, j.precisions)) < toneWidth*width {
		best := floats.MaxIdx(j.precisions)
		return Calibration{Gains: levelled(j.gains[best]), Error: math.Sqrt(estimates[best].Variance)}
	}
	sensors := len(j.gains[0])
	c := Calibration{Gains: make([]complex128, sensors), Delays: make([]float64, sensors)}
	// At first the phases are referred to the strongest sensor.
	power := make([]float64, sensors)
	for _, gains := range j.gains {
		for i, g := range gains {
			power[i] += math.Log(linalg.AbsSquared(g) + leastVariance)
		}
	}
	c.Gains[floats.MaxIdx(power)] = 1
	for round := range rounds {
		j.align(c, round > 0)
		for i := range sensors {
			c.Gains[i], c.Delays[i] = j.fit(i)
		}
	}
	j.align(c, true)
	return j.finish(c)
}

// joint holds the estimates as they are fitted.
type joint struct {
	gains               [][]complex128 // of each estimate, of mean square 1
	offsets             []float64      // of their frequencies from the lowest
	precisions, weights []float64
	lowest, width       float64
	transform           *fourier.CmplxFFT
}

func newJoint(estimates []Estimate, width float64) *joint {
	j := &joint{width: width, lowest: slices.MinFunc(estimates, func(a, b Estimate) int { return cmp.Compare(a.Frequency, b.Frequency) }).Frequency}
	for _, e := range estimates {
		j.gains, j.offsets = append(j.gains, levelled(e.Gains)), append(j.offsets, e.Frequency-j.lowest)
		j.precisions = append(j.precisions, 1/(e.Variance+leastVariance))
	}
	j.weights = make([]float64, len(estimates))
	return j
}

// align turns each estimate's common phase to suit c, and weighs it by its variance
// and, if c is a fit, by its distance from c.
func (j *joint) align(c Calibration, fitted bool) {
	misses := slices.Repeat([]float64{1}, len(j.gains))
	for k, gains := range j.gains {
		model := c.At(j.offsets[k])
		cmplxs.Scale(cmplx.Rect(1, cmplx.Phase(cmplxs.Dot(gains, model))), gains)
		if fitted {
			misses[k] = math.Pow(cmplxs.Distance(gains, model, 2), 2) / float64(len(gains))
		}
	}
	usual := slices.Sorted(slices.Values(misses))[len(misses)/2]
	for k, miss := range misses {
		j.weights[k] = 1 / (1/j.precisions[k] + miss + usual)
	}
}

// fit returns the gain at the lowest frequency and the delay that suit a sensor best. The
// delay maximises |Σ w·g·exp(j2πfτ)|: a transform finds its lobe, and Newton's steps the top.
func (j *joint) fit(sensor int) (gain complex128, delay float64) {
	if j.transform == nil {
		const oversampling = 4
		j.transform = fourier.NewCmplxFFT(oversampling << int(math.Ceil(math.Log2(slices.Max(j.offsets)/j.width+1))))
	}
	lags := make([]complex128, j.transform.Len())
	for k, offset := range j.offsets {
		lags[int(math.Round(offset/j.width))] += complex(j.weights[k], 0) * j.gains[k][sensor]
	}
	j.transform.Sequence(lags, lags)
	delay = j.transform.Freq(cmplxs.MaxAbsIdx(lags)) / j.width
	middle := stat.Mean(j.offsets, j.weights)
	for step := 0; ; step++ {
		var sum, slope, bend complex128
		for k, offset := range j.offsets {
			turn := 2 * math.Pi * (offset - middle)
			term := j.gains[k][sensor] * cmplx.Rect(j.weights[k], turn*delay)
			sum, slope, bend = sum+term, slope+term*complex(0, turn), bend+term*complex(turn*turn, 0)
		}
		curvature := real(bend*cmplx.Conj(sum)) - linalg.AbsSquared(slope)
		if step == rounds/2 || curvature <= 0 {
			return sum * cmplx.Rect(1/floats.Sum(j.weights), 2*math.Pi*middle*delay), delay
		}
		delay += real(slope*cmplx.Conj(sum)) / curvature
	}
}

// finish refers c to the mean delay and to 0 Hz.
func (j *joint) finish(c Calibration) Calibration {
	live := make([]float64, len(c.Gains))
	for i, g := range c.Gains {
		if g != 0 {
			live[i] = 1
		}
	}
	mean := stat.Mean(c.Delays, live)
	for i := range c.Delays {
		c.Delays[i] = (c.Delays[i] - mean) * live[i]
	}
	c.Gains = levelled(c.At(-j.lowest))
	// A weight counts its estimate's variance about three times over.
	c.Error = math.Sqrt(1 / floats.Sum(j.weights) / 3)
	return c
}

// levelled returns a copy of gains with a real sum, and a mean square of 1 over those that are not 0.
func levelled(gains []complex128) []complex128 {
	gains = slices.Clone(gains)
	live := float64(cmplxs.Count(linalg.NotZero, gains))
	cmplxs.Scale(cmplx.Rect(math.Sqrt(live)/cmplxs.Norm(gains, 2), -cmplx.Phase(cmplxs.Sum(gains))), gains)
	return gains
}
