package detect

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/linalg"
)

// Inject returns, for each range cell of f and each SNR in dB, the statistic that the
// cell would have if it alone held a target of that SNR over noise of unit power,
// with the gains of the array and the pulses included.
func (d *Detector) Inject(f *cube.Frame, doppler float64, look array.Direction, snrs []float64) [][]float64 {
	s, shape := d.newSearch(f), cube.Shape{Pulses: f.Pulses, Sensors: f.Sensors, Ranges: 1}
	echo := &cube.Frame{Shape: shape, Data: d.radar.Turns.Steering(d.radar.Array.Steering(look), doppler, f.Pulses)}
	target := make([]complex128, d.values())
	d.bank.Filter(doppler).Apply(target, echo, 0)
	target = s.keepLive(target, target)
	statistics := make([][]float64, f.Ranges)
	for r := range statistics {
		c := s.cell(r, doppler)
		h, level := c.beam(look)
		if !d.Kind.Adaptive() {
			level, _ = d.level(c.powers(h, d.neighbours[r]))
		}
		for _, snr := range snrs {
			x := slices.Clone(c.x)
			cmplxs.AddScaled(x, complex(math.Pow(10, snr/20), 0), target)
			statistic := linalg.AbsSquared(cmplxs.Dot(h, x)) / level
			if d.Kind == ANMF && c.scatter != nil {
				statistic /= real(cmplxs.Dot(x, c.scatter.SolveVec(x)))
			}
			statistics[r] = append(statistics[r], statistic)
		}
	}
	return statistics
}
