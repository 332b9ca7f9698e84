package beam

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/baselines"
	"bfkit/scatter"
	"bfkit/spiked"
)

// Settings says how data become a scatter and spikes. Zero values are the defaults.
type Settings struct {
	Scatter scatter.Options
	Sources *int    // the number of spikes; nil counts them
	Noise   float64 // the noise power; 0 estimates it

	NoiseScatter   *mat.CDense // N×N scatter of a noise-only recording, to whiten by
	NoiseSnapshots int         // how many snapshots it was made from

	ForwardBackward bool // average each snapshot with its mirror image
	Subarray        int  // sensors in a subarray of spatial smoothing; 0 is none

	Array *array.Array // nil if only steering vectors are known
}

// Note is something about the data that the user should know.
type Note struct {
	Key  string // the same for every note of its kind
	Text string
	Hint bool // it is advice, and no warning
}

// Model is one block of narrowband data. It computes what it is asked for once, and is
// for use from one goroutine.
type Model struct {
	settings  Settings
	snapshots *mat.CDense // nil if only a scatter is known
	notes     *[]Note     // shared with the sample model

	scatter  func() (*scatter.Result, error)
	view     func() (*view, error)
	modes    func() (baselines.Modes, error)
	moments  func() (*Moments, error)
	evidence func() (*evidence, error)
	stored   *spiked.Spikes // from a file, or nil
	sample   *Model         // the same data under the sample covariance

	validated *baselines.CrossValidation // see validation
}

// FromSnapshots returns the model of x, one finite snapshot a row. Rows that
// are all zero are left out.
func FromSnapshots(x *mat.CDense, s Settings) *Model {
	m := newModel(s, func() (*scatter.Result, error) { return scatter.Estimate(x, s.Scatter) })
	m.snapshots = x
	return m
}

// FromScatter returns the model of a scatter made by s.Scatter.Estimator.
// Zeros in U are padding, and empty U and Tau stand for all ones.
func FromScatter(r *scatter.Result, s Settings) *Model {
	return newModel(s, func() (*scatter.Result, error) { return r, nil })
}

// FromSpikes is FromScatter with the spikes that Model.Spikes gave for s.
func FromSpikes(r *scatter.Result, sp *spiked.Spikes, s Settings) *Model {
	m := FromScatter(r, s)
	m.stored = sp
	return m
}

func newModel(s Settings, estimate func() (*scatter.Result, error)) *Model {
	m := &Model{settings: s, notes: new([]Note), scatter: sync.OnceValues(estimate)}
	m.view = sync.OnceValues(m.newView)
	m.moments = sync.OnceValues(m.measure)
	m.evidence = sync.OnceValues(m.newEvidence)
	m.modes = sync.OnceValues(m.decompose)
	return m
}

// Scatter returns the plain scatter of the data, before any whitening,
// averaging or smoothing. The caller must not change it.
func (m *Model) Scatter() (*scatter.Result, error) { return m.scatter() }

// Spikes returns the spikes as files store them: with N eigenvalues and N rows,
// padded with zeros for sensors that take no part. The caller must not change them.
func (m *Model) Spikes() (*spiked.Spikes, error) {
	v, err := m.view()
	if err != nil {
		return nil, err
	}
	return v.space.padSpikes(v.spikes), nil
}

// Notes returns the notes gathered so far, one for each key. Those on the
// scatter itself are in its Dead and Regularised.
func (m *Model) Notes() []Note { return slices.Clone(*m.notes) }

func (m *Model) note(n Note) {
	if !slices.ContainsFunc(*m.notes, func(old Note) bool { return old.Key == n.Key }) {
		*m.notes = append(*m.notes, n)
	}
}

// sampleModel returns the model of the same data under the sample covariance.
func (m *Model) sampleModel(name string) (*Model, error) {
	if m.settings.Scatter.Estimator == scatter.SCM {
		return m, nil
	}
	if m.sample != nil {
		return m.sample, nil
	}
	s := m.settings
	if s.Scatter = (scatter.Options{Estimator: scatter.SCM}); m.snapshots != nil {
		m.sample = FromSnapshots(m.snapshots, s)
	} else {
		moments, err := m.moments()
		if err != nil {
			return nil, err
		}
		if moments == nil {
			return nil, cannotRun(ErrNeedsSampleCovariance, "%s needs the sample covariance, and has only a robust scatter", name)
		}
		robust, _ := m.scatter()
		m.sample = FromScatter(&scatter.Result{Scatter: moments.Sample, Gamma: 1, Snapshots: robust.Snapshots, Dead: robust.Dead}, s)
	}
	m.sample.notes = m.notes
	return m.sample, nil
}
