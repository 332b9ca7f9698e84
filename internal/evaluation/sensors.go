package evaluation

import (
	"fmt"
	"math"
	"slices"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/method/locate"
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

// twins returns the sensor that each is most coherent with, and their squared coherence.
func (d diagnosis) twins() (twin []int, coherence []float64) {
	z, sensors := d.scatter.Scatter, len(d.spikes.Eigenvalues)
	twin, coherence = make([]int, sensors), make([]float64, sensors)
	for i := range sensors {
		for j, v := range linalg.Row(z, i) {
			scale := math.Sqrt(real(z.At(i, i))) * math.Sqrt(real(z.At(j, j)))
			if c := linalg.AbsSquared(v / complex(scale, 0)); j != i && c > coherence[i] {
				twin[i], coherence[i] = j, c
			}
		}
	}
	return twin, coherence
}

// findFaults returns the sensors that stand out from the rest, each with its plainest fault.
func (d diagnosis) findFaults() []results.Fault {
	power := d.sensorPower()
	twin, coherence := d.twins()
	usual := results.Median(coherence)
	// A few snapshots give each sensor's power only roughly.
	tolerance := 6 + 20/math.Sqrt(float64(d.scatter.Snapshots))
	var faults []results.Fault
	for i := range power {
		var cause string
		switch {
		case slices.Contains(d.scatter.Dead, i):
			cause = "dead"
		case twin[i] < i && 1-coherence[i] < 1e-10 && 1-usual > 1e-7:
			cause = fmt.Sprintf("a copy of sensor %d", twin[i])
		case power[i] > tolerance:
			cause = "far louder than the others"
		case power[i] < -tolerance:
			cause = "far quieter than the others"
		case usual > 0.6 && coherence[i] < 0.1:
			cause = "deaf to what the others hear"
		case d.ownsSpike(i):
			cause = "noisier than the others"
		default:
			continue
		}
		faults = append(faults, results.Fault{Sensor: i, Cause: cause})
	}
	return faults
}

// ownsSpike reports whether one sensor makes up a spike by itself, as no wave can.
// Among many spikes on a small array that happens by chance.
func (d diagnosis) ownsSpike(sensor int) bool {
	m := len(d.spikes.T)
	return m > 0 && 3*m <= d.live() && d.live() >= 6 && locate.Energy(linalg.Row(d.spikes.Eigenvectors, sensor)) > 0.8
}
