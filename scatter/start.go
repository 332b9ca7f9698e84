package scatter

import (
	"math"

	"bfkit/internal/linalg"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// sample is a small share of a long capture's rows, from all along it. Its
// estimate costs a fraction of a pass, and saves the first few.
type sample struct {
	rows   *mat.CDense
	stride int
}

// newSample returns an empty sample, or nil if the capture is too short to gain from one.
func newSample(rows, sensors int) *sample {
	count := min(rows/16, 1<<20/sensors)
	if count < max(256, 8*sensors) {
		return nil
	}
	return &sample{mat.NewCDense(count, sensors, nil), rows / count}
}

// take copies the sample's rows that lie in a part: one from each stride, at a
// place that varies so as not to lock on to a periodic signal.
func (s *sample) take(part *part) {
	raw, end := s.rows.RawCMatrix(), part.first+part.raw.Rows
	for k := part.first / s.stride; k < raw.Rows && k*s.stride < end; k++ {
		_, place := math.Modf(float64(k) * math.Phi)
		if j := k*s.stride + int(place*float64(s.stride)); j >= part.first && j < end {
			copy(raw.Data[k*raw.Stride:], part.row(j-part.first))
		}
	}
}

// startingFactor returns the first L for solveByPasses, given the factor from
// chooseBasis. It needs the survey's p.U and p.Tau.
func (p *problem) startingFactor(factor *triangle) *mat.CDense {
	if l := p.sampleFactor(); l != nil {
		return l
	}
	// Scale the rough scatter to the data, taking each snapshot's power as a guess at its d_j.
	w := newWeight(p.options, p.view.dim, 0)
	scale := w.balance(p.Tau, p.Snapshots, 1/typical(p.Tau))
	l := factor.Lower()
	scaleBy(l, 1/math.Sqrt(scale)/math.Sqrt(floats.Dot(p.U, p.Tau)))
	return l
}

// sampleFactor returns the factor of the sample's scatter, or nil if that is not to be trusted.
func (p *problem) sampleFactor() *mat.CDense {
	if p.sample == nil || p.view.projection != nil {
		return nil
	}
	o := p.options
	o.Tol, o.MaxIter, o.Progress = 0.02, 15, nil
	r, err := Estimate(p.sample.rows, o)
	if err != nil || r.Regularised != "" {
		return nil
	}
	live := p.liveSensors()
	z := mat.NewCDense(len(live), len(live), nil)
	for i, a := range live {
		for j, b := range live {
			z.Set(i, j, r.Scatter.At(a, b))
		}
	}
	c, err := linalg.NewCholesky(z)
	if err != nil {
		return nil
	}
	return c.Lower()
}
