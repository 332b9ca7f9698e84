package evaluation

import (
	"fmt"
	"math"
	"slices"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/units"
)

// sensorPower returns the power of each sensor in dB over the median, and NaN for a dead one.
func (d diagnosis) sensorPower() []float64 {
	power := make([]float64, len(d.spikes.Eigenvalues))
	for i := range power {
		if power[i] = units.Decibels(real(d.scatter.Scatter.At(i, i))); slices.Contains(d.scatter.Dead, i) {
			power[i] = math.NaN()
		}
	}
	median := results.Median(power)
	for i := range power {
		power[i] -= median
	}
	return power
}

// mostCoherent returns the sensor that each is most coherent with, and their squared coherence.
func (d diagnosis) mostCoherent() (partner []int, coherence []float64) {
	z, sensors := d.scatter.Scatter, len(d.spikes.Eigenvalues)
	partner, coherence = make([]int, sensors), make([]float64, sensors)
	for i := range sensors {
		for j, v := range linalg.Row(z, i) {
			scale := math.Sqrt(real(z.At(i, i))) * math.Sqrt(real(z.At(j, j)))
			if c := linalg.AbsSquared(v / complex(scale, 0)); j != i && c > coherence[i] {
				partner[i], coherence[i] = j, c
			}
		}
	}
	return partner, coherence
}

// findFaults returns the sensors that stand out from the rest, each with the first fault that applies.
func (d diagnosis) findFaults() []results.Fault {
	power := d.sensorPower()
	partner, coherence := d.mostCoherent()
	median := results.Median(coherence)
	// A few snapshots give each sensor's power only roughly.
	tolerance := 6 + 20/math.Sqrt(float64(d.scatter.Snapshots))
	var faults []results.Fault
	for i := range power {
		var cause string
		switch {
		case slices.Contains(d.scatter.Dead, i):
			cause = "dead"
		case partner[i] < i && 1-coherence[i] < 1e-10 && 1-median > 1e-7:
			cause = fmt.Sprintf("a copy of sensor %d", partner[i])
		case power[i] > tolerance:
			cause = "far louder than the others"
		case power[i] < -tolerance:
			cause = "far quieter than the others"
		case median > 0.6 && coherence[i] < 0.1:
			cause = "deaf to what the others hear"
		case d.dominatesSpike(i):
			cause = "noisier than the others"
		default:
			continue
		}
		faults = append(faults, results.Fault{Sensor: i, Cause: cause})
	}
	return faults
}

// dominatesSpike reports whether the signal subspace holds over 80 % of one sensor's unit
// vector, which no plane wave explains. With many spikes on a small array it may by chance.
func (d diagnosis) dominatesSpike(sensor int) bool {
	m := len(d.spikes.T)
	return m > 0 && 3*m <= d.live() && d.live() >= 6 && linalg.Energy(linalg.Row(d.spikes.Eigenvectors, sensor)) > 0.8
}
