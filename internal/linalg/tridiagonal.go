package linalg

import (
	"math"
	"math/cmplx"

	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/blas/cblas128"
)

const lanes = kernel.Lanes

// tridiagonal is the reduction A = Q·D·T·Dᴴ·Qᴴ of a Hermitian matrix. T is real
// and tridiagonal, D = diag(phases), and Q = H_{n−1}···H_1, where H_k = I − u_k·u_kᴴ
// reflects the first k coordinates.
type tridiagonal struct {
	diagonal, off []float64
	phases        []complex128
	reflectors    *Triangle[complex128] // u_k is column k of R
}

// reduction is the state of a reduction to tridiagonal form, from the last row
// up. One sweep over the matrix finishes a reflection and starts the next.
type reduction struct {
	matrix  kernel.Buffer[kernel.Group]   // each row, up to the end of its diagonal group
	vectors kernel.Buffer[kernel.Vectors] // A −= v·wᴴ + w·vᴴ is pending, and u is next
	sums    kernel.Buffer[kernel.Group]   // A·u, in sweepParts parts
	groups  int
}

// A large sweep is shared out in this many parts, whatever the number of cores.
const sweepParts = 4

func at(g *kernel.Group, lane int) complex128 { return complex(g.Re[lane], g.Im[lane]) }

func put(g *kernel.Group, lane int, z complex128) { g.Re[lane], g.Im[lane] = real(z), imag(z) }

// reduce reduces scale·A, where A has the lower triangle of a.
func reduce(a cblas128.General, scale float64) *tridiagonal {
	n := a.Rows
	r := newReduction(a, scale)
	defer r.release()
	t := &tridiagonal{make([]float64, n), make([]float64, n-1), make([]complex128, n), NewTriangle[complex128](n)}
	t.phases[n-1] = 1
	for k := n - 1; ; k-- {
		row := r.row(k)
		kernel.Reflect(k, row, r.vectors.Data, r.sums.Data)
		t.diagonal[k] = row[k/lanes].Re[k%lanes]
		if k == 0 {
			return t
		}
		norm, phase := r.chooseReflector(k)
		t.off[k-1], t.phases[k-1] = norm, t.phases[k]*phase
		r.sweep(k)
		r.advance(k, t.reflectors.column(k), t.reflectors.shape.Width)
	}
}

func newReduction(a cblas128.General, scale float64) *reduction {
	groups := ceilDiv(a.Rows, lanes)
	r := &reduction{
		matrix:  kernel.NewBuffer[kernel.Group](lanes * groups * (groups + 1) / 2),
		vectors: kernel.NewBuffer[kernel.Vectors](groups),
		sums:    kernel.NewBuffer[kernel.Group](sweepParts * groups),
		groups:  groups,
	}
	for i := range a.Rows {
		row := r.row(i)
		for j, v := range a.Data[i*a.Stride:][:i] {
			put(&row[j/lanes], j%lanes, scaled(scale, v))
		}
		last := &row[i/lanes]
		last.Re[i%lanes] = scale * real(a.Data[i*a.Stride+i])
		for j := i + 1; j%lanes != 0 && j < a.Rows; j++ {
			put(last, j%lanes, scaled(scale, conj(a.Data[j*a.Stride+i])))
		}
	}
	return r
}

func (r *reduction) release() {
	r.matrix.Release()
	r.vectors.Release()
	r.sums.Release()
}

func (r *reduction) row(i int) []kernel.Group {
	g := i / lanes
	return r.matrix.Data[(lanes*g/2+i%lanes)*(g+1):][:g+1]
}

// chooseReflector sets u so that I − u·uᴴ takes the first k elements of
// column k to norm·phase times the last of those k axes.
func (r *reduction) chooseReflector(k int) (norm float64, phase complex128) {
	// The matrix is scaled to about 1, so this is far under its rounding error.
	const negligible = 1e-100
	row, vectors := r.row(k), r.vectors.Data
	for j := range k {
		norm += AbsSquared(at(&row[j/lanes], j%lanes))
	}
	norm, phase = math.Sqrt(norm), 1
	last := conj(at(&row[(k-1)/lanes], (k-1)%lanes))
	size, scale := cmplx.Abs(last), 0.0
	if size > negligible*negligible {
		phase = scaled(1/size, last)
	}
	if norm > negligible {
		scale = 1 / math.Sqrt(norm*(norm+size))
	}
	for j := range k - 1 {
		put(&vectors[j/lanes].U, j%lanes, scaled(scale, conj(at(&row[j/lanes], j%lanes))))
	}
	put(&vectors[(k-1)/lanes].U, (k-1)%lanes, scaled(scale*(size+norm), phase))
	put(&vectors[k/lanes].U, k%lanes, 0)
	return norm, -phase
}

// sweep applies the pending update to the first k rows, and leaves A·u in the first part of sums.
func (r *reduction) sweep(k int) {
	// A sweep is bound by memory, so it is worth sharing sooner than a product.
	work, groups := 24*k*k, ceilDiv(k, lanes)
	if work < fanOutWork {
		r.sweepRows(0, k, r.sums.Data[:groups])
		return
	}
	bound := func(part int) int { return int(float64(k) * math.Sqrt(float64(part)/sweepParts)) }
	run(sweepParts, work, func(part int) {
		r.sweepRows(bound(part), bound(part+1), r.sums.Data[part*r.groups:][:groups])
	})
	for part := 1; part < sweepParts; part++ {
		for g := range groups {
			total, more := &r.sums.Data[g], &r.sums.Data[part*r.groups+g]
			for l := range lanes {
				put(total, l, at(total, l)+at(more, l))
			}
		}
	}
}

func (r *reduction) sweepRows(from, to int, sums []kernel.Group) {
	clear(sums)
	for i := from; i < to; i++ {
		kernel.Reflect(i, r.row(i), r.vectors.Data, sums)
	}
}

// advance makes the reflection by u the pending update, with v = u and
// w = A·u − (uᴴA·u/2)·u, and saves u at the given stride.
func (r *reduction) advance(k int, saved []complex128, stride int) {
	vectors, sums := r.vectors.Data, r.sums.Data
	var half float64
	for j := range k {
		u, p := at(&vectors[j/lanes].U, j%lanes), at(&sums[j/lanes], j%lanes)
		half += (real(u)*real(p) + imag(u)*imag(p)) / 2
	}
	for j := range k {
		x, lane := &vectors[j/lanes], j%lanes
		u := at(&x.U, lane)
		saved[j*stride] = u
		put(&x.V, lane, u)
		put(&x.W, lane, at(&sums[j/lanes], lane)-scaled(half, u))
	}
	put(&vectors[k/lanes].V, k%lanes, 0)
	put(&vectors[k/lanes].W, k%lanes, 0)
}
