package linalg

import (
	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/mat"
)

// Triangle holds the lower triangle of a Hermitian matrix A or, once
// factorised, L such that A = L·Lᴴ.
//
// What is stored is the transpose, R = Lᵀ, in panels of Width columns. Each
// panel is a row-major matrix that reaches down to the end of its diagonal
// block, and so is an operand of the product kernel as it stands.
type Triangle[C kernel.Complex] struct {
	shape     kernel.Shape
	n, padded int
	buf       kernel.Buffer[C] // the panels, then the inverses of their diagonal blocks
}

// NewTriangle returns an n×n matrix of zeros.
func NewTriangle[C kernel.Complex](n int) *Triangle[C] {
	shape := kernel.ShapeOf[C]()
	t := &Triangle[C]{shape: shape, n: n, padded: roundUp(n, shape.Step)}
	t.buf = kernel.NewBuffer[C](t.offset(t.panels()) + t.padded*shape.Width)
	return t
}

// Release gives the triangle's memory up for reuse.
func (t *Triangle[C]) Release() { t.buf.Release() }

func (t *Triangle[C]) panels() int      { return ceilDiv(t.n, t.shape.Width) }
func (t *Triangle[C]) offset(p int) int { return t.shape.Width * t.shape.Width * p * (p + 1) / 2 }

// panel returns panel p, and the columns [from, to) of R that it holds.
func (t *Triangle[C]) panel(p int) (data []C, from, to int) {
	from = p * t.shape.Width
	return t.buf.Data[t.offset(p):t.offset(p+1)], from, min(from+t.shape.Width, t.padded)
}

// column returns column i of R, which is row i of L, at a stride of Width.
func (t *Triangle[C]) column(i int) []C {
	p := i / t.shape.Width
	return t.buf.Data[t.offset(p)+i-p*t.shape.Width:]
}

// inverse returns, at a stride of Width, the inverse of the diagonal block of a
// panel, from its element for R[i,i] on.
func (t *Triangle[C]) inverse(i int) []C {
	return t.buf.Data[t.offset(t.panels())+i*t.shape.Width+i%t.shape.Width:]
}

// Diagonal returns the diagonal, which is real.
func (t *Triangle[C]) Diagonal() []float64 {
	d := make([]float64, t.n)
	for i := range d {
		d[i] = real(complex128(t.column(i)[i*t.shape.Width]))
	}
	return d
}

// ScaleDiagonal multiplies the diagonal by f.
func (t *Triangle[C]) ScaleDiagonal(f float64) {
	for i := range t.n {
		t.column(i)[i*t.shape.Width] *= C(complex(f, 0))
	}
}

// Add adds a triangle of the same size to t.
func (t *Triangle[C]) Add(other *Triangle[C]) {
	sum := t.buf.Data[:t.offset(t.panels())]
	for i, v := range other.buf.Data[:len(sum)] {
		sum[i] += v
	}
}

// triangleOf packs the lower triangle of the square matrix a.
func triangleOf(a *mat.CDense) *Triangle[complex128] {
	raw := a.RawCMatrix()
	if raw.Rows != raw.Cols {
		panic(mat.ErrSquare)
	}
	t := NewTriangle[complex128](raw.Rows)
	for i := range t.n {
		column := t.column(i)
		for j, v := range raw.Data[i*raw.Stride:][:i+1] {
			column[j*t.shape.Width] = v
		}
	}
	return t
}

// Lower returns the lower triangle, with zeros above it.
func (t *Triangle[C]) Lower() *mat.CDense { return t.unpack(false) }

// Hermitian returns the whole of A.
func (t *Triangle[C]) Hermitian() *mat.CDense { return t.unpack(true) }

func (t *Triangle[C]) unpack(mirror bool) *mat.CDense {
	n, width := t.n, t.shape.Width
	out := make([]complex128, n*n)
	run(t.panels(), 64*n*n, func(p int) {
		panel, from, to := t.panel(p)
		to = min(to, n)
		for j := range to {
			row := panel[j*width:][:to-from]
			for i := max(from, j); i < to; i++ {
				v := complex128(row[i-from])
				if i == j {
					v = complex(real(v), 0)
				} else if mirror {
					out[j*n+i] = conj(v)
				}
				out[i*n+j] = v
			}
		}
	})
	return mat.NewCDense(n, n, out)
}
