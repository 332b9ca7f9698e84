package beam

import (
	"fmt"
	"slices"

	"bfkit/internal/scene"
	"bfkit/internal/units"
	"bfkit/spiked"
)

// What auto may choose.
const (
	choiceModel     = "reconstruct" // the model's beam
	choiceCorrected = "corrected"   // the same, less the leak that the data show
	choiceLoaded    = "self-loaded" // delay-and-sum, less that leak
)

// auto is the model's beam where the model fits. Elsewhere it cancels what that beam,
// or without a geometry delay-and-sum, is seen to leak.
func auto(m *Model, q request) (*design, error) {
	e, err := m.evidence()
	if err != nil {
		return nil, err
	}
	d := &design{measure: e.measure, Beam: Beam{Choice: choiceLoaded, Reason: "there is no geometry to fit a model with"}}
	start := scene.Start{Weights: q.a, Response: q.a, Absent: q.Signal == spiked.Absent}
	if m.settings.Array != nil {
		b, err := e.modelBeam(q, false)
		if err != nil {
			return nil, err
		}
		d.Signal, d.Choice, d.Reason = b.presence(), choiceModel, b.explain()
		if d.weights = b.weights; b.signal.Fits {
			return d, nil
		}
		d.Choice = choiceCorrected
		start.Weights, start.Response, start.Signal, start.Rest = b.weights, b.signal.Response, b.signal.Power*float64(len(q.a)), b.rest
	} else if q.Widen > 0 {
		return nil, detail(ErrNeedsGeometry, "widening the nulls needs the array's geometry")
	}
	canceller, err := e.cleaned()
	if err != nil {
		return nil, err
	}
	var taken float64
	if d.weights, taken = canceller.Cancel(start); e.moments.Hides(d.weights, canceller.Modes) {
		if canceller, err = e.sample(); err != nil {
			return nil, err
		}
		d.weights, taken = canceller.Cancel(start)
	}
	d.Reason += fmt.Sprintf("; cancelling what the beam leaks lowers its output by %.1f dB", units.Decibels(1/(1-taken)))
	return d, nil
}

// reconstruct is the model's beam, whether the model fits or not. It wants every source in the sector.
func reconstruct(m *Model, q request) (*design, error) {
	e, err := m.evidence()
	if err != nil {
		return nil, err
	}
	b, err := e.modelBeam(q, true)
	if err != nil {
		return nil, err
	}
	if !b.signal.Fits {
		m.note(Note{Key: "try-auto", Hint: true, Text: "the fitted sources leave part of the data unexplained, so the model may not fit"})
	}
	return &design{weights: b.weights, measure: e.measure, Beam: Beam{Signal: b.presence()}}, nil
}

// selfLoaded is MVDR on the sample covariance, loaded by half its own output power.
func selfLoaded(m *Model, q request) (*design, error) {
	modes, err := m.modes()
	if err != nil {
		return nil, err
	}
	weights, loading := scene.Canceller{Modes: modes, Snapshots: float64(q.snapshots)}.SelfLoaded(q.a)
	return &design{weights: weights, covariance: modes, loading: loading}, nil
}

// modelBeam is the beam of the fitted model toward a look.
type modelBeam struct {
	model   *scene.Model
	signal  scene.Signal
	weights []complex128
	rest    float64 // the output power that the model expects besides the signal
}

func (e *evidence) modelBeam(q request, all bool) (b modelBeam, err error) {
	if b.model, err = e.model(); err != nil {
		return b, err
	}
	b.signal = b.model.Signal(scene.Look{Direction: q.direction, Sector: q.Sector, All: all, Absent: q.Signal == spiked.Absent})
	b.weights, b.rest, err = b.model.Beam(b.signal, q.Widen)
	return b, err
}

func (b modelBeam) presence() spiked.Signal {
	if b.signal.Source < 0 {
		return spiked.Absent
	}
	return spiked.Present
}

// explain says in plain words what the model holds.
func (b modelBeam) explain() string {
	model := fmt.Sprintf("a model of %d sources", len(b.model.Sources))
	switch len(b.model.Sources) {
	case 0:
		model = "a model of noise alone"
	case 1:
		model = "a model of one source"
	}
	if slices.ContainsFunc(b.model.Sources, func(s scene.Source) bool { return s.Distortion > 0 }) {
		model += " with distorted waves"
	}
	if b.model.Calibrated() {
		model += " on sensors with errors"
	}
	verdict := " fits the data; "
	if !b.signal.Fits {
		verdict = " leaves part of the data unexplained; "
	}
	signal := "the signal is at the look"
	switch {
	case b.signal.Source < 0:
		signal = "it has no source at the look"
	case len(b.signal.Paths) > 0:
		signal = fmt.Sprintf("the signal arrives by %d paths", len(b.signal.Paths)+1)
	case b.signal.Offset >= 0.05:
		signal = fmt.Sprintf("the signal is %.1f° from the look", b.signal.Offset)
	}
	return model + verdict + signal
}
