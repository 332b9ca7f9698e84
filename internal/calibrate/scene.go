package calibrate

import (
	"math"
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
}

// FromScene fits sources, and the errors of the sensors of a, to the covariance of so many
// snapshots. Its Gains are nil if it finds no source. They hold an unknown tilt, which
// turns every source alike; the fit takes the one that leaves the errors smallest.
func FromScene(covariance *mat.CDense, snapshots float64, a *array.Array) (Fitted, error) {
	model, err := scene.Fit(covariance, snapshots, scene.Options{Array: a, Calibrate: true})
	if err != nil || len(model.Sources) == 0 || !model.Calibrated() {
		return Fitted{}, err
	}
	f := Fitted{Fits: model.Fits()}
	f.Gains = make([]complex128, len(a.Positions))
	sensors, floor, precision := float64(len(f.Gains)), slices.Sorted(slices.Values(model.Floor))[len(f.Gains)/2], 0.0
	for k, s := range model.Sources {
		// A sensor that is out of place has another phase toward each source.
		weight := 1 / (Variance(sensors*s.Power/floor, sensors, snapshots) + s.Distortion + leastVariance)
		cmplxs.AddScaled(f.Gains, complex(weight, 0), model.Gains(s.Direction))
		f.Waves, precision = append(f.Waves, model.Wave(k, a)), precision+weight
	}
	f.Variance = 1 / precision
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
