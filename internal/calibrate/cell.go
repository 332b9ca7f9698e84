package calibrate

import (
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
)

// MainLobe is the Match of two steering vectors at the edge of a beam: half power.
const MainLobe = 0.5

// Covariance is that of so many independent snapshots.
type Covariance struct {
	Matrix    *mat.CDense
	Snapshots float64
}

// Finding is what one cell gives.
type Finding struct {
	Estimate // without Gains if it gives none

	Sourced    bool           // some source stands out of the noise
	Doubtful   bool           // the gains are from a model that leaves much unexplained
	Covariance *mat.CDense    // that they were found from
	Waves      [][]complex128 // the steering vectors of its sources, without those gains
}

// Find estimates the gains of a from one cell, which has a source with the steering vector
// look unless that is nil. A dominant source is measured in whichever of the cell's covariances
// shows it best. A scene is fitted to the last of them, which should be the freest of bursts.
func Find(covariances []Covariance, a *array.Array, look []complex128) (Finding, error) {
	var best Strongest
	var from Covariance
	for _, c := range covariances {
		s, err := Measure(c.Matrix, c.Snapshots)
		if err != nil {
			return Finding{}, err
		}
		if s.Response != nil && (best.Response == nil || s.Variance < best.Variance) {
			best, from = s, c
		}
	}
	if best.Response == nil {
		return Finding{}, nil
	}
	direct := Finding{Sourced: true, Covariance: from.Matrix}
	if look != nil && best.Dominant() {
		// This holds however wrong the gains are. But if they seem far out, and there is
		// a second source, the strongest may not be the one meant.
		direct.Gains, direct.Variance, direct.Waves = Over(best.Response, look), best.Variance, [][]complex128{look}
		if best.Rival == 0 || Match(best.Response, look) > MainLobe {
			return direct, nil
		}
	}
	from = covariances[len(covariances)-1]
	fitted, err := fromScene(from.Matrix, from.Snapshots, a)
	if err != nil || fitted.Gains == nil || direct.Gains != nil && !fitted.Fits || look != nil && !fitted.Pin(look) {
		return direct, err
	}
	return Finding{Estimate: fitted.Estimate, Sourced: true, Doubtful: fitted.Doubtful(), Covariance: from.Matrix, Waves: fitted.Waves}, nil
}
