package linalg

import (
	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/mat"
)

// Beams applies fixed weights to snapshots. It is safe for concurrent use.
//
// Its methods run on the calling goroutine. A row's result depends on that row
// alone, however the rows are split between calls.
type Beams struct {
	single packed[complex64]
	double packed[complex128]
}

// NewBeams packs the K×N weights, which hold one beam h_k in each row.
func NewBeams(weights *mat.CDense) *Beams {
	h := operandOf(weights, Adjoint)
	return &Beams{pack[complex64](h), pack[complex128](h)}
}

// Apply64 sets dst[j,k] = h_kᴴx_j, where x is rows×N and dst is rows×K.
func (b *Beams) Apply64(dst, x []complex64) { apply(&b.single, dst, x) }

// Apply128 is Apply64 in double precision.
func (b *Beams) Apply128(dst, x []complex128) { apply(&b.double, dst, x) }

// ApplyOnce is Beams.Apply128 for weights that are used once.
func ApplyOnce(dst []complex128, weights *mat.CDense, x []complex128) {
	h := pack[complex128](operandOf(weights, Adjoint))
	defer h.buf.Release()
	apply(&h, dst, x)
}

func apply[C kernel.Complex](h *packed[C], dst, x []C) {
	rows := len(x) / h.rows
	if rows*h.rows != len(x) || len(dst) < rows*h.cols {
		panic(mat.ErrShape)
	}
	h.multiply(dst, operand[C]{data: x, rows: rows, cols: h.rows, row: h.rows, col: 1})
}
