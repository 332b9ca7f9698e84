// Package kernel holds the inner loops of the numerical packages.
//
// Each loop has a twin in Go, and versions in assembly for amd64 and arm64. One set is
// chosen when the program starts. The functions here check their bounds, so
// that nothing outside this package handles a raw pointer.
//
// The loops over elements, in loops.go, are generated from one description each. They take
// the number of elements, and some the number of rows first. A slice that is followed by a
// stride has elements for each row; all rows share any other. Strides count the slice's items.
package kernel

import (
	"os"
	"slices"
	"unsafe"
)

//go:generate go run ./gen

// Complex is an element type.
type Complex interface{ complex64 | complex128 }

// Shape is the geometry of the product kernel, in elements.
type Shape struct {
	Rows  int // rows in a tile
	Step  int // columns come in multiples of Step, itself a multiple of Rows
	Width int // most columns in a tile, a multiple of Step
}

// Strides and sizes in these signatures are in bytes.
type (
	productFunc func(c, a, b, signs unsafe.Pointer, tiles, depth, cRow, aRow, aCol, bRow int, keep bool)
	scaleFunc   func(dst, src unsafe.Pointer, by *float64, rows, size, dstRow, srcRow int)
	normsFunc   func(dst *float64, src unsafe.Pointer, rows, size, srcRow int)
	reflectFunc func(row, vectors, own, sums *float64, groups int) (re, im float64)
)

// loops are the kernels for one element type.
type loops struct {
	Shape
	product []productFunc // by columns/Step − 1
	scale   scaleFunc
	norms   normsFunc
}

// set is the kernels for one instruction set.
type set struct {
	name           string
	single, double loops
	reflect        reflectFunc
	vector         int // bytes in a vector of the loops over elements; 0 runs them in Go
}

var active = choose(os.Getenv("BFKIT_KERNEL"))

// supported lists the sets that this processor runs, the fastest first.
func supported() []*set { return append(assembled(), &portable) }

// choose returns the set of that name if it can run here, or else the fastest.
func choose(name string) *set {
	sets := supported()
	return sets[max(0, slices.IndexFunc(sets, func(s *set) bool { return s.name == name }))]
}

// Name names the set of kernels in use.
func Name() string { return active.name }

// Each calls do with each supported set in use in turn. It is for tests and
// benchmarks: nothing else may be computing, and nothing packed under one set
// may be used under another.
func Each(do func(name string)) {
	defer func(s *set) { active = s }(active)
	for _, active = range supported() {
		do(active.name)
	}
}

func sizeOf[C Complex]() int { return int(unsafe.Sizeof(C(0))) }

func loopsOf[C Complex]() *loops {
	if sizeOf[C]() == 8 {
		return &active.single
	}
	return &active.double
}

// ShapeOf returns the geometry of the product kernel for elements of type C.
func ShapeOf[C Complex]() Shape { return loopsOf[C]().Shape }

// first returns the address of s, having checked that it holds rows×cols
// elements at the given strides.
func first[C Complex](s []C, rows, rowStride, cols, colStride int) unsafe.Pointer {
	_ = s[(rows-1)*rowStride+(cols-1)*colStride]
	return unsafe.Pointer(&s[0])
}

// Mode says what Product does with A·B. The flags combine.
type Mode int

// The modes of Product.
const (
	Set   Mode = 0            // C = A·B
	Conj  Mode = 1            // use conj(A)
	ConjB Mode = 8            // use conj(B)
	Add   Mode = 2            // C += A·B
	Sub   Mode = Add | negate // C −= A·B

	negate Mode = 4
)

// The kernels sum Re(a)·b and Im(a)·b apart, and join the sums p and q as
// (s₀·Re p + s₂·Im q, s₁·Im p + s₃·Re q). These are the signs s, by mode, with
// each pair repeated to fill 16 bytes.
var doubleSigns, singleSigns = func() (double [16][4]float64, single [16][8]float32) {
	for mode := range Mode(len(double)) {
		sign := func(flag Mode) float64 { return 1 - 2*float64(min(mode&flag, 1)) }
		all, a, b := sign(negate), sign(Conj), sign(ConjB)
		double[mode] = [4]float64{all, all * b, -all * a * b, all * a}
		for i := range single[mode] {
			single[mode][i] = float32(double[mode][i/4*2+i%2])
		}
	}
	return double, single
}()

