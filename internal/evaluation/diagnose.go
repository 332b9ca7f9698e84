package evaluation

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"bfkit/beam"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/scene"
	"bfkit/scatter"
	"bfkit/spiked"
)

// LowWeight is the weight, relative to the median, under which a snapshot counts as down-weighted.
const LowWeight = 0.1

// diagnosis is how one cell fits the two models: spikes over white noise, and the fitted scene.
type diagnosis struct {
	scatter *scatter.Result
	spikes  *spiked.Spikes
	bulk    *spiked.Bulk
	scene   *scene.Model // nil if none can be fitted

	noiseScale  float64 // from the noise of that model to the noise of the snapshots
	correlation float64 // of each snapshot with the next
	tails       float64 // see results.Diagnosis
	floorSpread float64
	coloured    bool
	faults      []results.Fault
}

// diagnose examines the scatter before any whitening or smoothing.
func diagnose(cell cell) (diagnosis, error) {
	var d diagnosis
	s, model := cell.settings, cell.model
	var err error
	if d.scatter, err = model.Scatter(); err != nil {
		return d, err
	}
	if s.NoiseScatter != nil || s.ForwardBackward || s.Subarray != 0 {
		model = beam.FromScatter(d.scatter, beam.Settings{Scatter: s.Scatter})
	}
	if d.spikes, err = model.Spikes(); err != nil {
		return d, err
	}
	d.bulk = spiked.NewBulk(d.live(), d.scatter.Snapshots, d.scatter.U, d.scatter.Tau)
	moments, err := cell.model.Moments()
	if moments != nil {
		d.correlation = moments.Correlation
		d.scene, err = fitScene(moments, s)
	}
	if d.scene != nil {
		d.noiseScale, err = noiseScale(moments)
		d.noiseScale *= d.bulk.Quiet() // bursts do not count
	}
	if err != nil {
		return d, err
	}
	d.tails = d.measureTails()
	d.floorSpread, d.coloured = d.measureFloor()
	d.faults = d.findFaults()
	return d, nil
}

// live returns the number of sensors that are not dead.
func (d diagnosis) live() int { return len(d.spikes.Eigenvalues) - len(d.scatter.Dead) }

// used returns the values of the snapshots that took part in the scatter.
func (d diagnosis) used(values []float64) []float64 {
	var kept []float64
	for j, v := range values {
		if d.scatter.U[j] > 0 {
			kept = append(kept, v)
		}
	}
	return kept
}

// weighted reports whether the scatter gave its snapshots weights: the sample covariance does not.
func (d diagnosis) weighted() bool {
	tau := d.used(d.scatter.Tau)
	return len(tau) > 0 && floats.Min(tau) < floats.Max(tau)
}

// measureTails compares the textures with those of Gaussian data, whose
// leave-one-out distances follow Fisher's F on 2N and 2(n − N) degrees of freedom.
func (d diagnosis) measureTails() float64 {
	if !d.weighted() {
		return math.NaN()
	}
	tau := d.used(d.scatter.Tau)
	n, sensors := float64(len(tau)), float64(d.live())
	gaussian := distuv.F{D1: 2 * sensors, D2: 2 * max(n-sensors, n/2)}
	return results.Decibels(results.Quantile(0.99, tau) / results.Median(tau) * gaussian.Quantile(0.5) / gaussian.Quantile(0.99))
}

// measureFloor returns the spread of the eigenvalues under the spikes, over that of white
// noise, whose variance over squared mean is c·mean(b²)/mean(b)², with b = u·τ.
func (d diagnosis) measureFloor() (spread float64, coloured bool) {
	m, n, values := len(d.spikes.T), d.scatter.Snapshots, d.spikes.Eigenvalues[:d.live()]
	if len(values)-m < 3 {
		return math.NaN(), false
	}
	white := float64(len(values)-m) / float64(max(1, n-m)) * d.bulk.Spread()
	return math.Sqrt(relativeVariance(slices.Clone(values[m:])) / white), scene.Eigenvalues{Values: values, Snapshots: n, Bulk: d.bulk}.Coloured(m)
}

// relativeVariance returns the variance over the squared mean. It scales v.
func relativeVariance(v []float64) float64 {
	floats.Scale(1/stat.Mean(v, nil), v)
	return stat.PopVariance(v, nil)
}

// snapshotWeights returns each snapshot's weight over the median, and NaN for those left out.
func (d diagnosis) snapshotWeights() []float64 {
	if !d.weighted() {
		return nil
	}
	weights, median := make([]float64, len(d.scatter.U)), results.Median(d.used(d.scatter.U))
	for j, u := range d.scatter.U {
		if weights[j] = u / median; u == 0 {
			weights[j] = math.NaN()
		}
	}
	return weights
}

// downWeighted returns the rows whose weight is under LowWeight, lowest first.
func (d diagnosis) downWeighted() []int {
	weights := d.snapshotWeights()
	var rows []int
	for j, w := range weights {
		if w < LowWeight {
			rows = append(rows, j)
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(weights[a], weights[b]) })
	return rows
}
