package sim

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/frontend/stft"
)

// FrameSize is the length of the frames from which a time series is built. It
// is long beside the delays across an array, so that a phase in each bin stands
// for a delay.
const FrameSize = 2048

// Series draws a time series, a frame at a time. In each bin the snapshots are
// those of a narrowband scene, except that textures, bursts and pulses span all
// the bins of a frame. It has no Offset or TimeCorrelation.
type Series struct {
	*Generator
	bins        []Scene
	emitted     [][][]complex128
	synthesiser *stft.Synthesiser
	frames      int
	interferers int // in the bins that have any
}

// StartSeries begins a time series of s.Snapshots samples. bins holds the scene
// in each bin of stft.Whole(FrameSize, real), with its own array and sources.
func (s Scene) StartSeries(seed uint64, real bool, bins []Scene) *Series {
	w := &Series{Generator: s.Start(seed, 0)}
	w.synthesiser = stft.NewSynthesiser(stft.Whole(FrameSize, real), len(w.Errors.Gains))
	for _, bin := range bins {
		w.interferers = max(w.interferers, len(bin.Interferers))
		bin = bin.displaced(w.Errors)
		w.bins, w.emitted = append(w.bins, bin), append(w.emitted, bin.emitters(w.Errors))
	}
	return w
}

// Next returns the next rows of samples, and none at the end.
func (w *Series) Next() []complex128 {
	n := len(w.Errors.Gains)
	var rows []complex128
	for len(rows) == 0 && w.drawn < w.scene.Snapshots {
		_ = w.synthesiser.Next(w.frame(), func(some []complex128) error {
			rows = append(rows, some...)
			return nil // and Next has no errors of its own
		})
		rows = rows[:min(len(rows), (w.scene.Snapshots-w.drawn)*n)]
		w.drawn += len(rows) / n
	}
	return rows
}

// frame draws one snapshot for each bin.
func (w *Series) frame() [][]complex128 {
	tau, burst := w.texture(), w.random.Float64() < w.scene.BurstRate
	moment := float64(w.frames) * FrameSize / 2 / float64(w.scene.Snapshots)
	w.frames++
	pulses := w.scene.pulses(w.interferers, w.random)
	spectrum := make([][]complex128, len(w.bins))
	for b, scene := range w.bins {
		x := make([]complex128, len(w.Errors.Gains))
		w.noise(x, func() float64 { return tau })
		w.addSources(x, scene, w.emitted[b], pulses[:min(len(pulses), len(scene.Interferers))], moment)
		if burst {
			w.addBurst(x)
		}
		// Independent frames add in power, where those of an analysis add in amplitude.
		cmplxs.ScaleReal(math.Sqrt2, x)
		spectrum[b] = x
	}
	return spectrum
}
