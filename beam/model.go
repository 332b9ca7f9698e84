package beam

import (
	"slices"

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

	estimate   lazy[*scatter.Result]
	measured   lazy[*Moments]
	measure    func() (*Moments, error) // nil measures the snapshots
	bare       lazy[*view]
	spiked     lazy[*view]
	factored   lazy[*factors]
	decomposed lazy[baselines.Modes]
	gathered   lazy[*evidence]

	stored *spiked.Spikes // from a file, or nil
	sample *Model         // the same data under the sample covariance

	validated *baselines.CrossValidation // see validation
}

// lazy is a value that is found when it is first asked for.
type lazy[T any] struct {
	found bool
	value T
	err   error
}

func (l *lazy[T]) get(find func() (T, error)) (T, error) {
	if !l.found {
		l.value, l.err = find()
		l.found = true
	}
	return l.value, l.err
}

func (m *Model) scatter() (*scatter.Result, error) {
	return m.estimate.get(func() (*scatter.Result, error) { return scatter.Estimate(m.snapshots, m.settings.Scatter) })
}

func (m *Model) moments() (*Moments, error)      { return m.measured.get(m.newMoments) }
func (m *Model) bareView() (*view, error)        { return m.bare.get(m.newView) }
func (m *Model) view() (*view, error)            { return m.spiked.get(m.findSpikes) }
func (m *Model) modes() (baselines.Modes, error) { return m.decomposed.get(m.decompose) }
func (m *Model) evidence() (*evidence, error)    { return m.gathered.get(m.newEvidence) }

// FromSnapshots returns the model of x, one finite snapshot a row. Rows that
// are all zero are left out.
func FromSnapshots(x *mat.CDense, s Settings) *Model {
	return &Model{settings: s, snapshots: x, notes: new([]Note)}
}

// FromScatter returns the model of a scatter made by s.Scatter.Estimator.
// Zeros in U are padding, and empty U and Tau stand for all ones.
func FromScatter(r *scatter.Result, s Settings) *Model {
	return &Model{settings: s, estimate: lazy[*scatter.Result]{found: true, value: r}, notes: new([]Note)}
}

// FromSpikes is FromScatter with the spikes that Model.Spikes gave for s.
func FromSpikes(r *scatter.Result, sp *spiked.Spikes, s Settings) *Model {
	m := FromScatter(r, s)
	m.stored = sp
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

func (m *Model) noted(key string) bool {
	return slices.ContainsFunc(*m.notes, func(n Note) bool { return n.Key == key })
}

func (m *Model) note(n Note) {
	if !m.noted(n.Key) {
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
