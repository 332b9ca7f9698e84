package evaluation

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"bfkit/baselines"
	"bfkit/beam"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/scene"
	"bfkit/spiked"
)

const (
	// mainLobe is the response of delay-and-sum, 6 dB down, that bounds its main lobe.
	mainLobe = 0.25
	// strongSource is the SINR from which a source needs no geometry to be told from noise.
	strongSource = 10
)

// wantedSource is the signal that a capture itself holds for a look.
type wantedSource struct {
	response []complex128 // reflections included, at the norm of the look's steering vector
	noise    float64      // the rest of auto's output, for unit gain on response, if it leaks no more than the model expects
	leaks    int          // the other sources that the beam may leak, since no model explains them
}

// fitScene returns the model that auto works from, on the sensors as they are. It is nil without a geometry.
func fitScene(moments *beam.Moments, s beam.Settings) (*scene.Model, error) {
	if s.Array == nil {
		return nil, nil
	}
	return scene.Fit(moments.Cleaned, moments.Independent, scene.Options{Array: s.Array, Sources: s.Sources, Noise: s.Noise})
}

// explained reports whether the model fits with few sources. Many could fit almost any data.
func (d diagnosis) explained() bool { return d.scene.Fits() && !d.scene.Crowded() }

// noiseScale returns the factor from the noise of the cleaned covariance C, which the model
// is fitted to, to that of the sample covariance S. It is the median of eᴴSe/λ over the modes of C.
func noiseScale(moments *beam.Moments) (float64, error) {
	modes, err := baselines.Decompose(moments.Cleaned)
	if err != nil {
		return 0, err
	}
	inModes := linalg.Mul(modes.Vectors, linalg.Adjoint, linalg.Mul(moments.Sample, linalg.Plain, modes.Vectors, linalg.Plain), linalg.Plain)
	ratios := make([]float64, len(modes.Values))
	for i, value := range modes.Values {
		ratios[i] = real(inModes.At(i, i)) / value
	}
	return results.Median(ratios), nil
}

// findSource returns the source that auto takes for the signal, or nil if there is none.
// It also reports whether a strong source in the main lobe is taken for an interferer.
func (d diagnosis) findSource(look beam.Look, o beam.Options) (source *wantedSource, neighbour bool, err error) {
	signal := d.scene.Signal(scene.Look{Direction: look.Direction, Sector: o.Sector, Absent: o.Signal == spiked.Absent})
	sensors, floor := float64(d.live()), results.Median(d.scene.Floor)
	for k, s := range d.scene.Sources {
		wanted := k == signal.Source || slices.Contains(signal.Paths, k)
		inBeam := Response(s.Response, look.Steering) > mainLobe*linalg.Energy(look.Steering)
		neighbour = neighbour || inBeam && !wanted && sensors*s.Power > strongSource*floor && Response(s.Response, signal.Response) < 2*mainLobe
	}
	if signal.Source < 0 {
		return nil, neighbour, nil
	}
	_, rest, err := d.scene.Beam(signal, 0)
	source = &wantedSource{response: slices.Clone(signal.Response), noise: rest * d.noiseScale / linalg.Energy(look.Steering)}
	cmplxs.ScaleReal(cmplxs.Norm(look.Steering, 2), source.response)
	if !signal.Fits {
		source.leaks = max(0, len(d.spikes.T)-1)
	}
	return source, neighbour, err
}

// strongOutput is findSource without a geometry. There is a source if the output power of
// auto's beams h, which pass the look unchanged, is far more than the noise would give.
func (d diagnosis) strongOutput(look beam.Look, h [][]complex128, power float64) *wantedSource {
	gains := make([]float64, len(h))
	for k := range h {
		gains[k] = linalg.Energy(h[k])
	}
	noise := d.spikes.Noise * d.bulk.Quiet() * floats.Sum(gains) / float64(len(h))
	if !(power > strongSource*noise) {
		return nil
	}
	return &wantedSource{response: look.Steering, noise: noise, leaks: max(0, len(d.spikes.T)-1)}
}
