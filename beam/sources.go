package beam

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/scene"
	"bfkit/scatter"
)

// Source is a source of the model that auto fits to a scene.
type Source struct {
	// Direction is in front of a line, and above a plane.
	array.Direction
	// Power is that in a delay-and-sum beam toward it: N times that at one sensor.
	Power float64
	// Steering is its unit steering vector. Unlike Direction, it holds its range and speed too.
	Steering []complex128
	// Blur is the variance of its place, in squared radians of RMS phase over the sensors.
	Blur float64
}

// Sources returns the sources that explain the data by maximum likelihood, the strongest
// first, and the median noise power of a sensor. It needs Settings.Array. With
// Settings.NoiseScatter, the powers are those of the whitened data.
func (m *Model) Sources() (sources []Source, noise float64, err error) {
	if m.settings.Array == nil {
		return nil, 0, detail(ErrNeedsGeometry, "finding sources needs the array's geometry")
	}
	e, err := m.evidence()
	if err != nil {
		return nil, 0, err
	}
	fitted, err := e.model()
	if err != nil {
		return nil, 0, err
	}
	sources = m.sourcesOf(fitted, fitted.MeanPowers(e.moments.Sample), e.moments.Independent)
	if err := m.sharpen(sources); err != nil {
		return nil, 0, err
	}
	slices.SortStableFunc(sources, func(a, b Source) int { return cmp.Compare(b.Power, a.Power) })
	if !fitted.Fits() || fitted.Crowded() || slices.ContainsFunc(fitted.Sources, isSpread) {
		m.note(Note{Key: "model-misfit", Hint: true, Text: "a few point sources in noise do not explain all of the data, so weak peaks of the model may be false, and power that is spread is not shown"})
	}
	return sources, medianFloor(fitted), nil
}

// sourcesOf returns the part of each fitted source, of the powers given, that is a wave. One
// that is mostly distortion stands for a spread of power, and is left out if there are better.
func (m *Model) sourcesOf(fitted *scene.Model, powers []float64, snapshots float64) (sources []Source) {
	better := slices.ContainsFunc(fitted.Sources, func(s scene.Source) bool { return !isSpread(s) })
	for k, s := range fitted.Sources {
		if s.Distortion < 1 && !(better && isSpread(s)) {
			power := powers[k] * (1 - s.Distortion) * float64(len(fitted.Floor))
			sources = append(sources, Source{s.Direction, power, fitted.Wave(k, m.settings.Array), fitted.Blur(k)})
		}
	}
	return withoutTwins(sources, medianFloor(fitted), snapshots)
}

func isSpread(s scene.Source) bool { return s.Distortion >= 0.5 }

func medianFloor(fitted *scene.Model) float64 {
	return slices.Sorted(slices.Values(fitted.Floor))[len(fitted.Floor)/2]
}

// mismatch returns the squared sine between the steering vectors of two sources.
func (s Source) mismatch(o Source) float64 {
	return 1 - linalg.AbsSquared(cmplxs.Dot(s.Steering, o.Steering))
}

// withoutTwins joins sources so close that so many snapshots cannot show them to be two. A
// fit may settle with such a pair, which serves a beam as well as one source. The evidence
// for a pair is n·(x − log(1 + x)), where x is its second eigenvalue over the noise.
func withoutTwins(all []Source, noise, snapshots float64) (sources []Source) {
	const evidence, near = 9, 0.1
	for _, s := range all {
		at := slices.IndexFunc(sources, func(o Source) bool {
			x := s.mismatch(o) * s.Power * o.Power / (s.Power + o.Power) / noise
			return s.mismatch(o) < near && snapshots*(x-math.Log1p(x)) < evidence
		})
		if at < 0 {
			sources = append(sources, s)
			continue
		}
		o := &sources[at]
		ratio := s.Power / o.Power
		cmplxs.AddScaled(o.Steering, cmplx.Rect(ratio, cmplx.Phase(cmplxs.Dot(s.Steering, o.Steering))), s.Steering)
		o.Steering, _ = unit(o.Steering)
		o.Direction, o.Power, o.Blur = array.Toward(r3.Add(o.Unit(), r3.Scale(ratio, s.Unit()))), o.Power+s.Power, min(o.Blur, s.Blur)
	}
	return sources
}

// sharpen moves each source to where the same fit to the robust scatter has it, if that
// agrees and is surer. In heavy-tailed noise the quiet snapshots say most about a place,
// and that scatter favours them. It hides a pulsed source, so it gives no powers.
func (m *Model) sharpen(sources []Source) error {
	const agreement = 16 // the squared distance of two places over their variance: 4σ
	if len(sources) == 0 || m.settings.Scatter.Estimator == scatter.SCM {
		return nil
	}
	v, _ := m.bareView() // which the sources came from
	robust, err := scene.Fit(v.scatter, v.independent(), scene.Options{
		Array: v.space.geometry(m.settings.Array), Whitener: v.space.whitener, Sources: new(len(sources)),
	})
	if err != nil {
		return err
	}
	var powers []float64
	for _, s := range robust.Sources {
		powers = append(powers, s.Power)
	}
	others := m.sourcesOf(robust, powers, v.independent())
	if len(others) < len(sources) { // one that is missing would pull at the rest
		return nil
	}
	for k, s := range sources {
		nearest := slices.MinFunc(others, func(a, b Source) int { return cmp.Compare(s.mismatch(a), s.mismatch(b)) })
		if nearest.Blur < s.Blur && s.mismatch(nearest) < agreement*s.Blur {
			sources[k], sources[k].Power = nearest, s.Power
		}
	}
	return nil
}
