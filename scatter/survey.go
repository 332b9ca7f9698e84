package scatter

import (
	"errors"
	"fmt"
	"math/cmplx"
	"slices"
)

// A snapshot's power ‖x_j‖² must leave room for sums of such powers. One that
// is too small counts as all zero.
const leastPower, mostPower = 1e-290, 1e290

var errRange = errors.New("the samples are too large, or differ too much in size, to be squared and summed")

// survey makes the first pass. It counts the snapshots, lists the dead sensors,
// leaves the powers in p.Tau and the weights that weigh gives them in p.U,
// fills any sample, and returns the weighted sum.
func (p *problem) survey(weigh func(weights, powers []float64)) (*triangle, error) {
	sum, err := p.gram(p.view, func(part *part) error {
		powers := p.Tau[part.first:][:len(part.weights)]
		part.block.Norms(powers)
		for j, power := range powers {
			if power < leastPower {
				powers[j] = 0
			} else if !(power <= mostPower) {
				return badRow(part.first+j, part.row(j))
			}
		}
		if p.sample != nil {
			p.sample.take(part)
		}
		weigh(part.weights, powers)
		copy(p.U[part.first:], part.weights)
		return nil
	})
	if err != nil {
		return nil, err
	}
	p.Snapshots = 0
	for _, power := range p.Tau {
		if power > 0 {
			p.Snapshots++
		}
	}
	if p.Snapshots == 0 {
		return nil, fmt.Errorf("%w: every sample is zero, or too small to be squared", ErrNoData)
	}
	for i, power := range sum.Diagonal() {
		if power == 0 {
			p.Dead = append(p.Dead, i)
		}
	}
	return sum, nil
}

func badRow(j int, row []complex128) error {
	if i := slices.IndexFunc(row, func(v complex128) bool { return cmplx.IsNaN(v) || cmplx.IsInf(v) }); i >= 0 {
		return fmt.Errorf("row %d, sensor %d is not finite", j, i)
	}
	return fmt.Errorf("row %d: %w", j, errRange)
}

// surveyLive narrows the view to the live sensors, and returns their rough
// scatter: that of the snapshots cut down to about unit power. Unlike the
// sample covariance it has no units, and no burst can swamp it.
func (p *problem) surveyLive() (*triangle, error) {
	p.sample = newSample(p.rows, p.sensors)
	rough, err := p.survey(roughWeights)
	if err != nil || p.Dead == nil {
		return rough, err
	}
	rough.Release()
	live := p.liveSensors()
	p.view = view{dim: len(live), sensors: live}
	return p.gram(p.view, p.weighAsSurveyed)
}

func roughWeights(weights, powers []float64) {
	floor := typical(powers) / 5
	for j, power := range powers {
		weights[j] = 0
		if power > 0 {
			weights[j] = 1 / (floor + power)
		}
	}
}

func (p *problem) weighAsSurveyed(part *part) error {
	copy(part.weights, p.U[part.first:])
	return nil
}

func (p *problem) liveSensors() []int {
	var live []int
	for i := range p.sensors {
		if _, dead := slices.BinarySearch(p.Dead, i); !dead {
			live = append(live, i)
		}
	}
	return live
}

// sampleCovariance is the whole estimate for SCM, which needs only the first pass.
func (p *problem) sampleCovariance() error {
	sum, err := p.survey(func(weights, powers []float64) {
		for j, power := range powers {
			weights[j] = 0
			if power > 0 {
				weights[j] = 1
			}
		}
	})
	if err != nil {
		return err
	}
	defer sum.Release()
	copy(p.Tau, p.U)
	p.Gamma, p.Scatter = 1, sum.Hermitian()
	n, z := float64(p.Snapshots), p.Scatter.RawCMatrix().Data
	for i, v := range z {
		z[i] = complex(real(v)/n, imag(v)/n)
	}
	return nil
}
