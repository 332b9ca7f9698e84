package driver

import (
	"gonum.org/v1/gonum/mat"

	"bfkit/io/stage"
	"bfkit/scatter"
	"bfkit/spiked"
)

func reals(name string, values []float64) stage.Array {
	if values == nil {
		values = []float64{}
	}
	return stage.Array{Name: name, Shape: []int{len(values)}, Real: values}
}

func scalar(name string, value float64) stage.Array {
	return stage.Array{Name: name, Real: []float64{value}}
}

// matrix returns the member for m, which has this shape and is nil if it is all zero.
func matrix(name string, m *mat.CDense, rows, columns int) stage.Array {
	data := make([]complex128, rows*columns)
	if m != nil {
		mat.NewCDense(rows, columns, data).Copy(m)
	}
	return stage.Array{Name: name, Shape: []int{rows, columns}, Complex: data}
}

func scatterMembers(r *scatter.Result, sensors int) stage.Cell {
	return stage.Cell{matrix("scatter", r.Scatter, sensors, sensors), reals("u", r.U), reals("tau", r.Tau), scalar("gamma", r.Gamma)}
}

func spikesMembers(sp *spiked.Spikes, sensors int) stage.Cell {
	eigenvalues := make([]float64, sensors)
	copy(eigenvalues, sp.Eigenvalues)
	return stage.Cell{
		reals("t", sp.T), reals("s", sp.S), {Name: "sources", Int: []int64{int64(len(sp.T))}},
		scalar("noise", sp.Noise), scalar("edge", sp.Edge), reals("eigenvalues", eigenvalues),
		matrix("eigenvectors", sp.Eigenvectors, sensors, len(sp.T)),
	}
}
