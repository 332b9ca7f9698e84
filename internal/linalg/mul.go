package linalg

import (
	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/mat"
)

// Op says in what form an operand enters a product.
type Op int

// The forms of an operand A.
const (
	Plain     Op = iota // A
	Transpose           // Aᵀ
	Adjoint             // Aᴴ
	Conjugate           // conj(A)
)

func (op Op) transposes() bool { return op == Transpose || op == Adjoint }
func (op Op) conjugates() bool { return op == Adjoint || op == Conjugate }

// operand is a matrix whose element [i,j] is data[i·row + j·col], or its conjugate.
type operand[C kernel.Complex] struct {
	data                 []C
	rows, cols, row, col int
	conjugate            bool
}

func operandOf(a *mat.CDense, op Op) operand[complex128] {
	raw := a.RawCMatrix()
	if op.transposes() {
		return operand[complex128]{raw.Data, raw.Cols, raw.Rows, 1, raw.Stride, op.conjugates()}
	}
	return operand[complex128]{raw.Data, raw.Rows, raw.Cols, raw.Stride, 1, op.conjugates()}
}

func (a operand[C]) transposed() operand[C] {
	return operand[C]{a.data, a.cols, a.rows, a.col, a.row, a.conjugate}
}

// strip returns at most count rows of a, from first on.
func (a operand[C]) strip(first, count int) operand[C] {
	a.data, a.rows = a.data[first*a.row:], min(count, a.rows-first)
	return a
}

// Mul returns opA(a)·opB(b).
func Mul(a *mat.CDense, opA Op, b *mat.CDense, opB Op) *mat.CDense {
	rows, cols := operandOf(a, opA).rows, operandOf(b, opB).cols
	out := make([]complex128, rows*cols)
	MulTo(out, a, opA, b, opB)
	return mat.NewCDense(rows, cols, out)
}

// SubtractProduct takes opA(a)·opB(b) from the row-major dst, which may be either of them.
func SubtractProduct(dst []complex128, a *mat.CDense, opA Op, b *mat.CDense, opB Op) {
	product := kernel.NewDirtyBuffer[complex128](len(dst))
	defer product.Release()
	MulTo(product.Data, a, opA, b, opB)
	kernel.Combine(1, 2*len(dst), kernel.Halves(dst), kernel.Halves(product.Data), 0, []float64{1})
}

// MulTo sets the row-major out to opA(a)·opB(b), with which it must share no memory.
func MulTo(out []complex128, a *mat.CDense, opA Op, b *mat.CDense, opB Op) {
	left, right := operandOf(a, opA), operandOf(b, opB)
	if left.cols != right.rows || len(out) != left.rows*right.cols {
		panic(mat.ErrShape)
	}
	switch {
	case len(out)*left.cols >= fanOutWork/8:
		multiplyLarge(out, left, right)
	case right.col != 1 && 2*left.rows <= right.cols:
		// To turn the product over is less work than to turn the right factor.
		turned := kernel.NewDirtyBuffer[complex128](len(out))
		defer turned.Release()
		multiplySmall(turned.Data, right.transposed(), left.transposed())
		for i := range left.rows {
			row := out[i*right.cols:][:right.cols]
			for j := range row {
				row[j] = turned.Data[j*left.rows+i]
			}
		}
	default:
		multiplySmall(out, left, right)
	}
}

func multiplySmall(out []complex128, left, right operand[complex128]) {
	packed := packIfNeeded(right)
	packed.multiply(out, left)
	packed.buf.Release()
}

func multiplyLarge(out []complex128, left, right operand[complex128]) {
	packed := pack[complex128](right)
	defer packed.buf.Release()
	run(ceilDiv(left.rows, stripRows), len(out)*left.cols, func(i int) {
		strip := left.strip(i*stripRows, stripRows)
		if strip.row == 1 && right.cols > packed.shape.Width {
			// The strip is read once a panel, so it pays to gather it first.
			gathered := kernel.NewDirtyBuffer[complex128](strip.rows * strip.cols)
			defer gathered.Release()
			for k := range strip.cols {
				copy(gathered.Data[k*strip.rows:][:strip.rows], strip.data[k*strip.col:])
			}
			strip.data, strip.col = gathered.Data, strip.rows
		}
		packed.multiply(out[i*stripRows*right.cols:], strip)
	})
}
