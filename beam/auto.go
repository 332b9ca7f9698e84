package beam

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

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
	d := &design{measure: e.measure, Beam: Beam{Signal: spiked.Present, Choice: choiceLoaded, Reason: "there is no geometry to fit a model with"}}
	start := scene.Start{Weights: q.a, Response: q.a, Absent: q.Signal == spiked.Absent}
	if start.Absent {
		d.Signal = spiked.Absent
	}
	fits := false
	if m.settings.Array != nil {
		b, err := e.modelBeam(q, false)
		if err != nil {
			return nil, err
		}
		d.Signal, d.Choice, d.Reason = b.presence(), choiceModel, b.explain()
		d.weights, fits = b.weights, b.signal.Fits
		start.Weights, start.Response, start.Signal, start.Rest = b.weights, b.signal.Response, b.signal.Power*float64(len(q.a)), b.rest
		if !fits {
			d.Choice = choiceCorrected
		}
	} else if q.Widen > 0 {
		return nil, detail(ErrNeedsGeometry, "widening the nulls needs the array's geometry")
	}
	if !fits {
		var taken float64
		if d.weights, taken, err = e.cancel(start); err != nil {
			return nil, err
		}
		d.Reason += fmt.Sprintf("; cancelling what the beam leaks lowers its output by %.1f dB", units.Decibels(1/(1-taken)))
	}
	das := cmplxs.ScaleTo(make([]complex128, len(q.a)), 1/cmplxs.Dot(start.Response, q.a), q.a)
	if share := e.judge.Guard(d.weights, das); share > 0 {
		d.Reason += fmt.Sprintf("; it is quieter %.0f %% of the way back to delay-and-sum", 100*share)
	}
	return d, nil
}

// cancel removes the leak that the cleaned covariance shows or, if that hides some, the sample covariance.
func (e *evidence) cancel(start scene.Start) (h []complex128, taken float64, err error) {
	canceller, err := e.cleaned()
	if err != nil {
		return nil, 0, err
	}
	if h, taken = canceller.Cancel(start); e.judge.Hides(h) {
		if canceller, err = e.sample(); err == nil {
			h, taken = canceller.Cancel(start)
		}
	}
	return h, taken, err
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
