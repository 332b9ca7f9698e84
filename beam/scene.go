package beam

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/baselines"
	"bfkit/internal/scene"
	"bfkit/scatter"
)

// evidence is the moments in the space where beams are designed, and what is found
// from them whatever the look.
type evidence struct {
	judge           *scene.Sample
	moments         scene.Moments
	model           func() (*scene.Model, error)    // needs the array
	sample, cleaned func() (scene.Canceller, error) // on either covariance
}

func (m *Model) newEvidence() (*evidence, error) {
	v, err := m.bareView()
	if err != nil {
		return nil, err
	}
	moments, err := m.moments()
	if err != nil {
		return nil, err
	}
	e := &evidence{}
	if moments != nil {
		e.moments = scene.Moments{
			Sample: v.space.matrix(moments.Sample), Cleaned: v.space.matrix(moments.Cleaned), Correlation: moments.Correlation,
			Independent: float64(v.space.effectiveSnapshots(int(math.Round(moments.Independent)))),
		}
	} else {
		z := hermitian(v.scatter)
		cmplxs.ScaleReal(v.power(), z.RawCMatrix().Data)
		if e.moments = (scene.Moments{Sample: z, Cleaned: z, Independent: v.independent()}); m.settings.Scatter.Estimator != scatter.SCM {
			m.note(Note{Key: "no-moments", Text: "there is only a robust scatter, without the sample covariance and the cleaned one, " +
				"so a rare interferer may not be nulled"})
		}
	}
	e.judge = scene.NewSample(&e.moments)
	e.model = sync.OnceValues(func() (*scene.Model, error) {
		return scene.Fit(e.moments.Cleaned, e.moments.Independent, scene.Options{
			Array: v.space.geometry(m.settings.Array), Whitener: v.space.whitener, Sources: m.settings.Sources, Noise: m.settings.Noise,
		})
	})
	e.sample, e.cleaned = cancellerOf(e.moments.Sample, float64(v.snapshots)), cancellerOf(e.moments.Cleaned, e.moments.Independent)
	return e, nil
}

func cancellerOf(covariance *mat.CDense, snapshots float64) func() (scene.Canceller, error) {
	return sync.OnceValues(func() (scene.Canceller, error) {
		modes, err := baselines.Decompose(covariance)
		return scene.Canceller{Modes: modes, Snapshots: snapshots}, err
	})
}

// measure returns the covariance in whose measure constraints move a beam. Directions
// that the data never visit cost as much as the quietest that they do.
func (e *evidence) measure() (baselines.Modes, error) {
	c, err := e.cleaned()
	if err == nil {
		c.Modes.Floor = c.Modes.Values[len(c.Modes.Values)-1]
	}
	return c.Modes, err
}
