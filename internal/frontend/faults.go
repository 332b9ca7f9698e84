package frontend

import (
	"math"
	"math/cmplx"
	"slices"

	"bfkit/internal/linalg"
	"bfkit/internal/units"
)

const (
	// leastRows is the fewest from which anything is concluded.
	leastRows = 8
	// leastClipped is the share of a sensor's samples from which clipping is told.
	leastClipped = 1e-4
	// A sensor is loud or quiet from so many dB off the median. Echoes and near sources make
	// smaller differences, and shade a sensor more readily than they raise it.
	loudFrom, quietFrom = 8, 20
	// dominant is the share of the power from which offsets are told.
	dominant = 0.25
)

// Faults is what is wrong with a recording. The lists are of sensors.
type Faults struct {
	Dead, Stuck []int

	Clipped      []int
	ClippedShare float64 // of those sensors' samples

	Loud, Quiet       []int
	Loudest, Quietest float64 // in dB from the median sensor

	Offset float64 // the share of the power that is in the sensors' means, if it dominates; or 0
}

// Faults returns those of the rows so far. The sensors have the gains given, or equal ones for nil.
func (m *Meter) Faults(gains []complex128) (f Faults) {
	if m.counted < leastRows {
		return f
	}
	if len(gains) != m.sensors {
		gains = nil
	}
	var live, dead, stuck []int
	for i := range m.sensors {
		switch {
		case gains != nil && gains[i] == 0:
		case m.levels.squares[i] > 0:
			live = append(live, i)
		case m.levels.first[i] == 0:
			dead = append(dead, i)
		default:
			stuck = append(stuck, i)
		}
	}
	if f.Offset = m.offset(); len(live) > 0 {
		f.Dead, f.Stuck = dead, stuck
		m.findClipping(&f, live)
		m.findLevels(&f, live, gains)
	}
	return f
}

// findClipping looks for samples that pile up at a sensor's greatest or least value. That
// needs no full scale, which floats lack, and which a 12-bit converter never reaches in 16 bits.
func (m *Meter) findClipping(f *Faults, live []int) {
	values := m.levels.rows
	if !m.real {
		values *= 2
	}
	for _, i := range live {
		var share float64
		// A periodic signal piles up everywhere, but only a clipped one reaches the least integer.
		railed := -m.peaks[i][1].top == m.bottom
		for side, p := range m.peaks[i] {
			// A pile at zero is silence.
			piled := p.atTop >= 4*p.atNext+4 && p.top != 0
			if piled || railed && p.atTop >= 4 && (side == 1 || p.top >= m.ceiling) {
				share += p.weight / values
			}
		}
		if share >= leastClipped {
			f.Clipped, f.ClippedShare = append(f.Clipped, i), f.ClippedShare+share
		}
	}
	f.ClippedShare /= float64(max(1, len(f.Clipped)))
}

// findLevels compares each sensor's power, less its offset, with the median.
func (m *Meter) findLevels(f *Faults, live []int, gains []complex128) {
	levels := make([]float64, len(live))
	for k, i := range live {
		if levels[k] = units.Decibels(m.levels.variance(i)); gains != nil {
			levels[k] -= units.Decibels(linalg.AbsSquared(gains[i]))
		}
	}
	median := slices.Sorted(slices.Values(levels))[(len(levels)-1)/2]
	// If a few rows hold most of the power, they give each sensor's only roughly.
	doubt := 1 / math.Sqrt(min(m.power*m.power/m.squared, m.independent()))
	for k, i := range live {
		switch level := levels[k] - median; {
		case level > loudFrom+12*doubt:
			f.Loud, f.Loudest = append(f.Loud, i), max(f.Loudest, level)
		case level < -quietFrom-30*doubt:
			f.Quiet, f.Quietest = append(f.Quiet, i), min(f.Quietest, level)
		}
	}
}

// independent returns how many independent rows those metered are worth: n(1 − ρ)/(1 + ρ),
// where ρ is the correlation from one to the next.
func (m *Meter) independent() float64 {
	var variance float64
	for i := range m.sensors {
		variance += m.levels.variance(i)
	}
	n := float64(m.counted)
	if variance == 0 {
		return n
	}
	rho := max(0, 1-m.steps/(n-1)/(2*variance))
	return max(1, n*(1-rho)/(1+rho))
}

// offset returns the share of the power in the means, if it is dominant and no chance.
func (m *Meter) offset() float64 {
	var variance float64
	means := make([]complex128, m.sensors)
	for i := range means {
		if m.levels.squares[i] > 0 { // a stuck sensor is told as such
			means[i], variance = m.levels.mean(i), variance+m.levels.variance(i)
		}
	}
	power := linalg.Energy(means)
	// Five standard errors, and more where few rows give the correlation only roughly.
	chance := 25 * (1 + 100/float64(m.counted)) * variance / m.independent()
	if share := power / (power + variance); share > dominant && power > chance && !planeWave(means) {
		return share
	}
	return 0
}

// planeWave reports whether means are even in size and advance steadily in phase, by a
// fifth of a radian or more in all. A target that stands still before a line of sensors gives
// such means, and the offsets of receivers have no reason to.
func planeWave(means []complex128) bool {
	if len(means) < 4 || !slices.ContainsFunc(means, func(v complex128) bool { return imag(v) != 0 }) {
		return false
	}
	var step complex128
	for i, v := range means[1:] {
		step += v * cmplx.Conj(means[i])
	}
	n := float64(len(means))
	return cmplx.Abs(step)/(n-1) > 0.9*linalg.Energy(means)/n && math.Abs(cmplx.Phase(step))*(n-1) > 0.2
}