// Product combines the rows×depth matrix A and the depth×cols matrix B into C.
//
// A[i,k] is a[i·aRow + k·aCol], B[k,j] is b[k·bRow + j] and C[i,j] is
// c[i·cRow + j]. rows is a multiple of Shape.Rows, and cols a multiple of
// Shape.Step up to Shape.Width. Tiles are done from the top, and each is read
// before it is written. If any size is 0, nothing is done.
func Product[C Complex](mode Mode, rows, cols, depth int, c []C, cRow int, a []C, aRow, aCol int, b []C, bRow int) {
	if rows == 0 || cols == 0 || depth == 0 {
		return
	}
	l, size := loopsOf[C](), sizeOf[C]()
	signs := unsafe.Pointer(&doubleSigns[mode])
	if size == 8 {
		signs = unsafe.Pointer(&singleSigns[mode])
	}
	tiles, steps := uint32(rows)/uint32(l.Rows), uint32(cols)/uint32(l.Step)
	if int(tiles)*l.Rows != rows || int(steps)*l.Step != cols {
		panic("kernel: product is not made of whole tiles")
	}
	l.product[steps-1](first(c, rows, cRow, cols, 1), first(a, rows, aRow, depth, aCol), first(b, depth, bRow, cols, 1),
		signs, int(tiles), depth, cRow*size, aRow*size, aCol*size, bRow*size, mode&Add != 0)
}

// Scale sets row i of dst to by[i] times row i of src. cols is a multiple of Shape.Step.
func Scale[C Complex](dst []C, dstRow int, src []C, srcRow, cols int, by []float64) {
	rows, size := len(by), sizeOf[C]()
	wholeSteps[C](cols)
	loopsOf[C]().scale(first(dst, rows, dstRow, cols, 1), first(src, rows, srcRow, cols, 1),
		&by[0], rows, cols*size, dstRow*size, srcRow*size)
}

// Norms sets dst[i] to the squared norm of row i of src. cols is a multiple of Shape.Step.
func Norms[C Complex](dst []float64, src []C, srcRow, cols int) {
	rows, size := len(dst), sizeOf[C]()
	wholeSteps[C](cols)
	loopsOf[C]().norms(&dst[0], first(src, rows, srcRow, cols, 1), rows, cols*size, srcRow*size)
}

func wholeSteps[C Complex](cols int) {
	if cols <= 0 || cols&(loopsOf[C]().Step-1) != 0 {
		panic("kernel: row is not made of whole steps")
	}
}

// Halves returns the memory of z as real and imaginary parts in turn.
func Halves(z []complex128) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(z))), 2*len(z))
}

// Lanes is the number of elements in a Group.
const Lanes = 8

// Group holds consecutive complex elements, real and imaginary parts apart.
type Group struct{ Re, Im [Lanes]float64 }

// Vectors holds the same elements of the three vectors that Reflect reads.
type Vectors struct{ V, W, U Group }

// Reflect does row i's share of one step of Householder reduction. The row
// holds a Hermitian matrix A up to the end of the group with its diagonal.
//
// It updates the row by A −= v·wᴴ + w·vᴴ. Then it adds to sums all that the
// row, and the column that mirrors it, contribute to A·u.
func Reflect(i int, row []Group, vectors []Vectors, sums []Group) {
	g, lane := i/Lanes, i%Lanes
	_ = row[g]
	own := &sums[g]
	re, im := active.reflect(&row[0].Re[0], &vectors[0].V.Re[0], &vectors[g].V.Re[lane], &sums[0].Re[0], g)
	own.Re[lane] += re
	own.Im[lane] += im
}
