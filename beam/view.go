package beam

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"bfkit/baselines"
	"bfkit/scatter"
	"bfkit/spiked"
)

// view is a scatter and its spikes in the space where beams are designed.
type view struct {
	space     *space
	scatter   *mat.CDense
	snapshots int // how many independent snapshots the scatter is worth
	bulk      *spiked.Bulk
	spikes    *spiked.Spikes // nil in a bare view, until they are found
}

// floor returns the mean noise eigenvalue: the noise power in the scatter's units.
func (v *view) floor() float64 { return v.spikes.Noise * v.bulk.Mean() }

// independent returns how many snapshots, weighted alike, would measure the sources as well.
func (v *view) independent() float64 { return float64(v.snapshots) * v.bulk.Efficiency() }

// newView returns the bare view.
func (m *Model) newView() (*view, error) {
	r, err := m.scatter()
	if err != nil {
		return nil, err
	}
	if sensors, _ := r.Scatter.Dims(); r.Snapshots < 1 || len(liveSensors(r.Scatter)) == 0 {
		return nil, fmt.Errorf("%w: all %d sensors are silent", scatter.ErrNoData, sensors)
	}
	s, err := m.newSpace(r.Scatter)
	if err != nil {
		return nil, err
	}
	v := &view{space: s, scatter: s.matrix(r.Scatter), snapshots: s.effectiveSnapshots(r.Snapshots)}
	v.bulk = spiked.NewBulk(len(s.kept), v.snapshots, r.U, r.Tau)
	return v, nil
}

// findSpikes completes the bare view.
func (m *Model) findSpikes() (*view, error) {
	v, err := m.bareView()
	if err != nil {
		return nil, err
	}
	if m.stored != nil {
		v.spikes, err = v.space.trimSpikes(m.stored)
		return v, err
	}
	o := spiked.Options{Noise: m.settings.Noise}
	if sources := m.settings.Sources; sources != nil {
		o.Sources, o.FixedSources = *sources, true
	}
	v.spikes, err = spiked.Estimate(v.scatter, v.bulk, o)
	if err != nil {
		return nil, err
	}
	if found := len(v.spikes.T); o.FixedSources && found < o.Sources {
		m.note(Note{Key: "dropped-spikes", Text: fmt.Sprintf(
			"%d sources were asked for, but only %d stand above the noise; the others are dropped from the spikes", o.Sources, found)})
	}
	if o.Noise == 0 && v.floor() < noiseFree*v.spikes.Eigenvalues[0] {
		m.note(Note{Key: "noise-free", Text: "the data hold no measurable noise; regularised with a floor at the level of rounding"})
	}
	return v, nil
}

// noiseFree is the noise floor, relative to the largest eigenvalue, below which
// it is mere rounding.
const noiseFree = 2e-14

// decompose returns all the modes of the scatter. Directions that the data never
// visit are given the noise floor, or a beam would put all its weight in them.
func (m *Model) decompose() (baselines.Modes, error) {
	v, err := m.view()
	if err != nil {
		return baselines.Modes{}, err
	}
	modes, err := baselines.Decompose(v.scatter)
	if len(modes.Values) < len(v.space.kept) && v.snapshots >= len(v.space.kept) {
		modes.Floor = max(modes.Floor, v.floor())
	}
	return modes, err
}
