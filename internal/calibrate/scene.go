package calibrate

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/internal/scene"
)

// Fitted is what the model of a scene says of the gains.
type Fitted struct {
	Estimate
	Waves [][]complex128 // the steering vector of each source, for the array as it was given
	Fits  bool           // the model explains the covariance

	distortion float64      // the part of Variance that is from sources that are not quite waves
	shared     []complex128 // the sum of the sources' responses over their waves
}

const (
	// restartDistortion is the distortion from which a fit is tried again.
	restartDistortion = 1e-3
	// doubtfulDistortion is that from which its gains are in doubt, however many bins agree on them.
	doubtfulDistortion = 0.04
)

// Doubtful reports whether the sources and the gains leave much unexplained.
func (f Fitted) Doubtful() bool { return !f.Fits || f.distortion > doubtfulDistortion }

// fromScene fits sources, and the errors of the sensors of a, to the covariance of so many
// snapshots. Its Gains are nil if it finds no source. They hold an unknown tilt, which
// turns every source alike; the fit takes the one that leaves the errors smallest.
func fromScene(covariance *mat.CDense, snapshots float64, a *array.Array) (Fitted, error) {
	f, err := fitScene(covariance, snapshots, a)
	// A fit that starts from no errors takes a large one, such as a reversed polarity, for a
	// distortion of every source. So it starts again from the phases that the sources share.
	for round := 0; round < rounds && err == nil && f.distortion > restartDistortion; round++ {
		start := phasesOf(f.shared)
		next, err := fitScene(withoutPhases(covariance, start), snapshots, a)
		if err != nil || next.Gains == nil || f.Fits && !next.Fits || next.Variance > f.Variance/2 {
			return f, err
		}
		cmplxs.Mul(next.Gains, start)
		cmplxs.Mul(next.shared, start)
		f = next
	}
	return f, err
}

// phasesOf returns v with each element scaled to a modulus of 1.
func phasesOf(v []complex128) []complex128 {
	phases := make([]complex128, len(v))
	for i, z := range v {
		phases[i] = cmplx.Rect(1, cmplx.Phase(z))
	}
	return phases
}

// withoutPhases returns the covariance of the sensors, each divided by its element of phases.
func withoutPhases(covariance *mat.CDense, phases []complex128) *mat.CDense {
	turned := mat.NewCDense(len(phases), len(phases), nil)
	for i, p := range phases {
		for j, q := range phases {
			turned.Set(i, j, covariance.At(i, j)*(cmplx.Conj(p)*q))
		}
	}
	return turned
}

// fitScene is one fit of fromScene, from no errors.
func fitScene(covariance *mat.CDense, snapshots float64, a *array.Array) (Fitted, error) {
	model, err := scene.Fit(covariance, snapshots, scene.Options{Array: a, Calibrate: true})
	if err != nil || len(model.Sources) == 0 || !model.Calibrated() {
		return Fitted{}, err
	}
	f := Fitted{Fits: model.Fits()}
	f.Gains, f.shared = make([]complex128, len(a.Positions)), make([]complex128, len(a.Positions))
	sensors, floor, precision := float64(len(f.Gains)), slices.Sorted(slices.Values(model.Floor))[len(f.Gains)/2], 0.0
	for k, s := range model.Sources {
		// A sensor that is out of place has another phase toward each source.
		weight := 1 / (Variance(sensors*s.Power/floor, sensors, snapshots) + s.Distortion + leastVariance)
		gains, wave := model.Gains(s.Direction), model.Wave(k, a)
		cmplxs.AddScaled(f.Gains, complex(weight, 0), gains)
		own := Over(s.Response, wave)
		cmplxs.AddScaled(f.shared, cmplx.Rect(weight, cmplx.Phase(cmplxs.Dot(own, gains))), own)
		f.Waves, precision, f.distortion = append(f.Waves, wave), precision+weight, f.distortion+weight*s.Distortion
	}
	f.Variance, f.distortion = 1/precision, f.distortion/precision
	if math.IsNaN(f.Variance) {
		return Fitted{}, nil
	}
	return f, nil
}

// Pin removes the tilt, given that a source has the steering vector look. It reports
// whether one is near enough to be it: within the main lobe.
func (f *Fitted) Pin(look []complex128) bool {
	best, wave := MainLobe, []complex128(nil)
	for _, w := range f.Waves {
		if match := Match(w, look); match > best {
			best, wave = match, w
		}
	}
	if wave == nil {
		return false
	}
	tilt := Over(wave, look)
	cmplxs.Mul(f.Gains, tilt)
	for k, w := range f.Waves {
		f.Waves[k] = Over(w, tilt)
	}
	return true
}
