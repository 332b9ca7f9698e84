package linalg

import (
	"math"

	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// Energy returns ‖v‖².
func Energy(v []complex128) float64 {
	square, _ := kernel.Spread(2*len(v), kernel.Halves(v))
	return square
}

// Norm returns ‖v‖, though its square be out of range.
func Norm(v []complex128) float64 {
	if square := Energy(v); square > 1e-280 && square <= math.MaxFloat64 {
		return math.Sqrt(square)
	}
	return cmplxs.Norm(v, 2)
}

// RowEnergies returns the squared norm of each row of a·op(b).
func RowEnergies(a, b *mat.CDense, op Op) []float64 {
	left, right := operandOf(a, Plain), operandOf(b, op)
	if left.cols != right.rows {
		panic(mat.ErrShape)
	}
	p := packIfNeeded(right)
	defer p.buf.Release()
	p.cols = roundUp(p.cols, p.shape.Step) // the padding is zero
	out := make([]float64, left.rows)
	const height = 4 * stripRows
	run(ceilDiv(left.rows, height), left.rows*left.cols*p.cols, func(i int) {
		strip := left.strip(i*height, height)
		product := kernel.NewDirtyBuffer[complex128](strip.rows * p.cols)
		defer product.Release()
		p.multiply(product.Data, strip)
		kernel.Norms(out[i*height:][:strip.rows], product.Data, p.cols, p.cols)
	})
	return out
}
