package study

import "bfkit/internal/sim"

// random returns a plan that draws a new scene for every trial.
func random() Plan {
	p := Plan{Name: Random, Description: "A new scene for each trial: N from 16 to 128, n/N from 0.5 to 10, SNR from -10 to 30 dB, " +
		"1 to 8 interferers of 10 to 40 dB outside the main lobe, a pointing error of up to a third of a beamwidth, and β = 5."}
	for _, shape := range sim.Shapes {
		p.Cases = append(p.Cases, Case{Name: shape.String(), draw: sim.RandomScenes{Shape: shape}.Scene})
	}
	return p
}
