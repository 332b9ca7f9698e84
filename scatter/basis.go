package scatter

import (
	"math"

	"bfkit/internal/linalg"

	"gonum.org/v1/gonum/mat"
)

const (
	// basisLoad, as a share of each sensor's power, outweighs the rounding
	// error of the rough scatter, so that it can be factorised whatever its rank.
	basisLoad = 1e-11
	// A direction with less than emptyPower of the sensors' power (−144 dB) holds
	// no more than the rounding of single precision, and counts as empty.
	emptyPower = 4e-15
)

// chooseBasis returns a factor L such that the snapshots, as p.view sees them
// and with their rough weights, have Σ w_j·(L⁻¹x_j)(L⁻¹x_j)ᴴ = I. It overwrites rough.
//
// The weights u_j are the same in any basis, but only in a nearly white one can
// they be found to full accuracy beside a strong interferer.
func (p *problem) chooseBasis(rough *triangle) (*triangle, error) {
	powers := rough.Diagonal()
	rough.ScaleDiagonal(1 + basisLoad)
	if err := rough.Factor(); err != nil {
		return nil, errRange
	}
	suspect := suspectPivot(len(powers))
	for i, pivot := range rough.Diagonal() {
		if pivot*pivot < suspect*powers[i] {
			return p.project(rough)
		}
	}
	return rough, nil
}

// suspectPivot is the share of a sensor's power under which its pivot may mean a lack of
// rank. An empty direction, spread over all N sensors, leaves a pivot of N loads.
func suspectPivot(sensors int) float64 { return 100 * basisLoad * float64(sensors) }

// project sets p.view to white combinations of the sensors that span the data,
// given the factor L of the loaded rough scatter, and returns I.
//
// A sum of squares cannot tell 140 dB from nothing, so the sum is formed again
// from L⁻¹x_j. There, a direction of relative power λ has the eigenvalue λ/(λ + basisLoad).
func (p *problem) project(factor *triangle) (*triangle, error) {
	sum, err := p.gram(p.view, func(part *part) error {
		part.block.Solve(factor)
		return p.weighAsSurveyed(part)
	})
	if err != nil {
		return nil, err
	}
	defer sum.Release()
	eigen, err := linalg.NewEigen(sum.Hermitian())
	if err != nil {
		return nil, err
	}
	live, rank := p.liveSensors(), 1
	for rank < len(live) && eigen.Values[rank] > emptyPower/basisLoad {
		rank++
	}
	if rank < len(live) {
		p.note("the %d sensors have rank %d (duplicated channels or noise-free data), so the weights come from that subspace",
			len(live), rank)
	}

	// Row i of unit becomes L⁻¹e_i, so the rows of combinations are (L⁻ᴴv_k)ᵀ.
	unit := columnsOf(identity(len(live)))
	defer unit.Release()
	unit.Solve(factor)
	combinations := linalg.Mul(eigen.Vectors(rank), linalg.Transpose, linalg.View(unit), linalg.Adjoint)
	weights := mat.NewCDense(rank, p.sensors, nil)
	for k := range rank {
		scale := complex(1/math.Sqrt(eigen.Values[k]), 0)
		for i, sensor := range live {
			weights.Set(k, sensor, scale*combinations.At(k, i))
		}
	}
	p.view = view{dim: rank, projection: linalg.NewBeams(weights)}
	return linalg.PackFactor(identity(rank)), nil
}

func identity(n int) *mat.CDense {
	m := mat.NewCDense(n, n, nil)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}

// columnsOf returns a block whose rows are the columns of the square matrix m.
func columnsOf(m *mat.CDense) *linalg.Block[complex128] {
	n, _ := m.Dims()
	b := linalg.NewBlock[complex128](n, n)
	for j := range n {
		row := b.Fill(j)
		for i := range row {
			row[i] = m.At(i, j)
		}
	}
	return b
}
