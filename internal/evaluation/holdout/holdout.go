// Package holdout scores beams on snapshots that were held out of their training.
//
// A recording has no known signal to measure, so a test signal is injected into the
// training snapshots. The beam's SINR is what it passes of that signal, over what
// it passes of the held-out snapshots, which are as they were recorded.
package holdout

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"bfkit/internal/linalg"
	"bfkit/internal/sim"
)

// Fold is one division of snapshots into a training set and a held-out set.
type Fold struct {
	Train, Held [][]complex128
	Outlier     []bool // which of Held to leave out of mean powers; nil for none
}

// Training returns a copy of the training snapshots, one a row.
func (f Fold) Training() *mat.CDense {
	return mat.NewCDense(len(f.Train), len(f.Train[0]), slices.Concat(f.Train...))
}

// Inject returns a copy of the training snapshots, with a Gaussian source of the
// given power and steering vector a added.
func (f Fold) Inject(a []complex128, power float64, random *rand.Rand) *mat.CDense {
	x := f.Training()
	for j := range f.Train {
		cmplxs.AddScaled(linalg.Row(x, j), complex(math.Sqrt(power), 0)*sim.Gaussian(random), a)
	}
	return x
}

// Folds are scored together. Their methods take one vector for each fold.
type Folds []Fold

// Output returns h[k]ᴴx for each held-out snapshot x of each fold k, in order.
func (folds Folds) Output(h [][]complex128) (y []complex128) {
	for k, f := range folds {
		for _, x := range f.Held {
			y = append(y, cmplxs.Dot(h[k], x))
		}
	}
	return y
}

// Inliers returns a copy of an Output for each fold, without its outliers and NaNs.
func (folds Folds) Inliers(y []complex128) [][]complex128 {
	inliers := make([][]complex128, len(folds))
	for k, f := range folds {
		for j, v := range y[:len(f.Held)] {
			if !linalg.NotFinite(v) && (f.Outlier == nil || !f.Outlier[j]) {
				inliers[k] = append(inliers[k], v)
			}
		}
		y = y[len(f.Held):]
	}
	return inliers
}

// MeanPower returns the mean of |y|² over the Inliers of an Output.
func (folds Folds) MeanPower(y []complex128) float64 {
	all := slices.Concat(folds.Inliers(y)...)
	return linalg.Energy(all) / float64(len(all))
}

// PowerError returns the standard error of MeanPower, as a share of it. It nears 1 where
// one snapshot holds most of the power.
func (folds Folds) PowerError(y []complex128) float64 {
	var powers []float64
	for _, v := range slices.Concat(folds.Inliers(y)...) {
		powers = append(powers, linalg.AbsSquared(v))
	}
	mean, deviation := stat.PopMeanStdDev(powers, nil)
	return stat.StdErr(deviation, float64(len(powers))) / mean
}

// SINR returns, as a ratio, the output SINR of the weights h for a test signal with
// steering vectors a:
//
//	power·mean|hᴴa|² / mean|hᴴx|²,
//
// where both means are over the held-out snapshots x.
func (folds Folds) SINR(h, a [][]complex128, power float64) float64 {
	var gain float64
	for k, f := range folds {
		gain += float64(len(f.Held)) * linalg.AbsSquared(cmplxs.Dot(h[k], a[k]))
	}
	y := folds.Output(h)
	return power * gain / float64(len(y)) / folds.MeanPower(y)
}
