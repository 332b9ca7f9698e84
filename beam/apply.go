package beam

import (
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// Apply returns the beam's output y_j = hᴴx_j for each row x_j of x.
// It panics unless x has a column for each weight.
func (b *Beam) Apply(x *mat.CDense) []complex128 {
	rows, sensors := x.Dims()
	if sensors != len(b.Weights) {
		panic(mat.ErrShape)
	}
	snapshots := mat.NewCDense(rows, sensors, nil) // x may be a slice of a wider matrix
	snapshots.Copy(x)
	y := make([]complex128, rows)
	NewBank(mat.NewCDense(1, sensors, b.Weights)).Apply(y, snapshots.RawCMatrix().Data)
	return y
}

// Bank applies K fixed beams to a stream of snapshots. It is safe for concurrent
// use, and a snapshot's outputs do not depend on how the stream is cut up.
type Bank struct{ packed *linalg.Beams }

// NewBank copies the K×N weights, which hold one beam h_k in each row.
func NewBank(weights *mat.CDense) *Bank { return &Bank{linalg.NewBeams(weights)} }

// Apply sets dst[j·K+k] = h_kᴴx_j, where x holds whole snapshots x_j one after
// another. It panics if it does not, or if dst is too short.
func (b *Bank) Apply(dst, x []complex128) { b.packed.Apply128(dst, x) }

// Apply64 is Apply in single precision.
func (b *Bank) Apply64(dst, x []complex64) { b.packed.Apply64(dst, x) }
