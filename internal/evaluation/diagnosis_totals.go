package evaluation

import (
	"cmp"
	"math"
	"slices"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/units"
)

// maxListed is how many of the down-weighted snapshots are named.
const maxListed = 10

// diagnoses gathers the diagnoses of a capture's cells.
type diagnoses struct {
	sources, fitted, strongest, tails, floorSpread []float64
	lowWeight, coloured, regularised, fits         mean
	faults                                         map[results.Fault]int
}

// peakPower is the power of the cell's strongest mode.
func (d diagnosis) peakPower() float64 { return d.spikes.Eigenvalues[0] * float64(d.scatter.Snapshots) }

func (all *diagnoses) add(d diagnosis) {
	strongest := math.NaN()
	if len(d.spikes.T) > 0 {
		strongest = results.Decibels(d.spikes.T[0] / d.bulk.Quiet())
	}
	all.sources, all.strongest = append(all.sources, float64(len(d.spikes.T))), append(all.strongest, strongest)
	all.tails, all.floorSpread = append(all.tails, d.tails), append(all.floorSpread, d.floorSpread)
	if n := float64(d.scatter.Snapshots); d.weighted() {
		all.lowWeight = all.lowWeight.with(float64(len(d.downWeighted()))/n, n)
	}
	share := map[bool]float64{true: 1}
	all.coloured, all.regularised = all.coloured.with(share[d.coloured], 1), all.regularised.with(share[d.scatter.Regularised != ""], 1)
	if d.scene != nil {
		all.fitted, all.fits = append(all.fitted, float64(len(d.scene.Sources))), all.fits.with(share[d.explained()], 1)
	}
	if all.faults == nil {
		all.faults = map[results.Fault]int{}
	}
	for _, f := range d.faults {
		all.faults[f]++
	}
}

// sum returns the diagnosis of the capture, with the plots and snapshots of one cell.
func (all *diagnoses) sum(example diagnosis) results.Diagnosis {
	median := func(values []float64) results.Number { return results.Of(results.Median(values)) }
	lowWeight := example.downWeighted()
	d := results.Diagnosis{
		Sources: results.Of(math.Round(results.Median(all.sources))), Strongest: median(all.strongest),
		Tails: median(all.tails), FloorSpread: median(all.floorSpread),
		DownWeighted: results.Of(all.lowWeight.value()), Lightest: lowWeight[:min(maxListed, len(lowWeight))],
		Coloured: results.Of(all.coloured.value()), Regularised: results.Of(all.regularised.value()),
		FittedSources: results.Of(math.Round(results.Median(all.fitted))), Fits: results.Of(all.fits.value()),
		SensorPower: example.sensorPower(),
	}
	for fault, cells := range all.faults {
		if 2*cells > len(all.sources) {
			d.Faults = append(d.Faults, fault)
		}
	}
	slices.SortFunc(d.Faults, func(a, b results.Fault) int { return cmp.Compare(a.Sensor, b.Sensor) })
	// Past the rank of the scatter the eigenvalues are only rounding.
	for _, value := range example.spikes.Eigenvalues[:min(example.live(), example.scatter.Snapshots)] {
		d.Eigenvalues = append(d.Eigenvalues, units.Decibels(value/example.spikes.Edge))
	}
	for _, weight := range example.snapshotWeights() {
		d.Weights = append(d.Weights, results.Decibels(weight))
	}
	return d
}
