package present

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"bfkit/internal/chart"
	"bfkit/internal/evaluation"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/scene"
	"bfkit/internal/sys/console"
	"bfkit/report"
)

// Levels of results.Diagnosis.Tails, in dB.
const (
	heavyTails     = 3.0
	veryHeavyTails = 10.0
)

// findings puts a diagnosis in plain words.
func findings(c results.Capture) []string {
	d := c.Diagnosis
	var text []string
	if c.Cells > 1 {
		text = append(text, fmt.Sprintf("These are medians over %d cells. The plots and the snapshots named are those of the strongest cell, %s, and count from its start.", c.Cells, c.Example))
	}
	text = append(text, sourcesInWords(d, c.Sensors), floorInWords(d, c.Sensors, c.Cells))
	text = append(text, modelInWords(d, c.Cells)...)
	text = append(text, tailsInWords(d)...)
	if len(d.Faults) > 0 {
		text = append(text, faultsInWords(d.Faults))
	} else {
		text = append(text, "No sensor looks faulty.")
	}
	if d.Regularised.Float() > 0.5 {
		text = append(text, "The scatter had to be regularised: the snapshots are few for this many sensors, or the data are not of full rank.")
	}
	return text
}

func sourcesInWords(d results.Diagnosis, sensors int) string {
	switch m := int(d.Sources.Float()); m {
	case 0:
		return "No eigenvalue stands clear of the noise edge, so the spiked methods see no source to null."
	case 1:
		return fmt.Sprintf("One eigenvalue stands clear of the noise edge: a source %s over the noise.", dB(d.Strongest.Float()))
	default:
		text := fmt.Sprintf("%d eigenvalues stand clear of the noise edge, and count as sources. The strongest is %s over the noise.", m, dB(d.Strongest.Float()))
		if scene.Crowded(m, sensors) {
			text += " That is many for this array: some may be reverberation or coloured noise, and not sources."
		}
		return text
	}
}

// unexplained reports whether the data hold more than the model's sources or, where there is no model, than spikes.
func unexplained(d results.Diagnosis) bool {
	if d.Fits.Known() {
		return d.Fits.Float() < 0.5
	}
	return d.Coloured.Float() > 0.5
}

func modelInWords(d results.Diagnosis, cells int) []string {
	if !d.Fits.Known() {
		return nil
	}
	text := "The model that auto fits, and that finds the wanted signal here, has " + console.Plural(int(d.FittedSources.Float()), "arrival")
	switch {
	case cells > 1:
		text += fmt.Sprintf(". It explains the data in %.0f %% of the cells.", 100*d.Fits.Float())
	case unexplained(d):
		text += ". They do not explain the data: either part is left over, or they are so many that they could fit anything."
	default:
		text += ", and explains the data."
	}
	return []string{text}
}

func floorInWords(d results.Diagnosis, sensors, cells int) string {
	if !d.FloorSpread.Known() {
		return "Too few eigenvalues are left under the sources to tell whether the noise floor is white."
	}
	spread := fmt.Sprintf("its eigenvalues spread %s times as widely as white noise's would", fixed(d.FloorSpread.Float(), 1))
	if cells > 1 {
		spread += fmt.Sprintf(", and it fails the test in %.0f %% of the cells", 100*d.Coloured.Float())
	}
	if d.Coloured.Float() > 0.5 {
		return "The noise floor is not white: " + spread + ". Methods that assume a white floor may trail those that do not."
	}
	if scene.Crowded(int(d.Sources.Float()), sensors) {
		return "Under so many sources, what is left says little of the noise floor: " + spread + "."
	}
	return "The noise floor looks white: " + spread + "."
}

func tailsInWords(d results.Diagnosis) []string {
	if !d.Tails.Known() {
		return []string{"The tails were not measured, since a sample covariance gives every snapshot the same weight."}
	}
	tails := "The tails are close to Gaussian, so a robust scatter gains little."
	if excess := d.Tails.Float(); excess > heavyTails {
		how := "heavy"
		if excess > veryHeavyTails {
			how = "very heavy"
		}
		tails = fmt.Sprintf("The tails are %s: the strongest 1 %% of the snapshots stand %s further above the median than in Gaussian noise.", how, dB(excess))
	}
	light := fmt.Sprintf("No snapshot was down-weighted to under %g of the median weight.", evaluation.LowWeight)
	if share := d.DownWeighted.Float(); share > 0 {
		light = fmt.Sprintf("%.2g %% of the snapshots were down-weighted to under %g of the median weight.", 100*share, evaluation.LowWeight)
	}
	if len(d.Lightest) > 0 {
		light += fmt.Sprintf(" The lightest, counting from 0: %s.", list(mapped(d.Lightest, strconv.Itoa)))
	}
	return []string{tails, light}
}

func faultsInWords(faults []results.Fault) string {
	const most = 8
	each := mapped(faults[:min(most, len(faults))], func(f results.Fault) string { return fmt.Sprintf("%d (%s)", f.Sensor, f.Cause) })
	if len(faults) > most {
		each = append(each, fmt.Sprintf("%d more", len(faults)-most))
	}
	return "Sensors that look faulty, counting from 0: " + list(each) + "."
}

func (d *Document) diagnosis(c results.Capture, title, file string) {
	found := c.Diagnosis
	s := report.Section{Title: title + "The data", Text: found.Findings, Detail: title != ""}
	last := float64(len(found.Eigenvalues) - 1)
	d.plot(&s, file+"eigenvalues", "Eigenvalues clear of the noise edge are sources. White noise would stay under it.", chart.Lines{
		Title: "Eigenvalues of the scatter", XLabel: "rank, from 0", YLabel: "eigenvalue (dB over the noise edge)", WholeX: true,
		Series: []chart.Series{
			{Name: "eigenvalue", X: indices(found.Eigenvalues), Y: found.Eigenvalues, Points: true},
			{Name: "noise edge", X: []float64{0, last}, Y: []float64{0, 0}, Style: chart.Reference, Bare: true},
		},
	})
	if len(found.Weights) > 0 {
		x := indices(found.Weights)
		limit := results.Decibels(evaluation.LowWeight)
		d.plot(&s, file+"snapshots", "The robust scatter gives little weight to snapshots that are far larger than the rest.", chart.Lines{
			Title: "Weight of each snapshot", XLabel: "snapshot", YLabel: "weight over the median (dB)", WholeX: true,
			Series: []chart.Series{
				{Name: "weight", X: x, Y: found.Weights, Points: len(x) <= 2000},
				{Name: "down-weighted below this", X: []float64{x[0], x[len(x)-1]}, Y: []float64{limit, limit}, Style: chart.Reference, Bare: true},
			},
		})
	}
	power := slices.DeleteFunc(slices.Clone(found.SensorPower), math.IsNaN)
	sensors := chart.Lines{
		Title: "Power at each sensor", XLabel: "sensor", YLabel: "power over the median (dB)", WholeX: true,
		Series: []chart.Series{{X: indices(found.SensorPower), Y: found.SensorPower, Points: true}},
		YRange: chart.Range{Min: slices.Min(append(power, -4)) - 2, Max: slices.Max(append(power, 4)) + 2},
	}
	for _, f := range found.Faults {
		sensors.Marks = append(sensors.Marks, chart.Mark{X: float64(f.Sensor), Y: found.SensorPower[f.Sensor]})
	}
	d.plot(&s, file+"sensors", "Sensors that look faulty are ringed. A dead one has no point.", sensors)
	d.add(s)
}

func indices(values []float64) []float64 {
	x := make([]float64, len(values))
	for i := range x {
		x[i] = float64(i)
	}
	return x
}
