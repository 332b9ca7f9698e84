package scene

import (
	"gonum.org/v1/gonum/floats"

	"bfkit/spiked"
)

// Eigenvalues are those of a scatter, largest first, with what sampling does to them. The hints
// of the spiked methods and the diagnosis of evaluate both ask whether they are a few
// spikes over white noise. The fit itself does not.
type Eigenvalues struct {
	Values    []float64
	Snapshots int
	Bulk      *spiked.Bulk
}

// colouredUnder reports whether the eigenvalues under the first m vary more than
// those of white noise would.
func (v Eigenvalues) colouredUnder(m int) bool {
	rest := v.Values[m:]
	size, n := float64(len(rest)), float64(v.Snapshots-m)
	mean := floats.Sum(rest) / size
	if n < 1 || mean <= dynamicRange*v.Values[0] {
		return false
	}
	variance := 0.0
	for _, value := range rest {
		variance += (value/mean - 1) * (value/mean - 1) / size
	}
	sampling := size / n * v.Bulk.Spread()
	// Sources hide the texture of quiet snapshots, so the bulk is known the less, the more there are.
	doubt := 6/n + sampling*(0.05+2*float64(m)/float64(len(v.Values)))
	return variance-sampling > 0.03+doubt
}

// Coloured reports whether the noise under m spikes is not white. The top of a
// coloured floor passes for spikes, but they trail into the rest with no step.
func (v Eigenvalues) Coloured(m int) bool {
	values := v.Values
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

// Crowded reports whether m sources are not few beside the sensors, as the spiked model takes them to be.
func Crowded(m, sensors int) bool { return m > 2 && 5*m > 2*sensors }
