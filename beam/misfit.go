package beam

import (
	"fmt"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/baselines"
	"bfkit/internal/linalg"
	"bfkit/internal/scene"
	"bfkit/spiked"
)

// noteMisfit notes a cell that the spiked model does not fit.
func (m *Model) noteMisfit(v *view) {
	spikes, why := len(v.spikes.T), ""
	switch {
	case m.noted("try-auto"):
		return
	case v.space.averaged() || m.settings.Sources != nil:
		return // the eigenvalues are not those that the tests were made for
	case scene.Eigenvalues{Values: v.spikes.Eigenvalues, Snapshots: v.snapshots, Bulk: v.bulk}.Coloured(spikes):
		why = "the noise floor is not white"
	case scene.Crowded(spikes, len(v.space.kept)):
		why = fmt.Sprintf("%d spikes are many for %d sensors", spikes, len(v.space.kept))
	default:
		return
	}
	m.note(Note{Key: "try-auto", Hint: true, Text: why + ", so the spiked model may not fit"})
}

// noteCancelling warns if the spiked beam h has under half the output of the self-loaded
// beam, which removes all that it can without harm to a source near the look. Only a
// beam that amplifies white noise can do that.
func (m *Model) noteCancelling(q request, h []complex128) {
	count := len(q.spikes.T)
	if count == 0 || q.Signal == spiked.Absent || linalg.Energy(h) < 1.5 || m.noted("cancelling") {
		return
	}
	modes := baselines.Modes{Values: q.spikes.Eigenvalues[:count], Vectors: q.spikes.Eigenvectors, Floor: q.floor()}
	output := func(h []complex128) float64 { return real(cmplxs.Dot(h, linalg.MulVec(q.scatter, linalg.Plain, h))) }
	if safe, _ := (scene.Canceller{Modes: modes, Snapshots: q.independent()}).SelfLoaded(q.a); 2*output(h) < output(safe) {
		m.note(Note{Key: "cancelling", Text: "the spiked beam is likely to be cancelling the signal: " +
			"it removes over half the power of what arrives from close to the look"})
	}
}
