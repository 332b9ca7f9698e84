package linalg

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"
)

// bench/run.py reads the names and the GFLOP/s of these benchmarks.

const benchRows, benchCols = 512, 256

func rate(b *testing.B, flops int, do func()) {
	for b.Loop() {
		do()
	}
	b.ReportMetric(float64(flops)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
}

func benchData(rows, cols int) *mat.CDense {
	return formed(random(rand.New(rand.NewPCG(1, 2)), rows, cols), Plain)
}

// BenchmarkPeak runs the product kernel on operands in the first-level cache.
func BenchmarkPeak(b *testing.B) {
	const depth, repeats = 128, 64
	shape := kernel.ShapeOf[complex128]()
	x, c := kernel.NewBuffer[complex128](depth*shape.Width).Data, make([]complex128, shape.Width)
	copy(x, benchData(depth, shape.Width).RawCMatrix().Data)
	rate(b, 8*repeats*shape.Rows*shape.Width*depth, func() {
		kernel.Product(kernel.Set, repeats*shape.Rows, shape.Width, depth, c, 0, x, 0, 1, x, shape.Width)
	})
}

// BenchmarkRankK and BenchmarkSolve include the copy of their input, and all packing.
func BenchmarkRankK(b *testing.B) {
	x, ones := benchData(benchRows, benchCols), slices.Repeat([]float64{1}, benchRows)
	block, sum := NewBlock[complex128](benchRows, benchCols), NewTriangle[complex128](benchCols)
	load(block, x, 0)
	rate(b, 4*benchRows*benchCols*benchCols, func() { sum.AddGram(block, ones) })
}

func BenchmarkSolve(b *testing.B) {
	x := benchData(benchRows, benchCols)
	c, err := NewCholesky(Gram(x, nil))
	if err != nil {
		b.Fatal(err)
	}
	block := NewBlock[complex128](benchRows, benchCols)
	rate(b, 4*benchRows*benchCols*benchCols, func() {
		load(block, x, 0)
		block.Solve(c.l)
	})
}

func BenchmarkGonumRankK(b *testing.B) {
	x := benchData(benchRows, benchCols)
	sum := cblas128.Hermitian{N: benchCols, Stride: benchCols, Uplo: blas.Lower, Data: make([]complex128, benchCols*benchCols)}
	// Of gonum's two forms, this is the faster.
	columns := formed(x, Transpose).RawCMatrix()
	rate(b, 4*benchRows*benchCols*benchCols, func() { cblas128.Herk(blas.NoTrans, 1, columns, 0, sum) })
}

func BenchmarkGonumSolve(b *testing.B) {
	x := benchData(benchRows, benchCols)
	c, err := NewCholesky(Gram(x, nil))
	if err != nil {
		b.Fatal(err)
	}
	l := cblas128.Triangular{N: benchCols, Stride: benchCols, Uplo: blas.Lower, Diag: blas.NonUnit, Data: c.Lower().RawCMatrix().Data}
	y := formed(x, Plain).RawCMatrix()
	rate(b, 4*benchRows*benchCols*benchCols, func() {
		copy(y.Data, x.RawCMatrix().Data)
		cblas128.Trsm(blas.Right, blas.Trans, 1, l, y)
	})
}

func BenchmarkBeams(b *testing.B) {
	const rows, sensors = 4096, 64
	x := make([]complex64, rows*sensors)
	for i, v := range benchData(rows, sensors).RawCMatrix().Data {
		x[i] = complex64(v)
	}
	for _, count := range []int{1, 181} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			beams, dst := NewBeams(benchData(count, sensors)), make([]complex64, rows*count)
			b.SetBytes(8 * rows * sensors)
			rate(b, 8*rows*sensors*count, func() { beams.Apply64(dst, x) })
		})
	}
}

func BenchmarkEigen(b *testing.B) {
	for _, n := range []int{32, 100, 256, 1024} {
		a := Gram(benchData(2*n, n), nil)
		for _, m := range []int{6, n} {
			b.Run(fmt.Sprintf("%d/%d", n, m), func(b *testing.B) {
				for b.Loop() {
					e, err := NewEigen(a)
					if err != nil {
						b.Fatal(err)
					}
					e.Vectors(m)
				}
			})
		}
	}
}
