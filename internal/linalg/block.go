package linalg

import (
	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"
)

// Block is a matrix X of snapshots in rows, padded with zeros to whole tiles.
// It is the workspace of iterations that cannot afford to repack their data.
type Block[C kernel.Complex] struct {
	shape      kernel.Shape
	rows, cols int
	padded     int // cols, rounded up to whole steps
	stride     int
	buf        kernel.Buffer[C]
}

// NewBlock returns a rows×cols block, whose rows the caller must fill.
func NewBlock[C kernel.Complex](rows, cols int) *Block[C] {
	shape := kernel.ShapeOf[C]()
	b := &Block[C]{shape: shape, cols: cols, padded: roundUp(cols, shape.Step)}
	b.stride = b.padded
	if b.stride%32 == 0 {
		b.stride += 8 // or else all rows would compete for a few sets of the cache
	}
	b.buf = kernel.NewDirtyBuffer[C](roundUp(rows, shape.Rows) * b.stride)
	b.Reset(rows)
	return b
}

// Reset makes the block ready to be filled with no more rows than it was made for.
func (b *Block[C]) Reset(rows int) {
	b.rows = rows
	clear(b.buf.Data[rows*b.stride : roundUp(rows, b.shape.Rows)*b.stride])
}

// Release gives the block's memory up for reuse.
func (b *Block[C]) Release() { b.buf.Release() }

// Dims returns the numbers of rows and columns.
func (b *Block[C]) Dims() (rows, cols int) { return b.rows, b.cols }

// Row returns row j, not a copy of it.
func (b *Block[C]) Row(j int) []C { return b.buf.Data[j*b.stride:][:b.cols] }

// Fill returns row j for the caller to set. Every row must be filled once before use.
func (b *Block[C]) Fill(j int) []C {
	if b.cols < b.padded {
		clear(b.buf.Data[j*b.stride:][b.cols:b.padded])
	}
	return b.Row(j)
}

// load fills the block from the rows of x that begin at first.
func load(b *Block[complex128], x *mat.CDense, first int) {
	raw := x.RawCMatrix()
	for j := range b.rows {
		copy(b.Fill(j), raw.Data[(first+j)*raw.Stride:])
	}
}

// Norms sets dst[j] to the squared norm of row j.
func (b *Block[C]) Norms(dst []float64) { kernel.Norms(dst[:b.rows], b.buf.Data, b.stride, b.padded) }

// Scale multiplies row j by factors[j].
func (b *Block[C]) Scale(factors []float64) {
	kernel.Scale(b.buf.Data, b.stride, b.buf.Data, b.stride, b.padded, factors[:b.rows])
}

// Narrow returns a copy of b in single precision.
func Narrow(b *Block[complex128]) *Block[complex64] {
	out := NewBlock[complex64](b.rows, b.cols)
	b.strips(32*b.rows*b.cols, func(from, to int) {
		for j := from; j < to; j++ {
			dst := out.Fill(j)
			for i, v := range b.Row(j) {
				dst[i] = complex64(v)
			}
		}
	})
	return out
}

// stripRows is the height of the strips that tasks work on. It is a multiple of every tile's.
const stripRows = 32

// strips calls do for each strip of rows [from, to).
func (b *Block[C]) strips(work int, do func(from, to int)) {
	run(ceilDiv(b.rows, stripRows), work, func(i int) { do(i*stripRows, min(b.rows, (i+1)*stripRows)) })
}

// triangularWork is the number of multiplications in a solve or a Gram matrix.
func (b *Block[C]) triangularWork() int { return b.rows * b.cols * b.cols / 2 }

// View returns b as a matrix that shares its memory.
func View(b *Block[complex128]) *mat.CDense {
	var m mat.CDense
	m.SetRawCMatrix(cblas128.General{Rows: b.rows, Cols: b.cols, Stride: b.stride, Data: b.buf.Data})
	return &m
}
