package beam

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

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

// countSources returns the number of spikes, or more if the eigenvalues have a
// clear step further down. Many sources on a small array raise the estimate of the
// noise until they hide each other, or pass the limit of half the rank.
func (v *view) countSources() int {
	values, found := v.spikes.Eigenvalues, len(v.spikes.T)
	rank := min(len(values), v.snapshots)
	sum := floats.Sum(values[rank-1:])
	for m := rank - 1; m > found; m-- {
		// Under m sources lies a noise matrix of rows × columns; the edge is that of one more of each.
		rows, columns := float64(len(values)-m), float64(v.snapshots-m)
		noise := max(sum/(rows*columns), noiseFree*values[0]/columns)
		edge := math.Pow(math.Sqrt(rows+1)+math.Sqrt(columns+1), 2)
		if margin := 2 + 40/(rows*columns); float64(rank-m) >= min(3, float64(rank)/8) && values[m-1] > margin*edge*noise {
			if !v.colouredUnder(m) {
				return m
			}
		}
		sum += values[m-1]
	}
	return found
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

// standing returns how many of the first m eigenvalues stand clear of a coloured
// floor: those down to the last clear step. Steps within a floor shrink as N grows.
func (v *view) standing(m int) int {
	values := v.spikes.Eigenvalues
	step := 1.6 + 8/float64(min(len(values), v.snapshots))
	for m > 0 && values[m-1] < step*values[m] {
		m--
	}
	return m
}

// crowded reports whether m spikes are too many for the spiked model, which
// takes them to be few beside the sensors.
func (v *view) crowded(m int) bool { return m > 2 && 5*m > 2*len(v.spikes.Eigenvalues) }
