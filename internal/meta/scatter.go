package meta

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/io/stage"
	"bfkit/scatter"
	"bfkit/spiked"
)

// ScatterMembers returns the members of one cell of a scatter file.
func ScatterMembers(r *scatter.Result, sensors int) stage.Cell {
	return stage.Cell{Matrix("scatter", r.Scatter, sensors, sensors), Reals("u", r.U), Reals("tau", r.Tau), Scalar("gamma", r.Gamma)}
}

// ReadScatter undoes ScatterMembers. The zeros that even out the cells of a file stay in U and Tau.
func ReadScatter(cell stage.Cell, sensors int) (*scatter.Result, error) {
	n, m := sensors, &Members{Cell: cell}
	z, u := m.Get("scatter", stage.Complex, n, n), m.Get("u", stage.Real, AnyLength)
	tau, gamma := m.Get("tau", stage.Real, len(u.Real)), m.Get("gamma", stage.Real)
	if m.Err != nil {
		return nil, m.Err
	}
	r := &scatter.Result{Scatter: mat.NewCDense(n, n, z.Complex), U: u.Real, Tau: tau.Real, Gamma: gamma.Real[0]}
	for i := range n {
		if r.Scatter.At(i, i) == 0 {
			r.Dead = append(r.Dead, i)
		}
	}
	for _, weight := range r.U {
		if weight != 0 {
			r.Snapshots++
		}
	}
	return r, nil
}

// MomentsMembers returns the members that hold a cell's moments, which are nil if it failed.
func MomentsMembers(m *beam.Moments, sensors int) stage.Cell {
	if m == nil {
		m = new(beam.Moments)
	}
	return stage.Cell{
		Matrix("covariance", m.Sample, sensors, sensors), Matrix("cleaned", m.Cleaned, sensors, sensors),
		Scalar("independent", m.Independent), Scalar("correlation", m.Correlation),
	}
}

// ReadMoments undoes MomentsMembers. It returns nil if the cell has none.
func ReadMoments(cell stage.Cell, sensors int) (*beam.Moments, error) {
	if _, found := cell.Get("covariance"); !found {
		return nil, nil
	}
	n, m := sensors, &Members{Cell: cell}
	sample, cleaned := m.Get("covariance", stage.Complex, n, n), m.Get("cleaned", stage.Complex, n, n)
	independent, correlation := m.Get("independent", stage.Real), m.Get("correlation", stage.Real)
	if m.Err != nil || independent.Real[0] <= 0 {
		return nil, m.Err
	}
	return &beam.Moments{
		Sample: mat.NewCDense(n, n, sample.Complex), Cleaned: mat.NewCDense(n, n, cleaned.Complex),
		Independent: independent.Real[0], Correlation: correlation.Real[0],
	}, nil
}

// SpikesMembers returns the members that a spikes file adds to those.
func SpikesMembers(sp *spiked.Spikes, sensors int) stage.Cell {
	eigenvalues := make([]float64, sensors)
	copy(eigenvalues, sp.Eigenvalues)
	return stage.Cell{
		Reals("t", sp.T), Reals("s", sp.S), {Name: "sources", Int: []int64{int64(len(sp.T))}},
		Scalar("noise", sp.Noise), Scalar("edge", sp.Edge), Reals("eigenvalues", eigenvalues),
		Matrix("eigenvectors", sp.Eigenvectors, sensors, len(sp.T)),
	}
}

// ReadSpikes undoes SpikesMembers, and drops the padding that evens out the cells of a file.
func ReadSpikes(cell stage.Cell, sensors int) (*spiked.Spikes, error) {
	m := &Members{Cell: cell}
	t := m.Get("t", stage.Real, AnyLength).Real
	s, vectors := m.Get("s", stage.Real, len(t)).Real, m.Get("eigenvectors", stage.Complex, sensors, len(t)).Complex
	sources, noise, edge := m.Get("sources", stage.Int), m.Get("noise", stage.Real), m.Get("edge", stage.Real)
	eigenvalues := m.Get("eigenvalues", stage.Real, sensors).Real
	if m.Err != nil {
		return nil, m.Err
	}
	count := int(sources.Int[0])
	if count < 0 || count > min(len(t), sensors) {
		return nil, fmt.Errorf("it counts %d sources, but holds %d", count, len(t))
	}
	sp := &spiked.Spikes{T: t[:count], S: s[:count], Noise: noise.Real[0], Edge: edge.Real[0], Eigenvalues: eigenvalues}
	if count > 0 {
		sp.Eigenvectors = mat.NewCDense(sensors, count, nil)
		sp.Eigenvectors.Copy(mat.NewCDense(sensors, len(t), vectors).Slice(0, sensors, 0, count))
	}
	return sp, nil
}
