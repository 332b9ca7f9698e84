package beam

import (
	"fmt"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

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
	case v.coloured(spikes):
		why = "the noise floor is not white"
	case v.crowded(spikes):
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

// colouredUnder reports whether the eigenvalues under the first m vary more than
// those of white noise would.
func (v *view) colouredUnder(m int) bool {
	rest := v.spikes.Eigenvalues[m:]
	size, n := float64(len(rest)), float64(v.snapshots-m)
	mean := floats.Sum(rest) / size
	if n < 1 || mean <= noiseFree*v.spikes.Eigenvalues[0] {
		return false
	}
	variance := 0.0
	for _, value := range rest {
		variance += (value/mean - 1) * (value/mean - 1) / size
	}
	sampling := size / n * v.bulk.Spread()
	// Sources hide the texture of quiet snapshots, so the bulk is known the less, the more there are.
	doubt := 6/n + sampling*(0.05+2*float64(m)/float64(len(v.spikes.Eigenvalues)))
	return variance-sampling > 0.03+doubt
}

// coloured reports whether the noise under m spikes is not white. The top of a
// coloured floor passes for spikes, but they trail into the rest with no step.
func (v *view) coloured(m int) bool {
	values := v.spikes.Eigenvalues
	const trail = 4
	fall := 1.6
	if 4*m > len(values) {
		fall += 48 / float64(len(values)) // a floor that gives this many is steep, the more so on a small array
	}
	if m >= trail && values[m-trail] < fall*values[m] {
		return true
	}
	return v.colouredUnder(m)
}

// crowded reports whether m spikes are too many for the spiked model, which
// takes them to be few beside the sensors.
func (v *view) crowded(m int) bool { return m > 2 && 5*m > 2*len(v.spikes.Eigenvalues) }
