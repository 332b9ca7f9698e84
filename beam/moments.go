package beam

import (
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/scene"
	"bfkit/scatter"
)

// Moments is what auto, reconstruct and the methods of the sample covariance need of
// the snapshots. A robust scatter will not do for them, since it hides what is rare.
type Moments struct {
	// Sample is the sample covariance.
	Sample *mat.CDense
	// Cleaned is the covariance with bursts weighted down, and with a correlation
	// from one snapshot to the next undone. A rare interferer that recurs stays in it.
	Cleaned *mat.CDense
	// Independent is how many independent Gaussian snapshots Cleaned is worth.
	Independent float64
	// Correlation is the size of that which was undone, from 0 to 1.
	Correlation float64
}

// MeasureStream returns exactly what Model.Moments would, for a capture that need not
// fit in memory. It reads the capture three times, or more if its snapshots are correlated.
func MeasureStream(src scatter.Source) (*Moments, error) {
	moments, err := scene.MeasureStream(src)
	return (*Moments)(moments), err
}

// Moments returns those of the plain data, before any whitening, averaging or
// smoothing. They are nil if the model has only a scatter. The caller must not change them.
func (m *Model) Moments() (*Moments, error) { return m.moments() }

// UseMoments gives a model of a scatter the moments of the same snapshots, so that
// it makes the beams that they would. get is called at most once, when they are needed.
func (m *Model) UseMoments(get func() (*Moments, error)) {
	m.measure, m.measured = get, lazy[*Moments]{}
}

// newMoments returns the moments that the model was given, or those of its snapshots, or nil.
func (m *Model) newMoments() (*Moments, error) {
	if m.measure != nil {
		return m.measure()
	}
	if m.snapshots == nil {
		return nil, nil
	}
	moments, err := scene.Measure(m.snapshots)
	return (*Moments)(moments), err
}
